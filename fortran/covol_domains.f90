!> The type `covol_domain`.
module covol_domains
  use, intrinsic :: iso_c_binding, only: c_associated, c_loc, c_null_char, c_null_ptr, c_ptr
  use, intrinsic :: iso_fortran_env, only: int32, int64, real64
  use covol_bathymetries, only: adopt_bathymetry => adopt, bathymetry_handle, covol_bathymetry
  use covol_c, only: covol_domain_copy, covol_options_hold_domain, &
    covol_bathymetry_read_for_domain, covol_domain_clip, covol_domain_read_land, covol_domain_remove_land, &
    covol_domain_add_constraint, covol_domain_add_fixed_points, covol_domain_add_passage, &
    covol_domain_add_region, covol_domain_add_ring, covol_domain_add_segments, covol_domain_check, &
    covol_domain_clean, covol_domain_create, covol_domain_create_from_bathymetry, covol_domain_free, &
    covol_domain_create_periodic, covol_domain_create_sphere, covol_domain_add_basin, &
    covol_domain_get_changes, covol_domain_get_region, covol_domain_get_segments, covol_domain_read, covol_ok, &
    covol_spacing_create_for_domain, covol_domain_add_line, covol_domain_add_lines, covol_domain_add_floodplain
  use covol_settings, only: covol_options, options_handle, own_options_handle
  use covol_spacings, only: adopt_spacing => adopt, covol_spacing, is_unset, spacing_handle
  use covol_support, only: address, base, c_lines, copy_optional, finish, misshapen, rows, out_of_memory
  implicit none
  private
  public :: covol_domain, domain_handle

  !> A region to be meshed. A new variable is an empty planar domain. Points are points(2, n).
  type :: covol_domain
    private
    type(c_ptr) :: handle = c_null_ptr
  contains
    procedure :: create, create_periodic, create_sphere, create_from_bathymetry
    procedure :: read => read_domain
    procedure :: add_ring, add_segments, add_basin, add_constraint, add_region, add_fixed_points, add_passage
    procedure :: add_line, add_lines, add_floodplain
    procedure :: read_land, remove_land, clip, read_bathymetry
    procedure :: check, clean, resolve_spacing
    procedure :: get_region, get_segments, get_changes
    procedure :: hold_in, copy, destroy
  end type covol_domain

