!> The half of the type `covol_mesh` that holds the handle, and reads from it.
module covol_mesh_queries
  use, intrinsic :: iso_c_binding, only: c_loc, c_null_char, c_null_ptr, c_ptr
  use, intrinsic :: iso_fortran_env, only: int8, int32, int64, real64
  use covol_answers, only: asks, c_answer, give_bytes, give_names, give_text
  use covol_arrays, only: array_owner
  use covol_c, only: covol_mesh_get_names, covol_mesh_pack, covol_options_hold_mesh, &
    covol_mesh_free, covol_mesh_get_crs, covol_mesh_get_ints, covol_mesh_get_reals, &
    covol_mesh_get_region, covol_mesh_get_relative_lengths, covol_mesh_get_shape, covol_mesh_get_within, &
    covol_mesh_get_within_box, covol_mesh_locate, covol_mesh_to_lonlat, covol_mesh_to_plane, covol_ok
  use covol_domains, only: covol_domain, domain_handle
  use covol_settings, only: covol_options, options_handle, own_options_handle
  use covol_spacings, only: covol_spacing, spacing_handle
  use covol_support, only: address, base, finish, misshapen, out_of_memory, rows
  implicit none
  private
  public :: mesh_queries, mesh_handle, adopt

  type, abstract, extends(array_owner) :: mesh_queries
    private
    type(c_ptr) :: handle = c_null_ptr
  contains
    procedure :: vertex_count, triangle_count, edge_count
    procedure :: shape_of, fill_reals, fill_ints, get_names, hold_in
    procedure :: pack => pack_mesh
    procedure :: get_relative_lengths, get_region, get_crs, to_lonlat, to_plane, locate
    procedure, private :: get_within_domain, get_within_box
    !> get_within(region, within) marks the vertices in a domain's sea, or in a box: west, east, south, north.
    generic :: get_within => get_within_domain, get_within_box
    procedure :: destroy
  end type mesh_queries

