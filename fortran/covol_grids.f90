!> The type `covol_grid`.
module covol_grids
  use, intrinsic :: iso_c_binding, only: c_funptr, c_loc, c_null_char, c_null_ptr, c_ptr
  use, intrinsic :: iso_fortran_env, only: int8, int32, int64, real64
  use covol_answers, only: asks, c_answer, give_bytes, give_names
  use covol_arrays, only: array_owner
  use covol_c, only: covol_grid_copy, covol_grid_get_names, &
    covol_grid_create, covol_grid_create_part, covol_grid_free, covol_grid_get_ints, &
    covol_grid_get_partition, covol_grid_get_reals, covol_grid_get_shape, covol_grid_get_size, covol_grid_write, &
    covol_grid_get_padded_ints, covol_grid_get_padded_reals, covol_grid_get_partition_with, covol_ok, &
    covol_grid_pack, covol_grid_read_partition, covol_grid_scatter, covol_grid_unpack
  use covol_meshes, only: bad_mask, covol_mesh, mesh_handle
  use covol_settings, only: covol_options, options_handle
  use covol_support, only: address, base, finish, misshapen, copy_optional, out_of_memory
  implicit none
  private
  public :: covol_grid, adopt, grid_handle, scatter_over

  !> A mesh as a model steps on it: cells, edges and vertices in MPAS's conventions.
  type, extends(array_owner) :: covol_grid
    private
    type(c_ptr) :: handle = c_null_ptr
  contains
    procedure :: create, create_part, get_partition, read_partition
    procedure :: pack => pack_part, unpack => unpack_part
    procedure :: size => size_of
    procedure :: shape_of, fill_reals, fill_ints, fill_padded_reals, fill_padded_ints, get_names
    procedure :: write => write_grid
    procedure :: copy, destroy
  end type covol_grid