contains

  recursive type(c_ptr) function domain_handle(domain)
    type(covol_domain), intent(in) :: domain
    domain_handle = domain%handle
  end function domain_handle

  !> Takes over a new handle if the call that made it succeeded.
  recursive subroutine adopt(self, status, handle, stat, errmsg)
    class(covol_domain), intent(inout) :: self
    integer(int32), intent(in) :: status
    type(c_ptr), intent(in) :: handle
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    call finish(status, stat, errmsg)
    if (status /= covol_ok) return
    call self%destroy()
    self%handle = handle
  end subroutine adopt

  !> An empty domain, planar unless the option coordinates is lonlat.
  recursive subroutine create(self, options, stat, errmsg)
    class(covol_domain), intent(inout) :: self
    type(covol_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(c_ptr) :: handle
    integer(int32) :: status

    handle = c_null_ptr
    status = covol_domain_create(options_handle(options), handle)
    call adopt(self, status, handle, stat, errmsg)
  end subroutine create

  !> The box from the origin to `extent`, with walls along each axis that does not repeat.
  recursive subroutine create_periodic(self, extent, repeats, stat, errmsg)
    class(covol_domain), intent(inout) :: self
    real(real64), intent(in) :: extent(2)
    logical, intent(in) :: repeats(2)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(c_ptr) :: handle
    integer(int32) :: flags(2), status

    handle = c_null_ptr
    flags = merge(1_int32, 0_int32, repeats)
    status = covol_domain_create_periodic(extent(1), extent(2), flags(1), flags(2), handle)
    call adopt(self, status, handle, stat, errmsg)
  end subroutine create_periodic

  !> A whole sphere. Spacings on it are in the unit of the radius.
  recursive subroutine create_sphere(self, radius, stat, errmsg)
    class(covol_domain), intent(inout) :: self
    real(real64), intent(in) :: radius
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(c_ptr) :: handle
    integer(int32) :: status

    handle = c_null_ptr
    status = covol_domain_create_sphere(radius, handle)
    call adopt(self, status, handle, stat, errmsg)
  end subroutine create_sphere

  !> What is below sea level. Its coast has the tag 1 and its open boundary the tag 2.
  recursive subroutine create_from_bathymetry(self, bathymetry, stat, errmsg)
    class(covol_domain), intent(inout) :: self
    type(covol_bathymetry), intent(in) :: bathymetry
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(c_ptr) :: handle
    integer(int32) :: status

    handle = c_null_ptr
    status = covol_domain_create_from_bathymetry(bathymetry_handle(bathymetry), handle)
    call adopt(self, status, handle, stat, errmsg)
  end subroutine create_from_bathymetry

  !> Reads an outline: JIGSAW .msh, GeoJSON or a shapefile.
  recursive subroutine read_domain(self, path, options, stat, errmsg)
    class(covol_domain), intent(inout) :: self
    character(len=*), intent(in) :: path
    type(covol_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(c_ptr) :: handle
    integer(int32) :: status

    handle = c_null_ptr
    status = covol_domain_read(trim(path)//c_null_char, options_handle(options), handle)
    call adopt(self, status, handle, stat, errmsg)
  end subroutine read_domain

  !> The sea of a region, less the land polygons of a file. The region is west, east, south, north.
  recursive subroutine read_land(self, path, region, options, stat, errmsg)
    class(covol_domain), intent(inout) :: self
    character(len=*), intent(in) :: path
    real(real64), intent(in), target :: region(4)
    type(covol_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(c_ptr) :: handle
    integer(int32) :: status

    handle = c_null_ptr
    status = covol_domain_read_land(trim(path)//c_null_char, c_loc(region), options_handle(options), handle)
    call adopt(self, status, handle, stat, errmsg)
  end subroutine read_land

  !> Takes the land polygons of a file out of the sea.
  recursive subroutine remove_land(self, path, options, stat, errmsg)
    class(covol_domain), intent(inout) :: self
    character(len=*), intent(in) :: path
    type(covol_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    call finish(covol_domain_remove_land(self%handle, trim(path)//c_null_char, options_handle(options)), stat, errmsg)
  end subroutine remove_land

  !> Keeps the sea within a region: west, east, south, north.
  recursive subroutine clip(self, region, options, stat, errmsg)
    class(covol_domain), intent(inout) :: self
    real(real64), intent(in), target :: region(4)
    type(covol_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    call finish(covol_domain_clip(self%handle, c_loc(region), options_handle(options)), stat, errmsg)
  end subroutine clip

  !> Reads grids of elevation over the domain, and in its coordinates. The finest holds.
  recursive subroutine read_bathymetry(self, paths, bathymetry, options, stat, errmsg)
    class(covol_domain), intent(in) :: self
    character(len=*), intent(in) :: paths(:)
    type(covol_bathymetry), intent(inout) :: bathymetry
    type(covol_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(c_ptr) :: handle
    integer(int32) :: status

    handle = c_null_ptr
    status = covol_bathymetry_read_for_domain(c_lines(paths), self%handle, options_handle(options), handle)
    call adopt_bathymetry(bathymetry, status, handle, stat, errmsg)
  end subroutine read_bathymetry

  !> Checks the shape of some points, and creates the handle on first use.
  recursive logical function is_ready(self, points, stat, errmsg)
    class(covol_domain), intent(inout) :: self
    real(real64), intent(in) :: points(:, :)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    is_ready = .not. misshapen("points", shape(points), [2, size(points, 2)], stat, errmsg)
    if (is_ready .and. .not. c_associated(self%handle)) call self%create(stat=stat, errmsg=errmsg)
  end function is_ready

  !> Adds a closed ring, with a tag for the segment after each point. Rings within rings are holes.
  recursive subroutine add_ring(self, points, tags, stat, errmsg)
    class(covol_domain), intent(inout) :: self
    real(real64), intent(in), contiguous, target :: points(:, :)
    integer(int32), intent(in), optional :: tags(:)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    integer(int32), allocatable, target :: own_tags(:)

    call copy_optional(tags, own_tags)
    if (.not. is_ready(self, points, stat, errmsg)) return
    if (present(tags)) then
      if (misshapen("tags", shape(tags), [size(points, 2)], stat, errmsg)) return
    end if
    call finish(covol_domain_add_ring(self%handle, rows(points), address(points), address(own_tags), &
                                      base), stat, errmsg)
  end subroutine add_ring

  !> Adds segments(2, m) of the outline, in any order and direction.
  recursive subroutine add_segments(self, points, segments, tags, stat, errmsg)
    class(covol_domain), intent(inout) :: self
    real(real64), intent(in), contiguous, target :: points(:, :)
    integer(int32), intent(in), contiguous, target :: segments(:, :)
    integer(int32), intent(in), optional :: tags(:)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    integer(int32), allocatable, target :: own_tags(:)

    call copy_optional(tags, own_tags)
    if (.not. is_ready(self, points, stat, errmsg)) return
    if (bad_segments(segments, tags, stat, errmsg)) return
    call finish(covol_domain_add_segments(self%handle, rows(points), address(points), rows(segments), &
                                          address(segments), address(own_tags), base), stat, errmsg)
  end subroutine add_segments

  !> Adds sea that its own segments enclose, and gives its triangles `tag`. Basins may share sides.
  recursive subroutine add_basin(self, points, segments, tag, tags, stat, errmsg)
    class(covol_domain), intent(inout) :: self
    real(real64), intent(in), contiguous, target :: points(:, :)
    integer(int32), intent(in), contiguous, target :: segments(:, :)
    integer(int32), intent(in) :: tag
    integer(int32), intent(in), optional :: tags(:)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    integer(int32), allocatable, target :: own_tags(:)

    call copy_optional(tags, own_tags)
    if (.not. is_ready(self, points, stat, errmsg)) return
    if (bad_segments(segments, tags, stat, errmsg)) return
    call finish(covol_domain_add_basin(self%handle, rows(points), address(points), rows(segments), &
                                       address(segments), tag, address(own_tags), base), stat, errmsg)
  end subroutine add_basin

  recursive logical function bad_segments(segments, tags, stat, errmsg)
    integer(int32), intent(in) :: segments(:, :)
    integer(int32), intent(in), optional :: tags(:)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    bad_segments = misshapen("segments", shape(segments), [2, size(segments, 2)], stat, errmsg)
    if (bad_segments .or. .not. present(tags)) return
    bad_segments = misshapen("tags", shape(tags), [size(segments, 2)], stat, errmsg)
  end function bad_segments

  !> Adds a line in the sea that edges of the mesh must follow.
  recursive subroutine add_constraint(self, points, tag, stat, errmsg)
    class(covol_domain), intent(inout) :: self
    real(real64), intent(in), contiguous, target :: points(:, :)
    integer(int32), intent(in) :: tag
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    if (.not. is_ready(self, points, stat, errmsg)) return
    call finish(covol_domain_add_constraint(self%handle, rows(points), address(points), tag, base), stat, errmsg)
  end subroutine add_constraint

  !> Gives a tag to the triangles inside a closed ring.
  recursive subroutine add_region(self, points, tag, stat, errmsg)
    class(covol_domain), intent(inout) :: self
    real(real64), intent(in), contiguous, target :: points(:, :)
    integer(int32), intent(in) :: tag
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    if (.not. is_ready(self, points, stat, errmsg)) return
    call finish(covol_domain_add_region(self%handle, rows(points), address(points), tag, base), stat, errmsg)
  end subroutine add_region

  !> Adds points that become pinned vertices of the mesh.
  recursive subroutine add_fixed_points(self, points, stat, errmsg)
    class(covol_domain), intent(inout) :: self
    real(real64), intent(in), contiguous, target :: points(:, :)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    if (.not. is_ready(self, points, stat, errmsg)) return
    call finish(covol_domain_add_fixed_points(self%handle, rows(points), address(points), base), stat, errmsg)
  end subroutine add_fixed_points

  !> Marks a path that cleaning keeps open. It is dug through any land.
  recursive subroutine add_passage(self, points, stat, errmsg)
    class(covol_domain), intent(inout) :: self
    real(real64), intent(in), contiguous, target :: points(:, :)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    if (.not. is_ready(self, points, stat, errmsg)) return
    call finish(covol_domain_add_passage(self%handle, rows(points), address(points), base), stat, errmsg)
  end subroutine add_passage

  !> Adds a "constraint", "passage", "blockage" or "levee". level is a passage's least depth or a levee's height.
  recursive subroutine add_line(self, role, points, tag, level, stat, errmsg)
    class(covol_domain), intent(inout) :: self
    character(len=*), intent(in) :: role
    real(real64), intent(in), contiguous, target :: points(:, :)
    integer(int32), intent(in), optional :: tag
    real(real64), intent(in), optional, target :: level
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    integer(int32) :: own_tag
    type(c_ptr) :: own_level

    if (.not. is_ready(self, points, stat, errmsg)) return
    own_tag = 0
    own_level = c_null_ptr
    if (present(tag)) own_tag = tag
    if (present(level)) own_level = c_loc(level)
    call finish(covol_domain_add_line(self%handle, trim(role)//c_null_char, rows(points), address(points), own_tag, &
                                      own_level, base), stat, errmsg)
  end subroutine add_line

  !> Adds the features of a GeoJSON file or a shapefile, each by its attribute role.
  recursive subroutine add_lines(self, path, options, stat, errmsg)
    class(covol_domain), intent(inout) :: self
    character(len=*), intent(in) :: path
    type(covol_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    call finish(covol_domain_add_lines(self%handle, trim(path)//c_null_char, options_handle(options)), stat, errmsg)
  end subroutine add_lines

  !> Gives back to the sea the land that was taken out of it, as far as that is below the bathymetry's floodplain.
  recursive subroutine add_floodplain(self, bathymetry, options, stat, errmsg)
    class(covol_domain), intent(inout) :: self
    type(covol_bathymetry), intent(in) :: bathymetry
    type(covol_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    call finish(covol_domain_add_floodplain(self%handle, bathymetry_handle(bathymetry), options_handle(options)), &
                stat, errmsg)
  end subroutine add_floodplain

  !> Checks that the outline is closed, does not cross itself and holds some sea.
  recursive subroutine check(self, options, stat, errmsg)
    class(covol_domain), intent(in) :: self
    type(covol_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    call finish(covol_domain_check(self%handle, options_handle(options)), stat, errmsg)
  end subroutine check

  !> Cleans the coast at the scale of a spacing.
  recursive subroutine clean(self, spacing, options, stat, errmsg)
    class(covol_domain), intent(inout) :: self
    type(covol_spacing), intent(in), optional :: spacing
    type(covol_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    if (is_unset(spacing, stat, errmsg)) return
    call finish(covol_domain_clean(self%handle, spacing_handle(spacing), options_handle(options)), stat, errmsg)
  end subroutine clean

  !> The spacing that a mesh of the domain follows, given this `spacing` and these options.
  recursive subroutine resolve_spacing(self, effective, spacing, options, stat, errmsg)
    class(covol_domain), intent(in) :: self
    type(covol_spacing), intent(inout) :: effective
    type(covol_spacing), intent(in), optional :: spacing
    type(covol_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(c_ptr) :: handle
    integer(int32) :: status

    if (is_unset(spacing, stat, errmsg)) return
    handle = c_null_ptr
    status = covol_spacing_create_for_domain(self%handle, spacing_handle(spacing), options_handle(options), handle)
    call adopt_spacing(effective, status, handle, stat, errmsg)
  end subroutine resolve_spacing

  !> The outline's extent: west, east, south, north.
  recursive subroutine get_region(self, region, stat, errmsg)
    class(covol_domain), intent(in) :: self
    real(real64), intent(inout), target :: region(4)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    call finish(covol_domain_get_region(self%handle, c_loc(region)), stat, errmsg)
  end subroutine get_region

  !> The outline and the constraints, as cleaned if it is: x, y, x, y in each column of `ends`.
  recursive subroutine get_segments(self, ends, tags, stat, errmsg)
    class(covol_domain), intent(in) :: self
    real(real64), allocatable, target, intent(inout) :: ends(:, :)
    integer(int32), allocatable, target, intent(inout) :: tags(:)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    integer(int64), target :: items
    integer(int32) :: status
    integer :: allocation

    status = covol_domain_get_segments(self%handle, c_loc(items), 0_int64, c_null_ptr, c_null_ptr)
    if (status == covol_ok) then
      if (allocated(ends)) deallocate (ends)
      if (allocated(tags)) deallocate (tags)
      allocate (ends(4, items), stat=allocation)
      if (allocation == 0) allocate (tags(items), stat=allocation)
      if (out_of_memory(allocation, stat, errmsg)) return
      status = covol_domain_get_segments(self%handle, c_loc(items), rows(ends), address(ends), address(tags))
    end if
    call finish(status, stat, errmsg)
  end subroutine get_segments

  !> What `clean` changed: where, and which covol_change_* each is.
  recursive subroutine get_changes(self, positions, kinds, stat, errmsg)
    class(covol_domain), intent(in) :: self
    real(real64), allocatable, target, intent(inout) :: positions(:, :)
    integer(int32), allocatable, target, intent(inout) :: kinds(:)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    integer(int64), target :: items
    integer(int32) :: status
    integer :: allocation

    status = covol_domain_get_changes(self%handle, c_loc(items), 0_int64, c_null_ptr, c_null_ptr)
    if (status == covol_ok) then
      if (allocated(positions)) deallocate (positions)
      if (allocated(kinds)) deallocate (kinds)
      allocate (positions(2, items), stat=allocation)
      if (allocation == 0) allocate (kinds(items), stat=allocation)
      if (out_of_memory(allocation, stat, errmsg)) return
      status = covol_domain_get_changes(self%handle, c_loc(items), rows(positions), address(positions), address(kinds))
    end if
    call finish(status, stat, errmsg)
  end subroutine get_changes

  !> Becomes an independent copy of `source`. Assignment would only share the domain.
  recursive subroutine copy(self, source, stat, errmsg)
    class(covol_domain), intent(inout) :: self
    type(covol_domain), intent(in) :: source
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(c_ptr) :: handle
    integer(int32) :: status

    handle = c_null_ptr
    status = covol_domain_copy(source%handle, handle)
    call adopt(self, status, handle, stat, errmsg)
  end subroutine copy

  !> Frees the domain. Safe to repeat.
  recursive subroutine destroy(self)
    class(covol_domain), intent(inout) :: self
    call covol_domain_free(self%handle)
    self%handle = c_null_ptr
  end subroutine destroy

  !> Has `options` keep a copy under a name, which calls with them take for the path of a file.
  recursive subroutine hold_in(self, options, name, stat, errmsg)
    class(covol_domain), intent(in) :: self
    type(covol_options), intent(inout) :: options
    character(len=*), intent(in) :: name
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    call finish(covol_options_hold_domain(own_options_handle(options), trim(name)//c_null_char, self%handle), &
                stat, errmsg)
  end subroutine hold_in

end module covol_domains
