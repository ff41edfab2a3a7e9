!> The type `covol_mesh`.
module covol_meshes
  use, intrinsic :: iso_c_binding, only: c_associated, c_null_char, c_null_ptr, c_ptr
  use, intrinsic :: iso_fortran_env, only: int8, int32, int64, real64
  use covol_bathymetries, only: bathymetry_handle, covol_bathymetry
  use covol_c, only: covol_error_argument, covol_mesh_check, covol_mesh_copy, covol_mesh_create, &
    covol_mesh_create_icosahedron, covol_mesh_cut, covol_mesh_generate, covol_mesh_generate_from_bathymetry, &
    covol_mesh_generate_unoptimised, covol_mesh_optimise, covol_mesh_optimise_within, covol_mesh_plot, &
    covol_mesh_read, covol_mesh_refine, covol_mesh_remap, covol_mesh_remap_file, covol_mesh_run_jigsaw, &
    covol_mesh_sample_depths, covol_mesh_sample_depths_with, covol_mesh_set_depths, covol_mesh_set_field, &
    covol_mesh_set_pinned, covol_mesh_set_vertex_tags, covol_mesh_set_weights, covol_mesh_triangulate, &
    covol_mesh_write, covol_mesh_mark_land, covol_mesh_run, covol_mesh_unpack, covol_ok
  use covol_domains, only: covol_domain, domain_handle
  use covol_mesh_queries, only: adopt, mesh_handle, mesh_queries
  use covol_settings, only: covol_options, options_handle
  use covol_spacings, only: covol_spacing, is_unset, spacing_handle
  use covol_support, only: address, base, c_lines, copy_optional, fail, finish, misshapen, optional_reals, &
    out_of_memory, rows
  implicit none
  private
  public :: covol_mesh, mesh_handle, bad_mask, bad_sites

  !> A regular triangulation of weighted points, and with it their power diagram.
  type, extends(mesh_queries) :: covol_mesh
  contains
    procedure :: create, create_icosahedron, triangulate, copy, cut
    procedure :: generate, generate_from_bathymetry, generate_unoptimised, run, run_jigsaw
    procedure :: unpack => unpack_mesh
    procedure :: read => read_mesh
    procedure :: write => write_mesh
    procedure :: set_vertex_tags, set_pinned, set_weights, set_depths, sample_depths, mark_land
    procedure :: optimise, refine, check, plot
    procedure :: set_field, remap, remap_file
  end type covol_mesh

