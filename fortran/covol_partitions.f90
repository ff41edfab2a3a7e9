!> The type `covol_parts`.
module covol_partitions
  use, intrinsic :: iso_c_binding, only: c_loc, c_null_ptr, c_ptr
  use, intrinsic :: iso_fortran_env, only: int32, int64
  use covol_c, only: covol_grid_create_from_parts, covol_ok, covol_parts_copy, covol_parts_create, covol_parts_free, &
    covol_parts_get_count
  use covol_grids, only: adopt, covol_grid, grid_handle
  use covol_settings, only: covol_options, options_handle
  use covol_support, only: address, base, finish
  implicit none
  private
  public :: covol_parts

  !> A whole grid with the owners of its cells, from which each part is made in a time that is in
  !> proportion to its own size.
  type :: covol_parts
    private
    type(c_ptr) :: handle = c_null_ptr
  contains
    procedure :: create, get_part
    procedure :: count => part_count
    procedure :: copy, destroy
  end type covol_parts

contains

  !> Takes over a new handle if the call that made it succeeded.
  recursive subroutine replace(self, status, handle, stat, errmsg)
    class(covol_parts), intent(inout) :: self
    integer(int32), intent(in) :: status
    type(c_ptr), intent(in) :: handle
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    call finish(status, stat, errmsg)
    if (status /= covol_ok) return
    call self%destroy()
    self%handle = handle
  end subroutine replace

  !> Prepares to make parts with `halo` layers. `whole` may be destroyed afterwards.
  recursive subroutine create(self, whole, owners, halo, options, stat, errmsg)
    class(covol_parts), intent(inout) :: self
    type(covol_grid), intent(in) :: whole
    integer(int32), intent(in), contiguous, target :: owners(:)
    integer(int32), intent(in) :: halo
    type(covol_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(c_ptr) :: handle
    integer(int32) :: status

    handle = c_null_ptr
    status = covol_parts_create(grid_handle(whole), size(owners, kind=int64), address(owners), halo, base, &
                                options_handle(options), handle)
    call replace(self, status, handle, stat, errmsg)
  end subroutine create

  !> One more than the highest owner.
  recursive integer function part_count(self, stat, errmsg)
    class(covol_parts), intent(in) :: self
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    integer(int64), target :: found

    found = 0
    call finish(covol_parts_get_count(self%handle, c_loc(found)), stat, errmsg)
    part_count = int(found)
  end function part_count

  !> Makes `grid` one of the parts, which count from 0.
  recursive subroutine get_part(self, part, grid, options, stat, errmsg)
    class(covol_parts), intent(in) :: self
    integer(int32), intent(in) :: part
    type(covol_grid), intent(inout) :: grid
    type(covol_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(c_ptr) :: handle
    integer(int32) :: status

    handle = c_null_ptr
    status = covol_grid_create_from_parts(self%handle, part, options_handle(options), handle)
    call adopt(grid, status, handle, stat, errmsg)
  end subroutine get_part

  !> Becomes an independent copy of `source`. Assignment would only share the handle.
  recursive subroutine copy(self, source, stat, errmsg)
    class(covol_parts), intent(inout) :: self
    type(covol_parts), intent(in) :: source
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(c_ptr) :: handle
    integer(int32) :: status

    handle = c_null_ptr
    status = covol_parts_copy(source%handle, handle)
    call replace(self, status, handle, stat, errmsg)
  end subroutine copy

  !> Frees the handle, but not the grids that were made from it. Safe to repeat.
  recursive subroutine destroy(self)
    class(covol_parts), intent(inout) :: self
    call covol_parts_free(self%handle)
    self%handle = c_null_ptr
  end subroutine destroy

end module covol_partitions
