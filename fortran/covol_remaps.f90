!> The type `covol_remap`.
module covol_remaps
  use, intrinsic :: iso_c_binding, only: c_loc, c_null_char, c_null_ptr, c_ptr
  use, intrinsic :: iso_fortran_env, only: int32, int64, real64
  use covol_answers, only: asks, c_answer, give_names
  use covol_arrays, only: array_owner
  use covol_c, only: covol_remap_get_names, &
    covol_ok, covol_remap_apply, covol_remap_create_for_grids, covol_remap_create_for_meshes, &
    covol_remap_free, covol_remap_get_ints, covol_remap_get_reals, covol_remap_get_shape
  use covol_grids, only: covol_grid, grid_handle
  use covol_mesh_queries, only: mesh_handle
  use covol_meshes, only: covol_mesh
  use covol_settings, only: covol_options, options_handle
  use covol_support, only: address, base, finish, out_of_memory
  implicit none
  private
  public :: covol_remap

  !> Carries values from one mesh to another, or from one grid to another.
  type, extends(array_owner) :: covol_remap
    private
    type(c_ptr) :: handle = c_null_ptr
  contains
    procedure, private :: create_for_meshes, create_for_grids, apply_to_field, apply_to_layers
    !> create(from, onto) takes two meshes, or two whole grids.
    generic :: create => create_for_meshes, create_for_grids
    !> apply(elements, values, remapped) takes values(n) or values(layers, n) on "cells", on the "triangles" of
    !> meshes, or as normal velocities on the "edges" of grids.
    generic :: apply => apply_to_field, apply_to_layers
    procedure :: shape_of, fill_reals, fill_ints, get_names
    procedure :: destroy
  end type covol_remap

contains

  !> Takes over a new handle if the call that made it succeeded.
  recursive subroutine adopt(self, status, handle, stat, errmsg)
    class(covol_remap), intent(inout) :: self
    integer(int32), intent(in) :: status
    type(c_ptr), intent(in) :: handle
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    call finish(status, stat, errmsg)
    if (status /= covol_ok) return
    call self%destroy()
    self%handle = handle
  end subroutine adopt

  recursive subroutine create_for_meshes(self, from, onto, options, stat, errmsg)
    class(covol_remap), intent(inout) :: self
    type(covol_mesh), intent(in) :: from, onto
    type(covol_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(c_ptr) :: handle
    integer(int32) :: status

    handle = c_null_ptr
    status = covol_remap_create_for_meshes(mesh_handle(from), mesh_handle(onto), options_handle(options), handle)
    call adopt(self, status, handle, stat, errmsg)
  end subroutine create_for_meshes

  recursive subroutine create_for_grids(self, from, onto, options, stat, errmsg)
    class(covol_remap), intent(inout) :: self
    type(covol_grid), intent(in) :: from, onto
    type(covol_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(c_ptr) :: handle
    integer(int32) :: status

    handle = c_null_ptr
    status = covol_remap_create_for_grids(grid_handle(from), grid_handle(onto), options_handle(options), handle)
    call adopt(self, status, handle, stat, errmsg)
  end subroutine create_for_grids

  recursive subroutine apply_to_field(self, elements, values, remapped, options, stat, errmsg)
    class(covol_remap), intent(in) :: self
    character(len=*), intent(in) :: elements
    real(real64), intent(in), contiguous, target :: values(:)
    real(real64), allocatable, intent(inout) :: remapped(:)
    type(covol_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    real(real64), allocatable, target :: found(:)
    integer(int32) :: status
    integer :: allocation

    allocate (found(product(self%shape_of("kept_"//elements))), stat=allocation)
    if (out_of_memory(allocation, stat, errmsg)) return
    status = covol_remap_apply(self%handle, trim(elements)//c_null_char, 1_int32, size(values, kind=int64), &
                               address(values), options_handle(options), size(found, kind=int64), address(found))
    call finish(status, stat, errmsg)
    if (status == covol_ok) call move_alloc(found, remapped)
  end subroutine apply_to_field

  recursive subroutine apply_to_layers(self, elements, values, remapped, options, stat, errmsg)
    class(covol_remap), intent(in) :: self
    character(len=*), intent(in) :: elements
    real(real64), intent(in), contiguous, target :: values(:, :)
    real(real64), allocatable, intent(inout) :: remapped(:, :)
    type(covol_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    real(real64), allocatable, target :: found(:, :)
    integer(int32) :: status
    integer :: allocation

    allocate (found(size(values, 1), product(self%shape_of("kept_"//elements))), stat=allocation)
    if (out_of_memory(allocation, stat, errmsg)) return
    status = covol_remap_apply(self%handle, trim(elements)//c_null_char, size(values, 1, int32), &
                               size(values, kind=int64), address(values), options_handle(options), &
                               size(found, kind=int64), address(found))
    call finish(status, stat, errmsg)
    if (status == covol_ok) call move_alloc(found, remapped)
  end subroutine apply_to_layers

  !> An array's columns and rows; zeros if there is no such array, or no remapping.
  recursive function shape_of(self, name) result(extents)
    class(covol_remap), intent(in) :: self
    character(len=*), intent(in) :: name
    integer(int64) :: extents(2)
    integer(int64), target :: items, columns

    extents = 0
    if (covol_remap_get_shape(self%handle, trim(name)//c_null_char, c_loc(items), c_loc(columns)) /= covol_ok) return
    extents = [columns, items]
  end function shape_of

  recursive subroutine fill_reals(self, name, values, stat, errmsg)
    class(covol_remap), intent(in) :: self
    character(len=*), intent(in) :: name
    real(real64), intent(inout), contiguous, target :: values(:)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    call finish(covol_remap_get_reals(self%handle, trim(name)//c_null_char, size(values, kind=int64), &
                                      address(values)), stat, errmsg)
  end subroutine fill_reals

  recursive subroutine fill_ints(self, name, values, stat, errmsg)
    class(covol_remap), intent(in) :: self
    character(len=*), intent(in) :: name
    integer(int32), intent(inout), contiguous, target :: values(:)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    call finish(covol_remap_get_ints(self%handle, trim(name)//c_null_char, base, size(values, kind=int64), &
                                     address(values)), stat, errmsg)
  end subroutine fill_ints

  !> Frees the remapping. Safe to repeat.
  recursive subroutine destroy(self)
    class(covol_remap), intent(inout) :: self
    call covol_remap_free(self%handle)
    self%handle = c_null_ptr
  end subroutine destroy

  !> The names of its arrays of "reals" or of "ints".
  recursive subroutine get_names(self, kind, names, stat, errmsg)
    class(covol_remap), intent(in) :: self
    character(len=*), intent(in) :: kind
    character(len=*), allocatable, intent(inout) :: names(:)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(c_answer), target :: answer

    do while (asks(answer))
      answer%status = covol_remap_get_names(self%handle, trim(kind)//c_null_char, answer%needed, &
                                            answer%length, answer%buffer)
    end do
    call give_names(answer, names, stat, errmsg)
  end subroutine get_names

end module covol_remaps
