!> What a mesh, a grid, a diagram and a remapping share: arrays that are fetched by name.
module covol_arrays
  use, intrinsic :: iso_fortran_env, only: int32, int64, real64
  use covol_c, only: covol_ok
  use covol_support, only: misshapen, out_of_memory
  implicit none
  private
  public :: array_owner

  type, abstract :: array_owner
  contains
    !> shape_of(name) is an array's columns and rows; zeros if there is no such array.
    procedure(shape_function), deferred :: shape_of
    procedure(real_filler), deferred :: fill_reals
    procedure(int_filler), deferred :: fill_ints
    !> These fill a table that has other columns than the array. Only a grid can, and only with more.
    procedure :: fill_padded_reals, fill_padded_ints
    procedure, private :: get_reals, get_real_table, get_ints, get_int_table, fill_real_table, fill_int_table
    !> get(name, values) allocates `values` as (columns, rows), or flat if it has one dimension.
    generic :: get => get_reals, get_real_table, get_ints, get_int_table
    !> fill(name, values) fills the caller's own array. Spare rows become 0, and so do a grid's spare columns.
    generic :: fill => fill_reals, fill_real_table, fill_ints, fill_int_table
  end type array_owner

  abstract interface
    function shape_function(self, name) result(extents)
      import :: array_owner, int64
      implicit none
      class(array_owner), intent(in) :: self
      character(len=*), intent(in) :: name
      integer(int64) :: extents(2)
    end function shape_function

    subroutine real_filler(self, name, values, stat, errmsg)
      import :: array_owner, real64
      implicit none
      class(array_owner), intent(in) :: self
      character(len=*), intent(in) :: name
      real(real64), intent(inout), contiguous, target :: values(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
    end subroutine real_filler

    subroutine int_filler(self, name, values, stat, errmsg)
      import :: array_owner, int32
      implicit none
      class(array_owner), intent(in) :: self
      character(len=*), intent(in) :: name
      integer(int32), intent(inout), contiguous, target :: values(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
    end subroutine int_filler
  end interface

contains

  recursive logical function succeeded(stat)
    integer, intent(in), optional :: stat
    succeeded = .true.
    if (present(stat)) succeeded = stat == covol_ok
  end function succeeded

  recursive logical function has_other_columns(self, name, columns)
    class(array_owner), intent(in) :: self
    character(len=*), intent(in) :: name
    integer, intent(in) :: columns
    integer(int64) :: extents(2)

    extents = self%shape_of(name)
    has_other_columns = extents(1) > 0 .and. columns /= extents(1)
  end function has_other_columns

  !> Whether a table has the wrong number of columns. If so, that has been reported.
  recursive logical function misfits(self, name, found, stat, errmsg)
    class(array_owner), intent(in) :: self
    character(len=*), intent(in) :: name
    integer, intent(in) :: found(2)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg

    misfits = has_other_columns(self, name, found(1))
    if (misfits) misfits = misshapen("the array for "//trim(name), found, int(self%shape_of(name)), stat, errmsg)
  end function misfits

  recursive subroutine fill_real_table(self, name, values, stat, errmsg)
    class(array_owner), intent(in) :: self
    character(len=*), intent(in) :: name
    real(real64), intent(inout), contiguous, target :: values(:, :)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    real(real64), pointer, contiguous :: flat(:)

    if (has_other_columns(self, name, size(values, 1))) then
      call self%fill_padded_reals(name, values, stat, errmsg)
    else
      flat(1:size(values, kind=int64)) => values
      call self%fill_reals(name, flat, stat, errmsg)
    end if
  end subroutine fill_real_table

  recursive subroutine fill_padded_reals(self, name, values, stat, errmsg)
    class(array_owner), intent(in) :: self
    character(len=*), intent(in) :: name
    real(real64), intent(inout), contiguous, target :: values(:, :)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    if (misfits(self, name, shape(values), stat, errmsg)) return
  end subroutine fill_padded_reals

  recursive subroutine get_reals(self, name, values, stat, errmsg)
    class(array_owner), intent(in) :: self
    character(len=*), intent(in) :: name
    real(real64), allocatable, intent(inout) :: values(:)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    real(real64), allocatable, target :: found(:)
    integer :: allocation

    allocate (found(product(self%shape_of(name))), stat=allocation)
    if (out_of_memory(allocation, stat, errmsg)) return
    call self%fill(name, found, stat, errmsg)
    if (succeeded(stat)) call move_alloc(found, values)
  end subroutine get_reals

  recursive subroutine get_real_table(self, name, values, stat, errmsg)
    class(array_owner), intent(in) :: self
    character(len=*), intent(in) :: name
    real(real64), allocatable, intent(inout) :: values(:, :)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    real(real64), allocatable, target :: found(:, :)
    integer(int64) :: extents(2)
    integer :: allocation

    extents = self%shape_of(name)
    allocate (found(extents(1), extents(2)), stat=allocation)
    if (out_of_memory(allocation, stat, errmsg)) return
    call self%fill(name, found, stat, errmsg)
    if (succeeded(stat)) call move_alloc(found, values)
  end subroutine get_real_table

  recursive subroutine fill_int_table(self, name, values, stat, errmsg)
    class(array_owner), intent(in) :: self
    character(len=*), intent(in) :: name
    integer(int32), intent(inout), contiguous, target :: values(:, :)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    integer(int32), pointer, contiguous :: flat(:)

    if (has_other_columns(self, name, size(values, 1))) then
      call self%fill_padded_ints(name, values, stat, errmsg)
    else
      flat(1:size(values, kind=int64)) => values
      call self%fill_ints(name, flat, stat, errmsg)
    end if
  end subroutine fill_int_table

  recursive subroutine fill_padded_ints(self, name, values, stat, errmsg)
    class(array_owner), intent(in) :: self
    character(len=*), intent(in) :: name
    integer(int32), intent(inout), contiguous, target :: values(:, :)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    if (misfits(self, name, shape(values), stat, errmsg)) return
  end subroutine fill_padded_ints

  recursive subroutine get_ints(self, name, values, stat, errmsg)
    class(array_owner), intent(in) :: self
    character(len=*), intent(in) :: name
    integer(int32), allocatable, intent(inout) :: values(:)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    integer(int32), allocatable, target :: found(:)
    integer :: allocation

    allocate (found(product(self%shape_of(name))), stat=allocation)
    if (out_of_memory(allocation, stat, errmsg)) return
    call self%fill(name, found, stat, errmsg)
    if (succeeded(stat)) call move_alloc(found, values)
  end subroutine get_ints

  recursive subroutine get_int_table(self, name, values, stat, errmsg)
    class(array_owner), intent(in) :: self
    character(len=*), intent(in) :: name
    integer(int32), allocatable, intent(inout) :: values(:, :)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    integer(int32), allocatable, target :: found(:, :)
    integer(int64) :: extents(2)
    integer :: allocation

    extents = self%shape_of(name)
    allocate (found(extents(1), extents(2)), stat=allocation)
    if (out_of_memory(allocation, stat, errmsg)) return
    call self%fill(name, found, stat, errmsg)
    if (succeeded(stat)) call move_alloc(found, values)
  end subroutine get_int_table

end module covol_arrays
