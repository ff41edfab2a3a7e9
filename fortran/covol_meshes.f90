!> The type `covol_mesh`.
module covol_meshes
  use, intrinsic :: iso_c_binding, only: c_loc, c_null_char, c_null_ptr, c_ptr
  use, intrinsic :: iso_fortran_env, only: int32, int64, real64
  use covol_arrays, only: array_owner
  use covol_bathymetries, only: bathymetry_handle, covol_bathymetry
  use covol_c, only: covol_mesh_check, covol_mesh_copy, covol_mesh_create, covol_mesh_free, covol_mesh_get_ints, &
    covol_mesh_get_reals, covol_mesh_get_relative_lengths, covol_mesh_get_shape, covol_mesh_optimise, &
    covol_mesh_read, covol_mesh_set_pinned, covol_mesh_set_vertex_tags, covol_mesh_triangulate, &
    covol_mesh_generate, covol_mesh_generate_from_bathymetry, covol_mesh_generate_unoptimised, &
    covol_mesh_create_icosahedron, covol_mesh_plot, covol_mesh_to_plane, covol_mesh_write, covol_ok, &
    covol_mesh_get_region, covol_mesh_run_jigsaw, covol_mesh_sample_depths_with, covol_mesh_set_depths, &
    covol_mesh_to_lonlat, covol_mesh_sample_depths, covol_mesh_locate, covol_mesh_remap, covol_mesh_remap_file, &
    covol_mesh_set_field, covol_mesh_get_crs, covol_mesh_set_weights
  use covol_domains, only: covol_domain, domain_handle
  use covol_settings, only: covol_options, options_handle
  use covol_spacings, only: covol_spacing, is_unset, spacing_handle
  use covol_support, only: address, base, finish, from_c, &
    copy_optional, misshapen, optional_reals, rows, out_of_memory
  implicit none
  private
  public :: covol_mesh, mesh_handle, bad_sites

  !> A regular triangulation of weighted points, and with it their power diagram.
  type, extends(array_owner) :: covol_mesh
    private
    type(c_ptr) :: handle = c_null_ptr
  contains
    procedure :: create, create_icosahedron, triangulate, copy
    procedure :: generate, generate_from_bathymetry, generate_unoptimised, run_jigsaw
    procedure :: read => read_mesh
    procedure :: write => write_mesh
    procedure :: set_vertex_tags, set_pinned, set_weights, set_depths, sample_depths
    procedure :: optimise, check, plot
    procedure :: set_field, locate, remap, remap_file
    procedure :: vertex_count, triangle_count, edge_count
    procedure :: shape_of, fill_reals, fill_ints
    procedure :: get_relative_lengths, get_region, get_crs, to_lonlat, to_plane
    procedure :: destroy
  end type covol_mesh

