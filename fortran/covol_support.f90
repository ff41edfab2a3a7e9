!> What every wrapper needs: statuses, strings, addresses and shape checks.
module covol_support
  use, intrinsic :: iso_c_binding, only: c_char, c_f_pointer, c_loc, c_null_char, c_null_ptr, c_ptr, c_size_t
  use, intrinsic :: iso_fortran_env, only: error_unit, int8, int32, int64, real64
  use covol_c, only: covol_error_argument, covol_error_out_of_memory, covol_last_error, covol_ok, covol_set_last_error
  implicit none
  private
  public :: base, address, rows, copy_optional, optional_reals, finish, fail, misshapen, out_of_memory, from_c
  public :: c_lines

  !> Fortran counts from one.
  integer(int32), parameter :: base = 1

  !> The address of an array, or NULL if it is empty.
  interface address
    module procedure address_reals, address_real_table, address_ints, address_int_table, address_bytes
  end interface address

  !> Copies an optional array, or gives an empty one. If it were declared contiguous instead, a caller
  !> that passes on its own absent array would crash under gfortran 12.
  interface copy_optional
    module procedure copy_reals, copy_ints, copy_int_table
  end interface copy_optional

  !> The number of items in an array whose last dimension counts them.
  interface rows
    module procedure rows_real_table, rows_int_table
  end interface rows

  interface
    integer(c_size_t) function strlen(text) bind(c)
      import :: c_ptr, c_size_t
      implicit none
      type(c_ptr), value :: text
    end function strlen
  end interface

contains

  recursive type(c_ptr) function address_reals(array) result(location)
    real(real64), intent(in), contiguous, target :: array(:)
    location = c_null_ptr
    if (size(array, kind=int64) > 0) location = c_loc(array)
  end function address_reals

  recursive type(c_ptr) function address_real_table(array) result(location)
    real(real64), intent(in), contiguous, target :: array(:, :)
    location = c_null_ptr
    if (size(array, kind=int64) > 0) location = c_loc(array)
  end function address_real_table

  recursive type(c_ptr) function address_ints(array) result(location)
    integer(int32), intent(in), contiguous, target :: array(:)
    location = c_null_ptr
    if (size(array, kind=int64) > 0) location = c_loc(array)
  end function address_ints

  recursive type(c_ptr) function address_int_table(array) result(location)
    integer(int32), intent(in), contiguous, target :: array(:, :)
    location = c_null_ptr
    if (size(array, kind=int64) > 0) location = c_loc(array)
  end function address_int_table

  recursive type(c_ptr) function address_bytes(array) result(location)
    integer(int8), intent(in), contiguous, target :: array(:)
    location = c_null_ptr
    if (size(array, kind=int64) > 0) location = c_loc(array)
  end function address_bytes

  recursive type(c_ptr) function optional_reals(array) result(location)
    real(real64), intent(in), optional, contiguous, target :: array(:)
    location = c_null_ptr
    if (present(array)) location = address(array)
  end function optional_reals

  recursive subroutine copy_reals(array, copy)
    real(real64), intent(in), optional :: array(:)
    real(real64), allocatable, intent(out) :: copy(:)
    if (present(array)) then
      copy = array
    else
      allocate (copy(0))
    end if
  end subroutine copy_reals

  recursive subroutine copy_ints(array, copy)
    integer(int32), intent(in), optional :: array(:)
    integer(int32), allocatable, intent(out) :: copy(:)
    if (present(array)) then
      copy = array
    else
      allocate (copy(0))
    end if
  end subroutine copy_ints

  recursive subroutine copy_int_table(array, copy)
    integer(int32), intent(in), optional :: array(:, :)
    integer(int32), allocatable, intent(out) :: copy(:, :)
    if (present(array)) then
      copy = array
    else
      allocate (copy(0, 0))
    end if
  end subroutine copy_int_table

  recursive integer(int64) function rows_real_table(array) result(items)
    real(real64), intent(in) :: array(:, :)
    items = size(array, 2, int64)
  end function rows_real_table

  recursive integer(int64) function rows_int_table(array) result(items)
    integer(int32), intent(in) :: array(:, :)
    items = size(array, 2, int64)
  end function rows_int_table

  !> Copies a C string.
  recursive subroutine from_c(source, text)
    type(c_ptr), intent(in) :: source
    character(len=:), allocatable, intent(out) :: text
    character(kind=c_char, len=1), pointer :: characters(:)
    integer :: k

    call c_f_pointer(source, characters, [strlen(source)])
    allocate (character(len=size(characters)) :: text)
    do k = 1, size(characters)
      text(k:k) = characters(k)
    end do
  end subroutine from_c

  !> Hands on a C call's status as ALLOCATE does: through `stat` if it is there, else by stopping.
  recursive subroutine finish(status, stat, errmsg)
    integer(int32), intent(in) :: status
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    character(len=:), allocatable :: message

    if (present(stat)) stat = status
    if (status == covol_ok) return
    call from_c(covol_last_error(), message)
    if (.not. present(stat)) then
      write (error_unit, "(2a)") "covol: ", message
      flush (error_unit)
      error stop 1
    end if
    if (present(errmsg)) errmsg = message
  end subroutine finish

  !> The same for a fault that a wrapper finds itself, in the argument `name` if that is not "".
  recursive subroutine fail(status, name, message, stat, errmsg)
    integer(int32), intent(in) :: status
    character(len=*), intent(in) :: name, message
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    call covol_set_last_error(status, name//c_null_char, message//c_null_char)
    call finish(status, stat, errmsg)
  end subroutine fail

  !> Whether an array lacks the shape that it should have. If so, that has been reported.
  recursive logical function misshapen(name, found, wanted, stat, errmsg)
    character(len=*), intent(in) :: name
    integer, intent(in) :: found(:), wanted(:)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    character(len=48) :: shapes(2)

    if (present(stat)) stat = covol_ok
    misshapen = any(found /= wanted)
    if (.not. misshapen) return
    write (shapes(1), "(*(i0, :, ', '))") found
    write (shapes(2), "(*(i0, :, ', '))") wanted
    call fail(covol_error_argument, name, name//" has shape ("//trim(shapes(1))//"), but must have shape (" &
              //trim(shapes(2))//")", stat, errmsg)
  end function misshapen

  !> Whether an ALLOCATE with this status failed. If so, that has been reported.
  recursive logical function out_of_memory(allocation, stat, errmsg)
    integer, intent(in) :: allocation
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg

    if (present(stat)) stat = covol_ok
    out_of_memory = allocation /= 0
    if (out_of_memory) call fail(covol_error_out_of_memory, "", "there is not enough memory for the result", &
                                 stat, errmsg)
  end function out_of_memory

  !> Texts as one C string, with a line for each.
  pure recursive function c_lines(texts) result(joined)
    character(len=*), intent(in) :: texts(:)
    character(len=sum(len_trim(texts)) + size(texts) + 1) :: joined
    integer :: k, last

    last = 0
    do k = 1, size(texts)
      joined(last + 1:) = trim(texts(k))//achar(10)
      last = last + len_trim(texts(k)) + 1
    end do
    joined(last + 1:) = achar(0)
  end function c_lines

end module covol_support
