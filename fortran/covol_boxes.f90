!> Keeps a copy of a callback's object for as long as C holds its address.
module covol_boxes
  use, intrinsic :: iso_c_binding, only: c_f_pointer, c_int8_t, c_loc, c_ptr
  implicit none
  private
  public :: box_contents, new_box, open_box, release_box

  type :: box_contents
    class(*), allocatable :: callback
  end type box_contents

  !> C holds its bytes, as some compilers warn of a C pointer to any type that is not interoperable.
  type :: box_holder
    type(box_contents), pointer :: contents => null()
  end type box_holder

contains

  !> gfortran 12 fails on the storage_size of such a type.
  recursive integer function holder_bytes()
    type(box_holder) :: holder
    holder_bytes = size(transfer(holder, [0_c_int8_t]))
  end function holder_bytes

  recursive type(c_ptr) function new_box(callback) result(box)
    class(*), intent(in) :: callback
    integer(c_int8_t), pointer :: bytes(:)
    type(box_holder) :: holder

    allocate (holder%contents)
    allocate (holder%contents%callback, source=callback)
    allocate (bytes(holder_bytes()))
    bytes = transfer(holder, bytes)
    box = c_loc(bytes(1))
  end function new_box

  recursive function open_box(box) result(contents)
    type(c_ptr), intent(in) :: box
    type(box_contents), pointer :: contents
    integer(c_int8_t), pointer :: bytes(:)
    type(box_holder) :: holder

    call c_f_pointer(box, bytes, [holder_bytes()])
    holder = transfer(bytes, holder)
    contents => holder%contents
  end function open_box

  recursive subroutine release_box(box) bind(c, name="covol_fortran_release")
    type(c_ptr), value :: box
    integer(c_int8_t), pointer :: bytes(:)
    type(box_contents), pointer :: contents

    contents => open_box(box)
    call c_f_pointer(box, bytes, [holder_bytes()])
    deallocate (contents, bytes)
  end subroutine release_box

end module covol_boxes