contains

  recursive type(c_ptr) function grid_handle(grid)
    type(covol_grid), intent(in) :: grid
    grid_handle = grid%handle
  end function grid_handle

  !> Takes over a new handle if the call that made it succeeded.
  recursive subroutine adopt(self, status, handle, stat, errmsg)
    class(covol_grid), intent(inout) :: self
    integer(int32), intent(in) :: status
    type(c_ptr), intent(in) :: handle
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    call finish(status, stat, errmsg)
    if (status /= covol_ok) return
    call self%destroy()
    self%handle = handle
  end subroutine adopt

  !> The grid of a mesh, less the cells that `cull` marks: it has one entry for each of the mesh's vertices.
  recursive subroutine create(self, mesh, cull, options, stat, errmsg)
    class(covol_grid), intent(inout) :: self
    type(covol_mesh), intent(in) :: mesh
    logical, intent(in), optional :: cull(:)
    type(covol_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    integer(int32), allocatable, target :: flags(:)
    type(c_ptr) :: handle
    integer(int32) :: status

    if (bad_mask(mesh, "cull", cull, flags, stat, errmsg)) return
    handle = c_null_ptr
    status = covol_grid_create(mesh_handle(mesh), size(flags, kind=int64), address(flags), options_handle(options), &
                               handle)
    call adopt(self, status, handle, stat, errmsg)
  end subroutine create

  !> Shares the cells, or their `weights`, evenly among connected parts, which count from 0 as MPI ranks do.
  recursive subroutine get_partition(self, parts, owners, stat, errmsg, weights, options)
    class(covol_grid), intent(in) :: self
    integer(int32), intent(in) :: parts
    integer(int32), allocatable, intent(inout) :: owners(:)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    integer(int32), intent(in), optional :: weights(:)
    type(covol_options), intent(in), optional :: options
    integer(int32), allocatable, target :: found(:)
    integer(int64) :: count
    integer(int32) :: status
    integer :: allocation
    integer(int32), allocatable, target :: own_weights(:)

    call copy_optional(weights, own_weights)
    allocate (found(product(self%shape_of("areaCell"))), stat=allocation)
    if (out_of_memory(allocation, stat, errmsg)) return
    count = 0
    if (present(weights) .and. size(found) > 0) then
      if (misshapen("weights", shape(weights), shape(found), stat, errmsg)) return
      count = size(weights, kind=int64)
    end if
    if (present(weights) .or. present(options)) then
      status = covol_grid_get_partition_with(self%handle, parts, count, address(own_weights), base, &
                                             options_handle(options), size(found, kind=int64), address(found))
    else
      status = covol_grid_get_partition(self%handle, parts, size(found, kind=int64), address(found))
    end if
    call finish(status, stat, errmsg)
    if (status == covol_ok) call move_alloc(found, owners)
  end subroutine get_partition

  !> The part of each cell, from a file such as graph.info.part.128.
  recursive subroutine read_partition(self, path, owners, options, stat, errmsg)
    class(covol_grid), intent(in) :: self
    character(len=*), intent(in) :: path
    integer(int32), allocatable, intent(inout) :: owners(:)
    type(covol_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    integer(int32), allocatable, target :: found(:)
    integer(int32) :: status
    integer :: allocation

    allocate (found(product(self%shape_of("areaCell"))), stat=allocation)
    if (out_of_memory(allocation, stat, errmsg)) return
    status = covol_grid_read_partition(self%handle, trim(path)//c_null_char, options_handle(options), &
                                       size(found, kind=int64), address(found))
    call finish(status, stat, errmsg)
    if (status == covol_ok) call move_alloc(found, owners)
  end subroutine read_partition

  !> The cells of `whole` whose owner is `part`, then `halo` layers round them, in their own numbering.
  recursive subroutine create_part(self, whole, owners, part, halo, stat, errmsg)
    class(covol_grid), intent(inout) :: self
    type(covol_grid), intent(in) :: whole
    integer(int32), intent(in), contiguous, target :: owners(:)
    integer(int32), intent(in) :: part, halo
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(c_ptr) :: handle
    integer(int32) :: status

    handle = c_null_ptr
    status = covol_grid_create_part(whole%handle, size(owners, kind=int64), address(owners), part, halo, base, handle)
    call adopt(self, status, handle, stat, errmsg)
  end subroutine create_part

  !> The bytes of a part, which are the same on every machine.
  recursive subroutine pack_part(self, bytes, stat, errmsg)
    class(covol_grid), intent(in) :: self
    integer(int8), allocatable, intent(inout) :: bytes(:)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(c_answer), target :: answer

    do while (asks(answer))
      answer%status = covol_grid_pack(self%handle, answer%needed, answer%length, answer%buffer)
    end do
    call give_bytes(answer, bytes, stat, errmsg)
  end subroutine pack_part

  !> The part that `pack` gave these bytes for. Damaged ones are refused.
  recursive subroutine unpack_part(self, bytes, options, stat, errmsg)
    class(covol_grid), intent(inout) :: self
    integer(int8), intent(in), contiguous, target :: bytes(:)
    type(covol_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(c_ptr) :: handle
    integer(int32) :: status

    handle = c_null_ptr
    status = covol_grid_unpack(size(bytes, kind=int64), address(bytes), options_handle(options), handle)
    call adopt(self, status, handle, stat, errmsg)
  end subroutine unpack_part

  !> The body of `covol_scatter`, which lends its means of sending. The library checks every argument,
  !> since a rank that returned early would leave the others waiting.
  recursive subroutine scatter_over(send, receive, user, rank, rank_count, whole, mine, halo, root, weights, owners, &
                                    options, stat, errmsg)
    type(c_funptr), value :: send, receive
    type(c_ptr), intent(in) :: user
    integer(int32), intent(in) :: rank, rank_count, halo, root
    type(covol_grid), intent(in) :: whole
    type(covol_grid), intent(inout) :: mine
    integer(int32), intent(in), optional :: weights(:), owners(:)
    type(covol_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    integer(int32), allocatable, target :: own_weights(:), own_owners(:)
    type(c_ptr) :: lists(2), handle
    integer(int64), target :: count
    integer(int32) :: status

    call copy_optional(weights, own_weights)
    call copy_optional(owners, own_owners)
    ! An empty array needs an address too, or it would be taken for an absent one.
    lists = c_null_ptr
    if (present(weights)) lists(1) = merge(address(own_weights), c_loc(count), size(weights) > 0)
    if (present(owners)) lists(2) = merge(address(own_owners), c_loc(count), size(owners) > 0)
    count = max(size(own_weights, kind=int64), size(own_owners, kind=int64))
    handle = c_null_ptr
    status = covol_grid_scatter(whole%handle, count, lists(1), lists(2), halo, base, root, rank, rank_count, send, &
                                receive, user, options_handle(options), handle)
    call adopt(mine, status, handle, stat, errmsg)
  end subroutine scatter_over

  !> A size such as "nCells", "maxEdges", or "nCellsSolve" for the cells that a part owns.
  recursive integer function size_of(self, name, stat, errmsg)
    class(covol_grid), intent(in) :: self
    character(len=*), intent(in) :: name
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    integer(int64), target :: found

    found = 0
    call finish(covol_grid_get_size(self%handle, trim(name)//c_null_char, c_loc(found)), stat, errmsg)
    size_of = int(found)
  end function size_of

  !> An array's columns and rows; zeros if there is no such array, or no grid.
  recursive function shape_of(self, name) result(extents)
    class(covol_grid), intent(in) :: self
    character(len=*), intent(in) :: name
    integer(int64) :: extents(2)
    integer(int64), target :: items, columns

    extents = 0
    if (covol_grid_get_shape(self%handle, trim(name)//c_null_char, c_loc(items), c_loc(columns)) /= covol_ok) return
    extents = [columns, items]
  end function shape_of

  recursive subroutine fill_reals(self, name, values, stat, errmsg)
    class(covol_grid), intent(in) :: self
    character(len=*), intent(in) :: name
    real(real64), intent(inout), contiguous, target :: values(:)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    call finish(covol_grid_get_reals(self%handle, trim(name)//c_null_char, size(values, kind=int64), &
                                    address(values)), stat, errmsg)
  end subroutine fill_reals

  recursive subroutine fill_ints(self, name, values, stat, errmsg)
    class(covol_grid), intent(in) :: self
    character(len=*), intent(in) :: name
    integer(int32), intent(inout), contiguous, target :: values(:)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    call finish(covol_grid_get_ints(self%handle, trim(name)//c_null_char, base, size(values, kind=int64), &
                                   address(values)), stat, errmsg)
  end subroutine fill_ints

  recursive subroutine fill_padded_reals(self, name, values, stat, errmsg)
    class(covol_grid), intent(in) :: self
    character(len=*), intent(in) :: name
    real(real64), intent(inout), contiguous, target :: values(:, :)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    call finish(covol_grid_get_padded_reals(self%handle, trim(name)//c_null_char, size(values, 1, int32), &
                                            size(values, kind=int64), address(values)), stat, errmsg)
  end subroutine fill_padded_reals

  recursive subroutine fill_padded_ints(self, name, values, stat, errmsg)
    class(covol_grid), intent(in) :: self
    character(len=*), intent(in) :: name
    integer(int32), intent(inout), contiguous, target :: values(:, :)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    call finish(covol_grid_get_padded_ints(self%handle, trim(name)//c_null_char, base, size(values, 1, int32), &
                                           size(values, kind=int64), address(values)), stat, errmsg)
  end subroutine fill_padded_ints

  !> Writes MPAS NetCDF with its graph, or UGRID if the option format is ugrid_cells.
  recursive subroutine write_grid(self, path, options, stat, errmsg)
    class(covol_grid), intent(in) :: self
    character(len=*), intent(in) :: path
    type(covol_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    call finish(covol_grid_write(self%handle, trim(path)//c_null_char, options_handle(options)), stat, errmsg)
  end subroutine write_grid

  !> Becomes an independent copy of `source`. Assignment would only share the grid.
  recursive subroutine copy(self, source, stat, errmsg)
    class(covol_grid), intent(inout) :: self
    type(covol_grid), intent(in) :: source
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(c_ptr) :: handle
    integer(int32) :: status

    handle = c_null_ptr
    status = covol_grid_copy(source%handle, handle)
    call adopt(self, status, handle, stat, errmsg)
  end subroutine copy

  !> Frees the grid. Safe to repeat.
  recursive subroutine destroy(self)
    class(covol_grid), intent(inout) :: self
    call covol_grid_free(self%handle)
    self%handle = c_null_ptr
  end subroutine destroy

  !> The names of its arrays of "reals" or of "ints", or of its "sizes".
  recursive subroutine get_names(self, kind, names, stat, errmsg)
    class(covol_grid), intent(in) :: self
    character(len=*), intent(in) :: kind
    character(len=*), allocatable, intent(inout) :: names(:)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(c_answer), target :: answer

    do while (asks(answer))
      answer%status = covol_grid_get_names(self%handle, trim(kind)//c_null_char, answer%needed, &
                                           answer%length, answer%buffer)
    end do
    call give_names(answer, names, stat, errmsg)
  end subroutine get_names

end module covol_grids