contains

  recursive type(c_ptr) function mesh_handle(mesh)
    class(mesh_queries), intent(in) :: mesh
    mesh_handle = mesh%handle
  end function mesh_handle

  !> Takes over a new handle if the call that made it succeeded.
  recursive subroutine adopt(self, status, handle, stat, errmsg)
    class(mesh_queries), intent(inout) :: self
    integer(int32), intent(in) :: status
    type(c_ptr), intent(in) :: handle
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    call finish(status, stat, errmsg)
    if (status /= covol_ok) return
    call self%destroy()
    self%handle = handle
  end subroutine adopt

  !> An array's columns and rows; zeros if there is no such array, or no mesh.
  recursive function shape_of(self, name) result(extents)
    class(mesh_queries), intent(in) :: self
    character(len=*), intent(in) :: name
    integer(int64) :: extents(2)
    integer(int64), target :: items, columns

    extents = 0
    if (covol_mesh_get_shape(self%handle, trim(name)//c_null_char, c_loc(items), c_loc(columns)) /= covol_ok) return
    extents = [columns, items]
  end function shape_of

  !> The number of vertices; 0 before the mesh is created.
  recursive integer function vertex_count(self)
    class(mesh_queries), intent(in) :: self
    vertex_count = int(product(shape_of(self, "weights")))
  end function vertex_count

  !> The number of triangles; 0 before the mesh is created.
  recursive integer function triangle_count(self)
    class(mesh_queries), intent(in) :: self
    triangle_count = int(product(shape_of(self, "triangle_areas")))
  end function triangle_count

  !> The number of edges; 0 before the mesh is created.
  recursive integer function edge_count(self)
    class(mesh_queries), intent(in) :: self
    edge_count = int(product(shape_of(self, "edge_lengths")))
  end function edge_count

  recursive subroutine fill_reals(self, name, values, stat, errmsg)
    class(mesh_queries), intent(in) :: self
    character(len=*), intent(in) :: name
    real(real64), intent(inout), contiguous, target :: values(:)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    call finish(covol_mesh_get_reals(self%handle, trim(name)//c_null_char, size(values, kind=int64), &
                                    address(values)), stat, errmsg)
  end subroutine fill_reals

  recursive subroutine fill_ints(self, name, values, stat, errmsg)
    class(mesh_queries), intent(in) :: self
    character(len=*), intent(in) :: name
    integer(int32), intent(inout), contiguous, target :: values(:)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    call finish(covol_mesh_get_ints(self%handle, trim(name)//c_null_char, base, size(values, kind=int64), &
                                   address(values)), stat, errmsg)
  end subroutine fill_ints

  !> hr: each edge's length over the spacing at its midpoint.
  recursive subroutine get_relative_lengths(self, spacing, values, stat, errmsg)
    class(mesh_queries), intent(in) :: self
    type(covol_spacing), intent(in) :: spacing
    real(real64), allocatable, intent(inout) :: values(:)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    real(real64), allocatable, target :: found(:)
    integer(int32) :: status
    integer :: allocation

    allocate (found(self%edge_count()), stat=allocation)
    if (out_of_memory(allocation, stat, errmsg)) return
    status = covol_mesh_get_relative_lengths(self%handle, spacing_handle(spacing), size(found, kind=int64), &
                                             address(found))
    call finish(status, stat, errmsg)
    if (status == covol_ok) call move_alloc(found, values)
  end subroutine get_relative_lengths

  !> West, east, south and north; in degrees if the mesh has them.
  recursive subroutine get_region(self, region, stat, errmsg)
    class(mesh_queries), intent(in) :: self
    real(real64), intent(inout), target :: region(4)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    call finish(covol_mesh_get_region(self%handle, address(region)), stat, errmsg)
  end subroutine get_region

  !> The coordinate system: an EPSG code such as EPSG:32632, PROJ's notation, or nothing if it is not known.
  recursive subroutine get_crs(self, text, stat, errmsg)
    class(mesh_queries), intent(in) :: self
    character(len=:), allocatable, intent(inout) :: text
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(c_answer), target :: answer

    do while (asks(answer))
      answer%status = covol_mesh_get_crs(self%handle, answer%needed, answer%length, answer%buffer)
    end do
    call give_text(answer, text, stat, errmsg)
  end subroutine get_crs

  !> Points of the mesh's plane, as degrees of longitude and latitude.
  recursive subroutine to_lonlat(self, points, lonlats, stat, errmsg)
    class(mesh_queries), intent(in) :: self
    real(real64), intent(in), contiguous, target :: points(:, :)
    real(real64), allocatable, intent(inout) :: lonlats(:, :)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    real(real64), allocatable, target :: found(:, :)
    integer(int32) :: status
    integer :: allocation

    if (misshapen("points", shape(points), [2, size(points, 2)], stat, errmsg)) return
    allocate (found, mold=points, stat=allocation)
    if (out_of_memory(allocation, stat, errmsg)) return
    status = covol_mesh_to_lonlat(self%handle, rows(points), address(points), address(found))
    call finish(status, stat, errmsg)
    if (status == covol_ok) call move_alloc(found, lonlats)
  end subroutine to_lonlat

  !> Degrees of longitude and latitude, as points of the mesh's plane.
  recursive subroutine to_plane(self, lonlats, points, stat, errmsg)
    class(mesh_queries), intent(in) :: self
    real(real64), intent(in), contiguous, target :: lonlats(:, :)
    real(real64), allocatable, intent(inout) :: points(:, :)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    real(real64), allocatable, target :: found(:, :)
    integer(int32) :: status
    integer :: allocation

    if (misshapen("lonlats", shape(lonlats), [2, size(lonlats, 2)], stat, errmsg)) return
    allocate (found, mold=lonlats, stat=allocation)
    if (out_of_memory(allocation, stat, errmsg)) return
    status = covol_mesh_to_plane(self%handle, rows(lonlats), address(lonlats), address(found))
    call finish(status, stat, errmsg)
    if (status == covol_ok) call move_alloc(found, points)
  end subroutine to_plane

  !> For each of points(2, n), which on a sphere are degrees: the triangle that holds it, weights(3, n) for
  !> that triangle's corners, and the vertex whose cell holds it. A point outside the mesh gets zeros.
  recursive subroutine locate(self, points, triangles, weights, cells, stat, errmsg)
    class(mesh_queries), intent(in) :: self
    real(real64), intent(in), contiguous, target :: points(:, :)
    integer(int32), allocatable, intent(inout), optional :: triangles(:), cells(:)
    real(real64), allocatable, intent(inout), optional :: weights(:, :)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    integer(int32), allocatable, target :: found_triangles(:), found_cells(:)
    real(real64), allocatable, target :: shares(:, :)
    integer(int32) :: status
    integer :: allocation

    if (misshapen("points", shape(points), [2, size(points, 2)], stat, errmsg)) return
    allocate (found_triangles(rows(points)), stat=allocation)
    if (allocation == 0) allocate (found_cells(rows(points)), stat=allocation)
    if (allocation == 0) allocate (shares(3, rows(points)), stat=allocation)
    if (out_of_memory(allocation, stat, errmsg)) return
    status = covol_mesh_locate(self%handle, rows(points), address(points), base, address(found_triangles), &
                               address(shares), address(found_cells))
    call finish(status, stat, errmsg)
    if (status /= covol_ok) return
    if (present(triangles)) call move_alloc(found_triangles, triangles)
    if (present(weights)) call move_alloc(shares, weights)
    if (present(cells)) call move_alloc(found_cells, cells)
  end subroutine locate

  !> Frees the mesh. Safe to repeat.
  recursive subroutine destroy(self)
    class(mesh_queries), intent(inout) :: self
    call covol_mesh_free(self%handle)
    self%handle = c_null_ptr
  end subroutine destroy

  recursive subroutine get_within_domain(self, region, within, options, stat, errmsg)
    class(mesh_queries), intent(in) :: self
    type(covol_domain), intent(in) :: region
    logical, allocatable, intent(inout) :: within(:)
    type(covol_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    integer(int32), allocatable, target :: flags(:)
    integer(int32) :: status
    integer :: allocation

    allocate (flags(self%vertex_count()), stat=allocation)
    if (out_of_memory(allocation, stat, errmsg)) return
    status = covol_mesh_get_within(self%handle, domain_handle(region), options_handle(options), &
                                   size(flags, kind=int64), address(flags))
    call finish(status, stat, errmsg)
    if (status == covol_ok) within = flags /= 0
  end subroutine get_within_domain

  recursive subroutine get_within_box(self, region, within, options, stat, errmsg)
    class(mesh_queries), intent(in) :: self
    real(real64), intent(in), target :: region(4)
    logical, allocatable, intent(inout) :: within(:)
    type(covol_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    integer(int32), allocatable, target :: flags(:)
    integer(int32) :: status
    integer :: allocation

    allocate (flags(self%vertex_count()), stat=allocation)
    if (out_of_memory(allocation, stat, errmsg)) return
    status = covol_mesh_get_within_box(self%handle, address(region), options_handle(options), &
                                       size(flags, kind=int64), address(flags))
    call finish(status, stat, errmsg)
    if (status == covol_ok) within = flags /= 0
  end subroutine get_within_box

  !> The names of its arrays of "reals" or of "ints", or of its "fields".
  recursive subroutine get_names(self, kind, names, stat, errmsg)
    class(mesh_queries), intent(in) :: self
    character(len=*), intent(in) :: kind
    character(len=*), allocatable, intent(inout) :: names(:)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(c_answer), target :: answer

    do while (asks(answer))
      answer%status = covol_mesh_get_names(self%handle, trim(kind)//c_null_char, answer%needed, &
                                           answer%length, answer%buffer)
    end do
    call give_names(answer, names, stat, errmsg)
  end subroutine get_names

  !> The whole mesh as bytes, which `unpack` takes on any machine.
  recursive subroutine pack_mesh(self, bytes, options, stat, errmsg)
    class(mesh_queries), intent(in) :: self
    integer(int8), allocatable, intent(inout) :: bytes(:)
    type(covol_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(c_answer), target :: answer

    do while (asks(answer))
      answer%status = covol_mesh_pack(self%handle, options_handle(options), answer%needed, answer%length, answer%buffer)
    end do
    call give_bytes(answer, bytes, stat, errmsg)
  end subroutine pack_mesh

  !> Has `options` keep a copy under a name, which calls with them take for the path of a file.
  recursive subroutine hold_in(self, options, name, stat, errmsg)
    class(mesh_queries), intent(in) :: self
    type(covol_options), intent(inout) :: options
    character(len=*), intent(in) :: name
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    call finish(covol_options_hold_mesh(own_options_handle(options), trim(name)//c_null_char, self%handle), &
                stat, errmsg)
  end subroutine hold_in

end module covol_mesh_queries