contains

  recursive type(c_ptr) function mesh_handle(mesh)
    type(covol_mesh), intent(in) :: mesh
    mesh_handle = mesh%handle
  end function mesh_handle

  !> Takes over a new handle if the call that made it succeeded.
  recursive subroutine adopt(self, status, handle, stat, errmsg)
    class(covol_mesh), intent(inout) :: self
    integer(int32), intent(in) :: status
    type(c_ptr), intent(in) :: handle
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    call finish(status, stat, errmsg)
    if (status /= covol_ok) return
    call self%destroy()
    self%handle = handle
  end subroutine adopt

  !> A mesh from points(2 or 3, n), triangles(3, m) and constraints(2, k), flipped until it is regular.
  recursive subroutine create(self, points, triangles, weights, triangle_tags, constraints, constraint_tags, &
                              options, stat, errmsg)
    class(covol_mesh), intent(inout) :: self
    real(real64), intent(in), contiguous, target :: points(:, :)
    integer(int32), intent(in), contiguous, target :: triangles(:, :)
    real(real64), intent(in), optional :: weights(:)
    integer(int32), intent(in), optional :: triangle_tags(:), constraints(:, :), constraint_tags(:)
    type(covol_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(c_ptr) :: handle
    integer(int64) :: constraint_count
    integer(int32) :: status
    real(real64), allocatable, target :: own_weights(:)
    integer(int32), allocatable, target :: own_triangle_tags(:), own_constraints(:, :), own_constraint_tags(:)

    call copy_optional(weights, own_weights)
    call copy_optional(triangle_tags, own_triangle_tags)
    call copy_optional(constraints, own_constraints)
    call copy_optional(constraint_tags, own_constraint_tags)
    if (bad_sites(points, weights, stat, errmsg)) return
    if (misshapen("triangles", shape(triangles), [3, size(triangles, 2)], stat, errmsg)) return
    if (present(triangle_tags)) then
      if (misshapen("triangle_tags", shape(triangle_tags), [size(triangles, 2)], stat, errmsg)) return
    end if
    constraint_count = 0
    if (present(constraints)) then
      constraint_count = rows(constraints)
      if (misshapen("constraints", shape(constraints), [2, size(constraints, 2)], stat, errmsg)) return
    end if
    if (present(constraint_tags)) then
      if (misshapen("constraint_tags", shape(constraint_tags), [int(constraint_count)], stat, errmsg)) return
    end if
    handle = c_null_ptr
    status = covol_mesh_create(rows(points), size(points, 1, int32), address(points), address(own_weights), &
                               rows(triangles), address(triangles), address(own_triangle_tags), &
                               constraint_count, address(own_constraints), address(own_constraint_tags), &
                               base, options_handle(options), handle)
    call adopt(self, status, handle, stat, errmsg)
  end subroutine create

  !> An icosahedron on a sphere, with each side divided into `parts`.
  recursive subroutine create_icosahedron(self, radius, parts, options, stat, errmsg)
    class(covol_mesh), intent(inout) :: self
    real(real64), intent(in) :: radius
    integer(int32), intent(in) :: parts
    type(covol_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(c_ptr) :: handle
    integer(int32) :: status

    handle = c_null_ptr
    status = covol_mesh_create_icosahedron(radius, parts, options_handle(options), handle)
    call adopt(self, status, handle, stat, errmsg)
  end subroutine create_icosahedron

  !> The regular triangulation of points(2 or 3, n).
  recursive subroutine triangulate(self, points, weights, options, stat, errmsg)
    class(covol_mesh), intent(inout) :: self
    real(real64), intent(in), contiguous, target :: points(:, :)
    real(real64), intent(in), optional :: weights(:)
    type(covol_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(c_ptr) :: handle
    integer(int32) :: status
    real(real64), allocatable, target :: own_weights(:)

    call copy_optional(weights, own_weights)
    if (bad_sites(points, weights, stat, errmsg)) return
    handle = c_null_ptr
    status = covol_mesh_triangulate(rows(points), size(points, 1, int32), address(points), address(own_weights), &
                                    base, options_handle(options), handle)
    call adopt(self, status, handle, stat, errmsg)
  end subroutine triangulate

  recursive logical function bad_sites(points, weights, stat, errmsg)
    real(real64), intent(in) :: points(:, :)
    real(real64), intent(in), optional :: weights(:)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    bad_sites = misshapen("points", shape(points), [merge(3, 2, size(points, 1) == 3), size(points, 2)], stat, errmsg)
    if (bad_sites .or. .not. present(weights)) return
    bad_sites = misshapen("weights", shape(weights), [size(points, 2)], stat, errmsg)
  end function bad_sites

  !> Cleans a domain, meshes it and optimises the mesh.
  recursive subroutine generate(self, domain, spacing, options, stat, errmsg)
    class(covol_mesh), intent(inout) :: self
    type(covol_domain), intent(in) :: domain
    type(covol_spacing), intent(in), optional :: spacing
    type(covol_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(c_ptr) :: handle
    integer(int32) :: status

    if (is_unset(spacing, stat, errmsg)) return
    handle = c_null_ptr
    status = covol_mesh_generate(domain_handle(domain), spacing_handle(spacing), options_handle(options), handle)
    call adopt(self, status, handle, stat, errmsg)
  end subroutine generate

  !> The coast, the spacing and the optimised mesh from one NetCDF grid. `region` is west, east, south, north.
  recursive subroutine generate_from_bathymetry(self, path, region, options, stat, errmsg)
    class(covol_mesh), intent(inout) :: self
    character(len=*), intent(in) :: path
    real(real64), intent(in), optional, target :: region(4)
    type(covol_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(c_ptr) :: handle
    integer(int32) :: status

    handle = c_null_ptr
    status = covol_mesh_generate_from_bathymetry(trim(path)//c_null_char, optional_reals(region), &
                                                 options_handle(options), handle)
    call adopt(self, status, handle, stat, errmsg)
  end subroutine generate_from_bathymetry

  !> The first mesh of a domain as it stands: not cleaned here, and not optimised.
  recursive subroutine generate_unoptimised(self, domain, spacing, options, stat, errmsg)
    class(covol_mesh), intent(inout) :: self
    type(covol_domain), intent(in) :: domain
    type(covol_spacing), intent(in), optional :: spacing
    type(covol_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(c_ptr) :: handle
    integer(int32) :: status

    if (is_unset(spacing, stat, errmsg)) return
    handle = c_null_ptr
    status = covol_mesh_generate_unoptimised(domain_handle(domain), spacing_handle(spacing), options_handle(options), &
                                             handle)
    call adopt(self, status, handle, stat, errmsg)
  end subroutine generate_unoptimised

  !> Does what the jigsaw program does with a .jig file: makes the mesh and writes MESH_FILE.
  recursive subroutine run_jigsaw(self, path, options, stat, errmsg)
    class(covol_mesh), intent(inout) :: self
    character(len=*), intent(in) :: path
    type(covol_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(c_ptr) :: handle
    integer(int32) :: status

    handle = c_null_ptr
    status = covol_mesh_run_jigsaw(trim(path)//c_null_char, options_handle(options), handle)
    call adopt(self, status, handle, stat, errmsg)
  end subroutine run_jigsaw

  !> Becomes an independent copy of `source`. Assignment would only share the mesh.
  recursive subroutine copy(self, source, stat, errmsg)
    class(covol_mesh), intent(inout) :: self
    type(covol_mesh), intent(in) :: source
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(c_ptr) :: handle
    integer(int32) :: status

    handle = c_null_ptr
    status = covol_mesh_copy(source%handle, handle)
    call adopt(self, status, handle, stat, errmsg)
  end subroutine copy

  !> Reads a JIGSAW, MPAS, UGRID, fort.14, gr3 or Gmsh file, recognised by its content.
  recursive subroutine read_mesh(self, path, options, stat, errmsg)
    class(covol_mesh), intent(inout) :: self
    character(len=*), intent(in) :: path
    type(covol_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(c_ptr) :: handle
    integer(int32) :: status

    handle = c_null_ptr
    status = covol_mesh_read(trim(path)//c_null_char, options_handle(options), handle)
    call adopt(self, status, handle, stat, errmsg)
  end subroutine read_mesh

  !> Writes the format that the option format, or else the path's ending, names.
  recursive subroutine write_mesh(self, path, options, stat, errmsg)
    class(covol_mesh), intent(in) :: self
    character(len=*), intent(in) :: path
    type(covol_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    call finish(covol_mesh_write(self%handle, trim(path)//c_null_char, options_handle(options)), stat, errmsg)
  end subroutine write_mesh

  !> Draws the mesh as the extension says: .png, .svg, or .vtu for ParaView.
  recursive subroutine plot(self, path, options, stat, errmsg)
    class(covol_mesh), intent(in) :: self
    character(len=*), intent(in) :: path
    type(covol_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    call finish(covol_mesh_plot(self%handle, trim(path)//c_null_char, options_handle(options)), stat, errmsg)
  end subroutine plot

  !> Gives each vertex a tag.
  recursive subroutine set_vertex_tags(self, tags, stat, errmsg)
    class(covol_mesh), intent(inout) :: self
    integer(int32), intent(in), contiguous, target :: tags(:)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    call finish(covol_mesh_set_vertex_tags(self%handle, size(tags, kind=int64), address(tags)), stat, errmsg)
  end subroutine set_vertex_tags

  !> Gives each vertex a depth in metres, positive down. Optimising interpolates them.
  recursive subroutine set_depths(self, depths, stat, errmsg)
    class(covol_mesh), intent(inout) :: self
    real(real64), intent(in), contiguous, target :: depths(:)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    call finish(covol_mesh_set_depths(self%handle, size(depths, kind=int64), address(depths)), stat, errmsg)
  end subroutine set_depths

  !> Gives each vertex the mean depth of a bathymetry over the wet part of its cell.
  recursive subroutine sample_depths(self, bathymetry, stat, errmsg, options)
    class(covol_mesh), intent(inout) :: self
    type(covol_bathymetry), intent(in) :: bathymetry
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(covol_options), intent(in), optional :: options

    if (present(options)) then
      call finish(covol_mesh_sample_depths_with(self%handle, bathymetry_handle(bathymetry), options_handle(options)), &
                  stat, errmsg)
    else
      call finish(covol_mesh_sample_depths(self%handle, bathymetry_handle(bathymetry)), stat, errmsg)
    end if
  end subroutine sample_depths

  !> West, east, south and north; in degrees if the mesh has them.
  recursive subroutine get_region(self, region, stat, errmsg)
    class(covol_mesh), intent(in) :: self
    real(real64), intent(inout), target :: region(4)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    call finish(covol_mesh_get_region(self%handle, address(region)), stat, errmsg)
  end subroutine get_region

  !> Pins these vertices and no others. The optimiser neither moves nor removes them.
  recursive subroutine set_pinned(self, vertices, stat, errmsg)
    class(covol_mesh), intent(inout) :: self
    integer(int32), intent(in), contiguous, target :: vertices(:)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    call finish(covol_mesh_set_pinned(self%handle, size(vertices, kind=int64), address(vertices), base), stat, errmsg)
  end subroutine set_pinned

  !> Gives each vertex a new weight. Edges that are then not regular are flipped, unless the option flip is no.
  recursive subroutine set_weights(self, weights, options, stat, errmsg)
    class(covol_mesh), intent(inout) :: self
    real(real64), intent(in), contiguous, target :: weights(:)
    type(covol_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    call finish(covol_mesh_set_weights(self%handle, size(weights, kind=int64), address(weights), base, &
                                       options_handle(options)), stat, errmsg)
  end subroutine set_weights

  !> Improves the mesh towards `spacing`, or at its present sizes without one.
  recursive subroutine optimise(self, spacing, options, stat, errmsg)
    class(covol_mesh), intent(inout) :: self
    type(covol_spacing), intent(in), optional :: spacing
    type(covol_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    if (is_unset(spacing, stat, errmsg)) return
    call finish(covol_mesh_optimise(self%handle, spacing_handle(spacing), options_handle(options)), stat, errmsg)
  end subroutine optimise

  !> Verifies with exact arithmetic that the mesh is a valid regular triangulation.
  recursive subroutine check(self, stat, errmsg)
    class(covol_mesh), intent(in) :: self
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    call finish(covol_mesh_check(self%handle), stat, errmsg)
  end subroutine check

  !> An array's columns and rows; zeros if there is no such array, or no mesh.
  recursive function shape_of(self, name) result(extents)
    class(covol_mesh), intent(in) :: self
    character(len=*), intent(in) :: name
    integer(int64) :: extents(2)
    integer(int64), target :: items, columns

    extents = 0
    if (covol_mesh_get_shape(self%handle, trim(name)//c_null_char, c_loc(items), c_loc(columns)) /= covol_ok) return
    extents = [columns, items]
  end function shape_of

  !> The number of vertices; 0 before the mesh is created.
  recursive integer function vertex_count(self)
    class(covol_mesh), intent(in) :: self
    vertex_count = int(product(shape_of(self, "weights")))
  end function vertex_count

  !> The number of triangles; 0 before the mesh is created.
  recursive integer function triangle_count(self)
    class(covol_mesh), intent(in) :: self
    triangle_count = int(product(shape_of(self, "triangle_areas")))
  end function triangle_count

  !> The number of edges; 0 before the mesh is created.
  recursive integer function edge_count(self)
    class(covol_mesh), intent(in) :: self
    edge_count = int(product(shape_of(self, "edge_lengths")))
  end function edge_count

  recursive subroutine fill_reals(self, name, values, stat, errmsg)
    class(covol_mesh), intent(in) :: self
    character(len=*), intent(in) :: name
    real(real64), intent(inout), contiguous, target :: values(:)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    call finish(covol_mesh_get_reals(self%handle, trim(name)//c_null_char, size(values, kind=int64), &
                                    address(values)), stat, errmsg)
  end subroutine fill_reals

  recursive subroutine fill_ints(self, name, values, stat, errmsg)
    class(covol_mesh), intent(in) :: self
    character(len=*), intent(in) :: name
    integer(int32), intent(inout), contiguous, target :: values(:)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    call finish(covol_mesh_get_ints(self%handle, trim(name)//c_null_char, base, size(values, kind=int64), &
                                   address(values)), stat, errmsg)
  end subroutine fill_ints

  !> hr: each edge's length over the spacing at its midpoint.
  recursive subroutine get_relative_lengths(self, spacing, values, stat, errmsg)
    class(covol_mesh), intent(in) :: self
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

  !> Points of the mesh's plane, as degrees of longitude and latitude.
  recursive subroutine to_lonlat(self, points, lonlats, stat, errmsg)
    class(covol_mesh), intent(in) :: self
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
    class(covol_mesh), intent(in) :: self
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

  !> Gives the mesh a field on its "vertices" or "triangles". Optimising carries it, and `get` gives it back.
  recursive subroutine set_field(self, name, elements, values, stat, errmsg)
    class(covol_mesh), intent(inout) :: self
    character(len=*), intent(in) :: name, elements
    real(real64), intent(in), contiguous, target :: values(:)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg

    call finish(covol_mesh_set_field(self%handle, trim(name)//c_null_char, trim(elements)//c_null_char, &
                                     size(values, kind=int64), address(values)), stat, errmsg)
  end subroutine set_field

  !> For each of points(2, n), which on a sphere are degrees: the triangle that holds it, weights(3, n) for
  !> that triangle's corners, and the vertex whose cell holds it. A point outside the mesh gets zeros.
  recursive subroutine locate(self, points, triangles, weights, cells, stat, errmsg)
    class(covol_mesh), intent(in) :: self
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

  !> Carries values on this mesh's "vertices" or "triangles" to those of `onto`, by the option remap.
  recursive subroutine remap(self, onto, elements, values, remapped, options, stat, errmsg)
    class(covol_mesh), intent(in) :: self
    type(covol_mesh), intent(in) :: onto
    character(len=*), intent(in) :: elements
    real(real64), intent(in), contiguous, target :: values(:)
    real(real64), allocatable, intent(inout) :: remapped(:)
    type(covol_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    real(real64), allocatable, target :: found(:)
    integer(int32) :: status
    integer :: allocation

    allocate (found(merge(onto%triangle_count(), onto%vertex_count(), elements == "triangles")), stat=allocation)
    if (out_of_memory(allocation, stat, errmsg)) return
    status = covol_mesh_remap(self%handle, onto%handle, trim(elements)//c_null_char, size(values, kind=int64), &
                              address(values), options_handle(options), size(found, kind=int64), address(found))
    call finish(status, stat, errmsg)
    if (status == covol_ok) call move_alloc(found, remapped)
  end subroutine remap

  !> Rewrites ADCIRC's fort.13, or one of SCHISM's property gr3 files, for the mesh `onto`.
  recursive subroutine remap_file(self, onto, input, output, options, stat, errmsg)
    class(covol_mesh), intent(in) :: self
    type(covol_mesh), intent(in) :: onto
    character(len=*), intent(in) :: input, output
    type(covol_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg

    call finish(covol_mesh_remap_file(self%handle, onto%handle, trim(input)//c_null_char, trim(output)//c_null_char, &
                                      options_handle(options)), stat, errmsg)
  end subroutine remap_file

  !> Frees the mesh. Safe to repeat.
  recursive subroutine destroy(self)
    class(covol_mesh), intent(inout) :: self
    call covol_mesh_free(self%handle)
    self%handle = c_null_ptr
  end subroutine destroy

  !> The coordinate system: an EPSG code such as EPSG:32632, PROJ's notation, or nothing if it is not known.
  recursive subroutine get_crs(self, text, stat, errmsg)
    class(covol_mesh), intent(in) :: self
    character(len=:), allocatable, intent(inout) :: text
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    character(len=1), allocatable, target :: buffer(:)
    integer(int64), target :: needed
    type(c_ptr) :: location
    integer(int32) :: status

    status = covol_mesh_get_crs(self%handle, c_loc(needed), 0_int64, c_null_ptr)
    if (status == covol_ok) then
      allocate (buffer(needed))
      location = c_loc(buffer)
      status = covol_mesh_get_crs(self%handle, c_loc(needed), size(buffer, kind=int64), location)
      if (status == covol_ok) call from_c(location, text)
    end if
    call finish(status, stat, errmsg)
  end subroutine get_crs

end module covol_meshes