contains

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

  !> Does what the program's command does. Each of `inputs` is a flag that is no option, as in "spacing=5km".
  !> `within` may give that input for each vertex.
  recursive subroutine run(self, command, inputs, within, options, stat, errmsg)
    class(covol_mesh), intent(inout) :: self
    character(len=*), intent(in) :: command, inputs(:)
    logical, intent(in), optional :: within(:)
    type(covol_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    integer(int32), allocatable, target :: flags(:)
    type(c_ptr) :: handle
    integer(int32) :: status

    allocate (flags(0))
    if (present(within)) then
      ! C would take an empty one for none.
      if (misshapen("within", shape(within), [max(size(within), 1)], stat, errmsg)) return
      flags = merge(1, 0, within)
    end if
    handle = c_null_ptr
    status = covol_mesh_run(trim(command)//c_null_char, c_lines(inputs), size(flags, kind=int64), address(flags), &
                            options_handle(options), handle)
    call adopt(self, status, handle, stat, errmsg)
  end subroutine run

  !> The mesh that `pack` gave these bytes for. Damaged ones are refused.
  recursive subroutine unpack_mesh(self, bytes, options, stat, errmsg)
    class(covol_mesh), intent(inout) :: self
    integer(int8), intent(in), contiguous, target :: bytes(:)
    type(covol_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(c_ptr) :: handle
    integer(int32) :: status

    handle = c_null_ptr
    status = covol_mesh_unpack(size(bytes, kind=int64), address(bytes), options_handle(options), handle)
    call adopt(self, status, handle, stat, errmsg)
  end subroutine unpack_mesh

  !> Becomes an independent copy of `source`. Assignment would only share the mesh.
  recursive subroutine copy(self, source, stat, errmsg)
    class(covol_mesh), intent(inout) :: self
    type(covol_mesh), intent(in) :: source
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(c_ptr) :: handle
    integer(int32) :: status

    handle = c_null_ptr
    status = covol_mesh_copy(mesh_handle(source), handle)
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
    call finish(covol_mesh_write(mesh_handle(self), trim(path)//c_null_char, options_handle(options)), stat, errmsg)
  end subroutine write_mesh

  !> Draws the mesh as the extension says: .png, .svg, or .vtu for ParaView.
  recursive subroutine plot(self, path, options, stat, errmsg)
    class(covol_mesh), intent(in) :: self
    character(len=*), intent(in) :: path
    type(covol_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    call finish(covol_mesh_plot(mesh_handle(self), trim(path)//c_null_char, options_handle(options)), stat, errmsg)
  end subroutine plot

  !> Gives each vertex a tag.
  recursive subroutine set_vertex_tags(self, tags, stat, errmsg)
    class(covol_mesh), intent(inout) :: self
    integer(int32), intent(in), contiguous, target :: tags(:)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    call finish(covol_mesh_set_vertex_tags(mesh_handle(self), size(tags, kind=int64), address(tags)), stat, errmsg)
  end subroutine set_vertex_tags

  !> Gives each vertex a depth in metres, positive down. Optimising interpolates them.
  recursive subroutine set_depths(self, depths, stat, errmsg)
    class(covol_mesh), intent(inout) :: self
    real(real64), intent(in), contiguous, target :: depths(:)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    call finish(covol_mesh_set_depths(mesh_handle(self), size(depths, kind=int64), address(depths)), stat, errmsg)
  end subroutine set_depths

  !> Gives each vertex the mean depth of a bathymetry over the wet part of its cell.
  recursive subroutine sample_depths(self, bathymetry, stat, errmsg, options)
    class(covol_mesh), intent(inout) :: self
    type(covol_bathymetry), intent(in) :: bathymetry
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(covol_options), intent(in), optional :: options

    if (present(options)) then
      call finish(covol_mesh_sample_depths_with(mesh_handle(self), bathymetry_handle(bathymetry), &
                                                options_handle(options)), stat, errmsg)
    else
      call finish(covol_mesh_sample_depths(mesh_handle(self), bathymetry_handle(bathymetry)), stat, errmsg)
    end if
  end subroutine sample_depths

  !> Marks the cells that are not in a sea as land, which grids then leave out, or with the option cull keep alone.
  recursive subroutine mark_land(self, sea, options, stat, errmsg)
    class(covol_mesh), intent(inout) :: self
    type(covol_domain), intent(in) :: sea
    type(covol_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    call finish(covol_mesh_mark_land(mesh_handle(self), domain_handle(sea), options_handle(options)), stat, errmsg)
  end subroutine mark_land

  !> Pins these vertices and no others. The optimiser neither moves nor removes them.
  recursive subroutine set_pinned(self, vertices, stat, errmsg)
    class(covol_mesh), intent(inout) :: self
    integer(int32), intent(in), contiguous, target :: vertices(:)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    call finish(covol_mesh_set_pinned(mesh_handle(self), size(vertices, kind=int64), address(vertices), base), &
                stat, errmsg)
  end subroutine set_pinned

  !> Gives each vertex a new weight. Edges that are then not regular are flipped, unless the option flip is no.
  recursive subroutine set_weights(self, weights, options, stat, errmsg)
    class(covol_mesh), intent(inout) :: self
    real(real64), intent(in), contiguous, target :: weights(:)
    type(covol_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    call finish(covol_mesh_set_weights(mesh_handle(self), size(weights, kind=int64), address(weights), base, &
                                       options_handle(options)), stat, errmsg)
  end subroutine set_weights

  !> Whether an optional mask lacks an entry for each vertex. If not, `flags` has it for C, or is empty.
  recursive logical function bad_mask(mesh, name, mask, flags, stat, errmsg)
    class(covol_mesh), intent(in) :: mesh
    character(len=*), intent(in) :: name
    logical, intent(in), optional :: mask(:)
    integer(int32), allocatable, intent(out) :: flags(:)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg

    allocate (flags(0))
    bad_mask = .false.
    if (present(mask)) bad_mask = misshapen(name, shape(mask), [mesh%vertex_count()], stat, errmsg)
    if (present(mask) .and. .not. bad_mask) flags = merge(1, 0, mask)
  end function bad_mask

  !> Whether a coast or a bathymetry is present but was never made. If not, their handles, or NULL.
  recursive logical function bad_sources(coast, bathymetry, handles, stat, errmsg)
    type(covol_domain), intent(in), optional :: coast
    type(covol_bathymetry), intent(in), optional :: bathymetry
    type(c_ptr), intent(out) :: handles(2)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    character(len=:), allocatable :: name

    handles = c_null_ptr
    if (present(coast)) handles(1) = domain_handle(coast)
    if (present(bathymetry)) handles(2) = bathymetry_handle(bathymetry)
    if (present(bathymetry) .and. .not. c_associated(handles(2))) name = "bathymetry"
    if (present(coast) .and. .not. c_associated(handles(1))) name = "coast"
    bad_sources = allocated(name)
    if (bad_sources) call fail(covol_error_argument, name, name//" is empty; create or read it first", stat, errmsg)
  end function bad_sources

  !> Improves the mesh towards `spacing`, or at its present sizes without one. With `within` only that region and
  !> a few rings change, and the vertices that do may take their depths from a `bathymetry`.
  recursive subroutine optimise(self, spacing, options, stat, errmsg, within, bathymetry)
    class(covol_mesh), intent(inout) :: self
    type(covol_spacing), intent(in), optional :: spacing
    type(covol_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    logical, intent(in), optional :: within(:)
    type(covol_bathymetry), intent(in), optional :: bathymetry
    integer(int32), allocatable, target :: flags(:)
    type(c_ptr) :: sources(2)

    if (is_unset(spacing, stat, errmsg)) return
    if (.not. (present(within) .or. present(bathymetry))) then
      call finish(covol_mesh_optimise(mesh_handle(self), spacing_handle(spacing), options_handle(options)), &
                  stat, errmsg)
      return
    end if
    if (bad_mask(self, "within", within, flags, stat, errmsg)) return
    if (bad_sources(bathymetry=bathymetry, handles=sources, stat=stat, errmsg=errmsg)) return
    call finish(covol_mesh_optimise_within(mesh_handle(self), spacing_handle(spacing), size(flags, kind=int64), &
                                           address(flags), sources(2), options_handle(options)), stat, errmsg)
  end subroutine optimise

  !> Makes the mesh finer where `spacing` asks for that, and keeps the rest bit for bit. New vertices follow the
  !> true `coast`, and take their depths from a `bathymetry`.
  recursive subroutine refine(self, spacing, within, coast, bathymetry, options, stat, errmsg)
    class(covol_mesh), intent(inout) :: self
    type(covol_spacing), intent(in) :: spacing
    logical, intent(in), optional :: within(:)
    type(covol_domain), intent(in), optional :: coast
    type(covol_bathymetry), intent(in), optional :: bathymetry
    type(covol_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    integer(int32), allocatable, target :: flags(:)
    type(c_ptr) :: sources(2)

    if (bad_mask(self, "within", within, flags, stat, errmsg)) return
    if (bad_sources(coast, bathymetry, sources, stat, errmsg)) return
    call finish(covol_mesh_refine(mesh_handle(self), spacing_handle(spacing), size(flags, kind=int64), &
                                  address(flags), sources(1), sources(2), options_handle(options)), stat, errmsg)
  end subroutine refine

  !> Becomes the triangles of `parent` that have a corner `within`, with the cut as an open boundary.
  recursive subroutine cut(self, parent, within, options, stat, errmsg)
    class(covol_mesh), intent(inout) :: self
    type(covol_mesh), intent(in) :: parent
    logical, intent(in) :: within(:)
    type(covol_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    integer(int32), allocatable, target :: flags(:)
    type(c_ptr) :: handle
    integer(int32) :: status

    if (bad_mask(parent, "within", within, flags, stat, errmsg)) return
    handle = c_null_ptr
    status = covol_mesh_cut(mesh_handle(parent), size(flags, kind=int64), address(flags), options_handle(options), &
                            handle)
    call adopt(self, status, handle, stat, errmsg)
  end subroutine cut

  !> Verifies with exact arithmetic that the mesh is a valid regular triangulation.
  recursive subroutine check(self, stat, errmsg)
    class(covol_mesh), intent(in) :: self
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    call finish(covol_mesh_check(mesh_handle(self)), stat, errmsg)
  end subroutine check

  !> Gives the mesh a field on its "vertices" or "triangles". Optimising carries it, and `get` gives it back.
  recursive subroutine set_field(self, name, elements, values, stat, errmsg)
    class(covol_mesh), intent(inout) :: self
    character(len=*), intent(in) :: name, elements
    real(real64), intent(in), contiguous, target :: values(:)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg

    call finish(covol_mesh_set_field(mesh_handle(self), trim(name)//c_null_char, trim(elements)//c_null_char, &
                                     size(values, kind=int64), address(values)), stat, errmsg)
  end subroutine set_field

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
    status = covol_mesh_remap(mesh_handle(self), mesh_handle(onto), trim(elements)//c_null_char, &
                              size(values, kind=int64), address(values), options_handle(options), &
                              size(found, kind=int64), address(found))
    call finish(status, stat, errmsg)
    if (status == covol_ok) call move_alloc(found, remapped)
  end subroutine remap

  !> Rewrites ADCIRC's fort.13, one of SCHISM's property gr3 files, or an MPAS file of fields, for the mesh `onto`.
  recursive subroutine remap_file(self, onto, input, output, options, stat, errmsg)
    class(covol_mesh), intent(in) :: self
    type(covol_mesh), intent(in) :: onto
    character(len=*), intent(in) :: input, output
    type(covol_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg

    call finish(covol_mesh_remap_file(mesh_handle(self), mesh_handle(onto), trim(input)//c_null_char, &
                                      trim(output)//c_null_char, options_handle(options)), stat, errmsg)
  end subroutine remap_file

end module covol_meshes
