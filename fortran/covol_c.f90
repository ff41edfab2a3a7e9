!> The bind(C) layer: covol.h, declaration for declaration. Programs use the module `covol`.
!> C strings can only be assumed-size arrays in Fortran 2008.
! allow(assumed-size)
module covol_c
  use, intrinsic :: iso_c_binding, only: c_char, c_double, c_funptr, c_int32_t, c_int64_t, c_ptr
  implicit none
  public
  private :: c_char, c_double, c_funptr, c_int32_t, c_int64_t, c_ptr

  ! generated
  integer, parameter :: covol_verdict_met = 0
  integer, parameter :: covol_verdict_doubtful = 1
  integer, parameter :: covol_verdict_failed = 2
  integer, parameter :: covol_change_islet_dropped = 1
  integer, parameter :: covol_change_inlet_closed = 2
  integer, parameter :: covol_change_pond_dropped = 3
  integer, parameter :: covol_change_strait_widened = 4
  integer, parameter :: covol_change_spit_thickened = 5
  integer, parameter :: covol_change_pinch_closed = 6
  integer, parameter :: covol_change_passage_opened = 7
  integer, parameter :: covol_change_line_moved = 8
  integer, parameter :: covol_change_lines_merged = 9
  integer, parameter :: covol_change_line_dropped = 10
  integer, parameter :: covol_change_point_moved = 11
  integer, parameter :: covol_ok = 0
  integer, parameter :: covol_error_argument = 1
  integer, parameter :: covol_error_mesh = 2
  integer, parameter :: covol_error_spacing = 3
  integer, parameter :: covol_error_option = 4
  integer, parameter :: covol_error_io = 5
  integer, parameter :: covol_error_format = 6
  integer, parameter :: covol_error_unsupported = 7
  integer, parameter :: covol_error_too_large = 8
  integer, parameter :: covol_error_cancelled = 9
  integer, parameter :: covol_error_internal = 10
  integer, parameter :: covol_error_domain = 11
  integer, parameter :: covol_error_out_of_memory = 12
  integer, parameter :: covol_the_error = -1

  interface
    integer(c_int32_t) function covol_bathymetry_create( &
        x_count, x, y_count, y, elevation, &
        options, bathymetry) bind(c)
      import :: c_int32_t, c_int64_t, c_ptr
      implicit none
      integer(c_int64_t), value :: x_count
      type(c_ptr), value :: x
      integer(c_int64_t), value :: y_count
      type(c_ptr), value :: y
      type(c_ptr), value :: elevation
      type(c_ptr), value :: options
      type(c_ptr), intent(inout) :: bathymetry
    end function covol_bathymetry_create

    integer(c_int32_t) function covol_bathymetry_read( &
        path, region, options, bathymetry) bind(c)
      import :: c_char, c_int32_t, c_ptr
      implicit none
      character(kind=c_char, len=1), intent(in) :: path(*)
      type(c_ptr), value :: region
      type(c_ptr), value :: options
      type(c_ptr), intent(inout) :: bathymetry
    end function covol_bathymetry_read

    integer(c_int32_t) function covol_bathymetry_read_several( &
        paths, region, options, bathymetry) bind(c)
      import :: c_char, c_int32_t, c_ptr
      implicit none
      character(kind=c_char, len=1), intent(in) :: paths(*)
      type(c_ptr), value :: region
      type(c_ptr), value :: options
      type(c_ptr), intent(inout) :: bathymetry
    end function covol_bathymetry_read_several

    integer(c_int32_t) function covol_bathymetry_read_for_domain( &
        paths, domain, options, bathymetry) bind(c)
      import :: c_char, c_int32_t, c_ptr
      implicit none
      character(kind=c_char, len=1), intent(in) :: paths(*)
      type(c_ptr), value :: domain
      type(c_ptr), value :: options
      type(c_ptr), intent(inout) :: bathymetry
    end function covol_bathymetry_read_for_domain

    integer(c_int32_t) function covol_bathymetry_copy(bathymetry, copy) bind(c)
      import :: c_int32_t, c_ptr
      implicit none
      type(c_ptr), value :: bathymetry
      type(c_ptr), intent(inout) :: copy
    end function covol_bathymetry_copy

    subroutine covol_bathymetry_free(bathymetry) bind(c)
      import :: c_ptr
      implicit none
      type(c_ptr), value :: bathymetry
    end subroutine covol_bathymetry_free

    integer(c_int32_t) function covol_checklist_create( &
        mesh, options, checklist) bind(c)
      import :: c_int32_t, c_ptr
      implicit none
      type(c_ptr), value :: mesh
      type(c_ptr), value :: options
      type(c_ptr), intent(inout) :: checklist
    end function covol_checklist_create

    integer(c_int32_t) function covol_checklist_copy(checklist, copy) bind(c)
      import :: c_int32_t, c_ptr
      implicit none
      type(c_ptr), value :: checklist
      type(c_ptr), intent(inout) :: copy
    end function covol_checklist_copy

    subroutine covol_checklist_free(checklist) bind(c)
      import :: c_ptr
      implicit none
      type(c_ptr), value :: checklist
    end subroutine covol_checklist_free

    integer(c_int32_t) function covol_checklist_get_verdict(checklist, verdict) bind(c)
      import :: c_int32_t, c_ptr
      implicit none
      type(c_ptr), value :: checklist
      type(c_ptr), value :: verdict
    end function covol_checklist_get_verdict

    integer(c_int32_t) function covol_checklist_get_requirement( &
        checklist, name, verdict, figure, limit, &
        position) bind(c)
      import :: c_char, c_int32_t, c_ptr
      implicit none
      type(c_ptr), value :: checklist
      character(kind=c_char, len=1), intent(in) :: name(*)
      type(c_ptr), value :: verdict
      type(c_ptr), value :: figure
      type(c_ptr), value :: limit
      type(c_ptr), value :: position
    end function covol_checklist_get_requirement

    integer(c_int32_t) function covol_checklist_get_time_step( &
        checklist, base, seconds, ends) bind(c)
      import :: c_int32_t, c_ptr
      implicit none
      type(c_ptr), value :: checklist
      integer(c_int32_t), value :: base
      type(c_ptr), value :: seconds
      type(c_ptr), value :: ends
    end function covol_checklist_get_time_step

    integer(c_int32_t) function covol_checklist_get_text( &
        checklist, format, base, needed, length, &
        buffer) bind(c)
      import :: c_char, c_int32_t, c_int64_t, c_ptr
      implicit none
      type(c_ptr), value :: checklist
      character(kind=c_char, len=1), intent(in) :: format(*)
      integer(c_int32_t), value :: base
      type(c_ptr), value :: needed
      integer(c_int64_t), value :: length
      type(c_ptr), value :: buffer
    end function covol_checklist_get_text

    integer(c_int32_t) function covol_diagram_create( &
        domain, count, dimensions, points, weights, &
        base, options, diagram) bind(c)
      import :: c_int32_t, c_int64_t, c_ptr
      implicit none
      type(c_ptr), value :: domain
      integer(c_int64_t), value :: count
      integer(c_int32_t), value :: dimensions
      type(c_ptr), value :: points
      type(c_ptr), value :: weights
      integer(c_int32_t), value :: base
      type(c_ptr), value :: options
      type(c_ptr), intent(inout) :: diagram
    end function covol_diagram_create

    integer(c_int32_t) function covol_diagram_create_with_areas( &
        source, count, areas, options, diagram) bind(c)
      import :: c_int32_t, c_int64_t, c_ptr
      implicit none
      type(c_ptr), value :: source
      integer(c_int64_t), value :: count
      type(c_ptr), value :: areas
      type(c_ptr), value :: options
      type(c_ptr), intent(inout) :: diagram
    end function covol_diagram_create_with_areas

    integer(c_int32_t) function covol_diagram_copy(diagram, copy) bind(c)
      import :: c_int32_t, c_ptr
      implicit none
      type(c_ptr), value :: diagram
      type(c_ptr), intent(inout) :: copy
    end function covol_diagram_copy

    subroutine covol_diagram_free(diagram) bind(c)
      import :: c_ptr
      implicit none
      type(c_ptr), value :: diagram
    end subroutine covol_diagram_free

    integer(c_int32_t) function covol_diagram_get_shape( &
        diagram, name, rows, columns) bind(c)
      import :: c_char, c_int32_t, c_ptr
      implicit none
      type(c_ptr), value :: diagram
      character(kind=c_char, len=1), intent(in) :: name(*)
      type(c_ptr), value :: rows
      type(c_ptr), value :: columns
    end function covol_diagram_get_shape

    integer(c_int32_t) function covol_diagram_get_reals( &
        diagram, name, length, values) bind(c)
      import :: c_char, c_int32_t, c_int64_t, c_ptr
      implicit none
      type(c_ptr), value :: diagram
      character(kind=c_char, len=1), intent(in) :: name(*)
      integer(c_int64_t), value :: length
      type(c_ptr), value :: values
    end function covol_diagram_get_reals

    integer(c_int32_t) function covol_diagram_get_ints( &
        diagram, name, base, length, values) bind(c)
      import :: c_char, c_int32_t, c_int64_t, c_ptr
      implicit none
      type(c_ptr), value :: diagram
      character(kind=c_char, len=1), intent(in) :: name(*)
      integer(c_int32_t), value :: base
      integer(c_int64_t), value :: length
      type(c_ptr), value :: values
    end function covol_diagram_get_ints

    integer(c_int32_t) function covol_diagram_write( &
        diagram, path, options) bind(c)
      import :: c_char, c_int32_t, c_ptr
      implicit none
      type(c_ptr), value :: diagram
      character(kind=c_char, len=1), intent(in) :: path(*)
      type(c_ptr), value :: options
    end function covol_diagram_write

    integer(c_int32_t) function covol_diagram_plot( &
        diagram, path, options) bind(c)
      import :: c_char, c_int32_t, c_ptr
      implicit none
      type(c_ptr), value :: diagram
      character(kind=c_char, len=1), intent(in) :: path(*)
      type(c_ptr), value :: options
    end function covol_diagram_plot

    integer(c_int32_t) function covol_domain_create(options, domain) bind(c)
      import :: c_int32_t, c_ptr
      implicit none
      type(c_ptr), value :: options
      type(c_ptr), intent(inout) :: domain
    end function covol_domain_create

    integer(c_int32_t) function covol_domain_create_periodic( &
        width, height, repeats_x, repeats_y, domain) bind(c)
      import :: c_double, c_int32_t, c_ptr
      implicit none
      real(c_double), value :: width
      real(c_double), value :: height
      integer(c_int32_t), value :: repeats_x
      integer(c_int32_t), value :: repeats_y
      type(c_ptr), intent(inout) :: domain
    end function covol_domain_create_periodic

    integer(c_int32_t) function covol_domain_create_sphere(radius, domain) bind(c)
      import :: c_double, c_int32_t, c_ptr
      implicit none
      real(c_double), value :: radius
      type(c_ptr), intent(inout) :: domain
    end function covol_domain_create_sphere

    integer(c_int32_t) function covol_domain_create_from_bathymetry(bathymetry, domain) bind(c)
      import :: c_int32_t, c_ptr
      implicit none
      type(c_ptr), value :: bathymetry
      type(c_ptr), intent(inout) :: domain
    end function covol_domain_create_from_bathymetry

    integer(c_int32_t) function covol_domain_read( &
        path, options, domain) bind(c)
      import :: c_char, c_int32_t, c_ptr
      implicit none
      character(kind=c_char, len=1), intent(in) :: path(*)
      type(c_ptr), value :: options
      type(c_ptr), intent(inout) :: domain
    end function covol_domain_read

    integer(c_int32_t) function covol_domain_read_land( &
        path, region, options, domain) bind(c)
      import :: c_char, c_int32_t, c_ptr
      implicit none
      character(kind=c_char, len=1), intent(in) :: path(*)
      type(c_ptr), value :: region
      type(c_ptr), value :: options
      type(c_ptr), intent(inout) :: domain
    end function covol_domain_read_land

    integer(c_int32_t) function covol_domain_remove_land( &
        domain, path, options) bind(c)
      import :: c_char, c_int32_t, c_ptr
      implicit none
      type(c_ptr), value :: domain
      character(kind=c_char, len=1), intent(in) :: path(*)
      type(c_ptr), value :: options
    end function covol_domain_remove_land

    integer(c_int32_t) function covol_domain_clip( &
        domain, region, options) bind(c)
      import :: c_int32_t, c_ptr
      implicit none
      type(c_ptr), value :: domain
      type(c_ptr), value :: region
      type(c_ptr), value :: options
    end function covol_domain_clip

    integer(c_int32_t) function covol_domain_copy(domain, copy) bind(c)
      import :: c_int32_t, c_ptr
      implicit none
      type(c_ptr), value :: domain
      type(c_ptr), intent(inout) :: copy
    end function covol_domain_copy

    subroutine covol_domain_free(domain) bind(c)
      import :: c_ptr
      implicit none
      type(c_ptr), value :: domain
    end subroutine covol_domain_free

    integer(c_int32_t) function covol_domain_add_ring( &
        domain, count, points, tags, base) bind(c)
      import :: c_int32_t, c_int64_t, c_ptr
      implicit none
      type(c_ptr), value :: domain
      integer(c_int64_t), value :: count
      type(c_ptr), value :: points
      type(c_ptr), value :: tags
      integer(c_int32_t), value :: base
    end function covol_domain_add_ring

    integer(c_int32_t) function covol_domain_add_segments( &
        domain, count, points, segment_count, segments, &
        tags, base) bind(c)
      import :: c_int32_t, c_int64_t, c_ptr
      implicit none
      type(c_ptr), value :: domain
      integer(c_int64_t), value :: count
      type(c_ptr), value :: points
      integer(c_int64_t), value :: segment_count
      type(c_ptr), value :: segments
      type(c_ptr), value :: tags
      integer(c_int32_t), value :: base
    end function covol_domain_add_segments

    integer(c_int32_t) function covol_domain_add_basin( &
        domain, count, points, segment_count, segments, &
        tag, tags, base) bind(c)
      import :: c_int32_t, c_int64_t, c_ptr
      implicit none
      type(c_ptr), value :: domain
      integer(c_int64_t), value :: count
      type(c_ptr), value :: points
      integer(c_int64_t), value :: segment_count
      type(c_ptr), value :: segments
      integer(c_int32_t), value :: tag
      type(c_ptr), value :: tags
      integer(c_int32_t), value :: base
    end function covol_domain_add_basin

    integer(c_int32_t) function covol_domain_add_constraint( &
        domain, count, points, tag, base) bind(c)
      import :: c_int32_t, c_int64_t, c_ptr
      implicit none
      type(c_ptr), value :: domain
      integer(c_int64_t), value :: count
      type(c_ptr), value :: points
      integer(c_int32_t), value :: tag
      integer(c_int32_t), value :: base
    end function covol_domain_add_constraint

    integer(c_int32_t) function covol_domain_add_region( &
        domain, count, points, tag, base) bind(c)
      import :: c_int32_t, c_int64_t, c_ptr
      implicit none
      type(c_ptr), value :: domain
      integer(c_int64_t), value :: count
      type(c_ptr), value :: points
      integer(c_int32_t), value :: tag
      integer(c_int32_t), value :: base
    end function covol_domain_add_region

    integer(c_int32_t) function covol_domain_add_fixed_points( &
        domain, count, points, base) bind(c)
      import :: c_int32_t, c_int64_t, c_ptr
      implicit none
      type(c_ptr), value :: domain
      integer(c_int64_t), value :: count
      type(c_ptr), value :: points
      integer(c_int32_t), value :: base
    end function covol_domain_add_fixed_points

    integer(c_int32_t) function covol_domain_add_passage( &
        domain, count, points, base) bind(c)
      import :: c_int32_t, c_int64_t, c_ptr
      implicit none
      type(c_ptr), value :: domain
      integer(c_int64_t), value :: count
      type(c_ptr), value :: points
      integer(c_int32_t), value :: base
    end function covol_domain_add_passage

    integer(c_int32_t) function covol_domain_add_line( &
        domain, role, count, points, tag, &
        level, base) bind(c)
      import :: c_char, c_int32_t, c_int64_t, c_ptr
      implicit none
      type(c_ptr), value :: domain
      character(kind=c_char, len=1), intent(in) :: role(*)
      integer(c_int64_t), value :: count
      type(c_ptr), value :: points
      integer(c_int32_t), value :: tag
      type(c_ptr), value :: level
      integer(c_int32_t), value :: base
    end function covol_domain_add_line

    integer(c_int32_t) function covol_domain_add_lines( &
        domain, path, options) bind(c)
      import :: c_char, c_int32_t, c_ptr
      implicit none
      type(c_ptr), value :: domain
      character(kind=c_char, len=1), intent(in) :: path(*)
      type(c_ptr), value :: options
    end function covol_domain_add_lines

    integer(c_int32_t) function covol_domain_add_floodplain( &
        domain, bathymetry, options) bind(c)
      import :: c_int32_t, c_ptr
      implicit none
      type(c_ptr), value :: domain
      type(c_ptr), value :: bathymetry
      type(c_ptr), value :: options
    end function covol_domain_add_floodplain

    integer(c_int32_t) function covol_domain_check(domain, options) bind(c)
      import :: c_int32_t, c_ptr
      implicit none
      type(c_ptr), value :: domain
      type(c_ptr), value :: options
    end function covol_domain_check

    integer(c_int32_t) function covol_domain_clean( &
        domain, spacing, options) bind(c)
      import :: c_int32_t, c_ptr
      implicit none
      type(c_ptr), value :: domain
      type(c_ptr), value :: spacing
      type(c_ptr), value :: options
    end function covol_domain_clean

    integer(c_int32_t) function covol_domain_get_region(domain, region) bind(c)
      import :: c_int32_t, c_ptr
      implicit none
      type(c_ptr), value :: domain
      type(c_ptr), value :: region
    end function covol_domain_get_region

    integer(c_int32_t) function covol_domain_get_segments( &
        domain, count, capacity, ends, tags) bind(c)
      import :: c_int32_t, c_int64_t, c_ptr
      implicit none
      type(c_ptr), value :: domain
      type(c_ptr), value :: count
      integer(c_int64_t), value :: capacity
      type(c_ptr), value :: ends
      type(c_ptr), value :: tags
    end function covol_domain_get_segments

    integer(c_int32_t) function covol_domain_get_changes( &
        domain, count, capacity, positions, kinds) bind(c)
      import :: c_int32_t, c_int64_t, c_ptr
      implicit none
      type(c_ptr), value :: domain
      type(c_ptr), value :: count
      integer(c_int64_t), value :: capacity
      type(c_ptr), value :: positions
      type(c_ptr), value :: kinds
    end function covol_domain_get_changes

    integer(c_int32_t) function covol_mesh_set_field( &
        mesh, name, elements, count, values) bind(c)
      import :: c_char, c_int32_t, c_int64_t, c_ptr
      implicit none
      type(c_ptr), value :: mesh
      character(kind=c_char, len=1), intent(in) :: name(*)
      character(kind=c_char, len=1), intent(in) :: elements(*)
      integer(c_int64_t), value :: count
      type(c_ptr), value :: values
    end function covol_mesh_set_field

    integer(c_int32_t) function covol_mesh_locate( &
        mesh, count, points, base, triangles, &
        shares, cells) bind(c)
      import :: c_int32_t, c_int64_t, c_ptr
      implicit none
      type(c_ptr), value :: mesh
      integer(c_int64_t), value :: count
      type(c_ptr), value :: points
      integer(c_int32_t), value :: base
      type(c_ptr), value :: triangles
      type(c_ptr), value :: shares
      type(c_ptr), value :: cells
    end function covol_mesh_locate

    integer(c_int32_t) function covol_mesh_remap( &
        mesh, target, elements, count, values, &
        options, length, remapped) bind(c)
      import :: c_char, c_int32_t, c_int64_t, c_ptr
      implicit none
      type(c_ptr), value :: mesh
      type(c_ptr), value :: target
      character(kind=c_char, len=1), intent(in) :: elements(*)
      integer(c_int64_t), value :: count
      type(c_ptr), value :: values
      type(c_ptr), value :: options
      integer(c_int64_t), value :: length
      type(c_ptr), value :: remapped
    end function covol_mesh_remap

    integer(c_int32_t) function covol_mesh_remap_file( &
        mesh, target, input, output, options) bind(c)
      import :: c_char, c_int32_t, c_ptr
      implicit none
      type(c_ptr), value :: mesh
      type(c_ptr), value :: target
      character(kind=c_char, len=1), intent(in) :: input(*)
      character(kind=c_char, len=1), intent(in) :: output(*)
      type(c_ptr), value :: options
    end function covol_mesh_remap_file

    integer(c_int32_t) function covol_mesh_generate( &
        domain, spacing, options, mesh) bind(c)
      import :: c_int32_t, c_ptr
      implicit none
      type(c_ptr), value :: domain
      type(c_ptr), value :: spacing
      type(c_ptr), value :: options
      type(c_ptr), intent(inout) :: mesh
    end function covol_mesh_generate

    integer(c_int32_t) function covol_mesh_generate_unoptimised( &
        domain, spacing, options, mesh) bind(c)
      import :: c_int32_t, c_ptr
      implicit none
      type(c_ptr), value :: domain
      type(c_ptr), value :: spacing
      type(c_ptr), value :: options
      type(c_ptr), intent(inout) :: mesh
    end function covol_mesh_generate_unoptimised

    integer(c_int32_t) function covol_mesh_generate_from_bathymetry( &
        path, region, options, mesh) bind(c)
      import :: c_char, c_int32_t, c_ptr
      implicit none
      character(kind=c_char, len=1), intent(in) :: path(*)
      type(c_ptr), value :: region
      type(c_ptr), value :: options
      type(c_ptr), intent(inout) :: mesh
    end function covol_mesh_generate_from_bathymetry

    integer(c_int32_t) function covol_mesh_create_icosahedron( &
        radius, parts, options, mesh) bind(c)
      import :: c_double, c_int32_t, c_ptr
      implicit none
      real(c_double), value :: radius
      integer(c_int32_t), value :: parts
      type(c_ptr), value :: options
      type(c_ptr), intent(inout) :: mesh
    end function covol_mesh_create_icosahedron

    integer(c_int32_t) function covol_mesh_run_jigsaw( &
        path, options, mesh) bind(c)
      import :: c_char, c_int32_t, c_ptr
      implicit none
      character(kind=c_char, len=1), intent(in) :: path(*)
      type(c_ptr), value :: options
      type(c_ptr), intent(inout) :: mesh
    end function covol_mesh_run_jigsaw

    integer(c_int32_t) function covol_mesh_run( &
        command, inputs, count, within, options, &
        mesh) bind(c)
      import :: c_char, c_int32_t, c_int64_t, c_ptr
      implicit none
      character(kind=c_char, len=1), intent(in) :: command(*)
      character(kind=c_char, len=1), intent(in) :: inputs(*)
      integer(c_int64_t), value :: count
      type(c_ptr), value :: within
      type(c_ptr), value :: options
      type(c_ptr), intent(inout) :: mesh
    end function covol_mesh_run

    integer(c_int32_t) function covol_grid_create( &
        mesh, count, cull, options, grid) bind(c)
      import :: c_int32_t, c_int64_t, c_ptr
      implicit none
      type(c_ptr), value :: mesh
      integer(c_int64_t), value :: count
      type(c_ptr), value :: cull
      type(c_ptr), value :: options
      type(c_ptr), intent(inout) :: grid
    end function covol_grid_create

    integer(c_int32_t) function covol_grid_get_partition( &
        grid, parts, length, owners) bind(c)
      import :: c_int32_t, c_int64_t, c_ptr
      implicit none
      type(c_ptr), value :: grid
      integer(c_int32_t), value :: parts
      integer(c_int64_t), value :: length
      type(c_ptr), value :: owners
    end function covol_grid_get_partition

    integer(c_int32_t) function covol_grid_get_partition_with( &
        grid, parts, count, weights, base, &
        options, length, owners) bind(c)
      import :: c_int32_t, c_int64_t, c_ptr
      implicit none
      type(c_ptr), value :: grid
      integer(c_int32_t), value :: parts
      integer(c_int64_t), value :: count
      type(c_ptr), value :: weights
      integer(c_int32_t), value :: base
      type(c_ptr), value :: options
      integer(c_int64_t), value :: length
      type(c_ptr), value :: owners
    end function covol_grid_get_partition_with

    integer(c_int32_t) function covol_grid_create_part( &
        whole, count, owners, part, halo, &
        base, grid) bind(c)
      import :: c_int32_t, c_int64_t, c_ptr
      implicit none
      type(c_ptr), value :: whole
      integer(c_int64_t), value :: count
      type(c_ptr), value :: owners
      integer(c_int32_t), value :: part
      integer(c_int32_t), value :: halo
      integer(c_int32_t), value :: base
      type(c_ptr), intent(inout) :: grid
    end function covol_grid_create_part

    integer(c_int32_t) function covol_grid_copy(grid, copy) bind(c)
      import :: c_int32_t, c_ptr
      implicit none
      type(c_ptr), value :: grid
      type(c_ptr), intent(inout) :: copy
    end function covol_grid_copy

    subroutine covol_grid_free(grid) bind(c)
      import :: c_ptr
      implicit none
      type(c_ptr), value :: grid
    end subroutine covol_grid_free

    integer(c_int32_t) function covol_grid_get_size( &
        grid, name, size) bind(c)
      import :: c_char, c_int32_t, c_ptr
      implicit none
      type(c_ptr), value :: grid
      character(kind=c_char, len=1), intent(in) :: name(*)
      type(c_ptr), value :: size
    end function covol_grid_get_size

    integer(c_int32_t) function covol_grid_get_shape( &
        grid, name, rows, columns) bind(c)
      import :: c_char, c_int32_t, c_ptr
      implicit none
      type(c_ptr), value :: grid
      character(kind=c_char, len=1), intent(in) :: name(*)
      type(c_ptr), value :: rows
      type(c_ptr), value :: columns
    end function covol_grid_get_shape

    integer(c_int32_t) function covol_grid_get_reals( &
        grid, name, length, values) bind(c)
      import :: c_char, c_int32_t, c_int64_t, c_ptr
      implicit none
      type(c_ptr), value :: grid
      character(kind=c_char, len=1), intent(in) :: name(*)
      integer(c_int64_t), value :: length
      type(c_ptr), value :: values
    end function covol_grid_get_reals

    integer(c_int32_t) function covol_grid_get_ints( &
        grid, name, base, length, values) bind(c)
      import :: c_char, c_int32_t, c_int64_t, c_ptr
      implicit none
      type(c_ptr), value :: grid
      character(kind=c_char, len=1), intent(in) :: name(*)
      integer(c_int32_t), value :: base
      integer(c_int64_t), value :: length
      type(c_ptr), value :: values
    end function covol_grid_get_ints

    integer(c_int32_t) function covol_grid_get_padded_reals( &
        grid, name, columns, length, values) bind(c)
      import :: c_char, c_int32_t, c_int64_t, c_ptr
      implicit none
      type(c_ptr), value :: grid
      character(kind=c_char, len=1), intent(in) :: name(*)
      integer(c_int32_t), value :: columns
      integer(c_int64_t), value :: length
      type(c_ptr), value :: values
    end function covol_grid_get_padded_reals

    integer(c_int32_t) function covol_grid_get_padded_ints( &
        grid, name, base, columns, length, &
        values) bind(c)
      import :: c_char, c_int32_t, c_int64_t, c_ptr
      implicit none
      type(c_ptr), value :: grid
      character(kind=c_char, len=1), intent(in) :: name(*)
      integer(c_int32_t), value :: base
      integer(c_int32_t), value :: columns
      integer(c_int64_t), value :: length
      type(c_ptr), value :: values
    end function covol_grid_get_padded_ints

    integer(c_int32_t) function covol_grid_write( &
        grid, path, options) bind(c)
      import :: c_char, c_int32_t, c_ptr
      implicit none
      type(c_ptr), value :: grid
      character(kind=c_char, len=1), intent(in) :: path(*)
      type(c_ptr), value :: options
    end function covol_grid_write

    type(c_ptr) function covol_version() bind(c)
      import :: c_ptr
      implicit none
    end function covol_version

    integer(c_int32_t) function covol_options_hold_grid( &
        options, name, x_count, x, y_count, &
        y, values, attributes) bind(c)
      import :: c_char, c_int32_t, c_int64_t, c_ptr
      implicit none
      type(c_ptr), value :: options
      character(kind=c_char, len=1), intent(in) :: name(*)
      integer(c_int64_t), value :: x_count
      type(c_ptr), value :: x
      integer(c_int64_t), value :: y_count
      type(c_ptr), value :: y
      type(c_ptr), value :: values
      character(kind=c_char, len=1), intent(in) :: attributes(*)
    end function covol_options_hold_grid

    integer(c_int32_t) function covol_options_hold_soundings( &
        options, name, count, soundings, attributes) bind(c)
      import :: c_char, c_int32_t, c_int64_t, c_ptr
      implicit none
      type(c_ptr), value :: options
      character(kind=c_char, len=1), intent(in) :: name(*)
      integer(c_int64_t), value :: count
      type(c_ptr), value :: soundings
      character(kind=c_char, len=1), intent(in) :: attributes(*)
    end function covol_options_hold_soundings

    integer(c_int32_t) function covol_options_hold_shape( &
        options, name, kind, count, points, &
        attributes) bind(c)
      import :: c_char, c_int32_t, c_int64_t, c_ptr
      implicit none
      type(c_ptr), value :: options
      character(kind=c_char, len=1), intent(in) :: name(*)
      character(kind=c_char, len=1), intent(in) :: kind(*)
      integer(c_int64_t), value :: count
      type(c_ptr), value :: points
      character(kind=c_char, len=1), intent(in) :: attributes(*)
    end function covol_options_hold_shape

    integer(c_int32_t) function covol_options_hold_mesh( &
        options, name, mesh) bind(c)
      import :: c_char, c_int32_t, c_ptr
      implicit none
      type(c_ptr), value :: options
      character(kind=c_char, len=1), intent(in) :: name(*)
      type(c_ptr), value :: mesh
    end function covol_options_hold_mesh

    integer(c_int32_t) function covol_options_hold_domain( &
        options, name, domain) bind(c)
      import :: c_char, c_int32_t, c_ptr
      implicit none
      type(c_ptr), value :: options
      character(kind=c_char, len=1), intent(in) :: name(*)
      type(c_ptr), value :: domain
    end function covol_options_hold_domain

    integer(c_int32_t) function covol_options_hold_spacing( &
        options, name, spacing) bind(c)
      import :: c_char, c_int32_t, c_ptr
      implicit none
      type(c_ptr), value :: options
      character(kind=c_char, len=1), intent(in) :: name(*)
      type(c_ptr), value :: spacing
    end function covol_options_hold_spacing

    integer(c_int32_t) function covol_jigsaw_create(job) bind(c)
      import :: c_int32_t, c_ptr
      implicit none
      type(c_ptr), intent(inout) :: job
    end function covol_jigsaw_create

    subroutine covol_jigsaw_free(job) bind(c)
      import :: c_ptr
      implicit none
      type(c_ptr), value :: job
    end subroutine covol_jigsaw_free

    integer(c_int32_t) function covol_jigsaw_set( &
        job, key, value) bind(c)
      import :: c_char, c_int32_t, c_ptr
      implicit none
      type(c_ptr), value :: job
      character(kind=c_char, len=1), intent(in) :: key(*)
      character(kind=c_char, len=1), intent(in) :: value(*)
    end function covol_jigsaw_set

    integer(c_int32_t) function covol_jigsaw_set_real( &
        job, key, value) bind(c)
      import :: c_char, c_double, c_int32_t, c_ptr
      implicit none
      type(c_ptr), value :: job
      character(kind=c_char, len=1), intent(in) :: key(*)
      real(c_double), value :: value
    end function covol_jigsaw_set_real

    integer(c_int32_t) function covol_jigsaw_set_block( &
        job, input, block, count, columns, &
        values) bind(c)
      import :: c_char, c_int32_t, c_int64_t, c_ptr
      implicit none
      type(c_ptr), value :: job
      character(kind=c_char, len=1), intent(in) :: input(*)
      character(kind=c_char, len=1), intent(in) :: block(*)
      integer(c_int64_t), value :: count
      integer(c_int32_t), value :: columns
      type(c_ptr), value :: values
    end function covol_jigsaw_set_block

    integer(c_int32_t) function covol_jigsaw_run( &
        job, options, code, mesh) bind(c)
      import :: c_int32_t, c_ptr
      implicit none
      type(c_ptr), value :: job
      type(c_ptr), value :: options
      type(c_ptr), value :: code
      type(c_ptr), intent(inout) :: mesh
    end function covol_jigsaw_run

    integer(c_int32_t) function covol_jigsaw_run_marche( &
        job, options, code, length, values) bind(c)
      import :: c_int32_t, c_int64_t, c_ptr
      implicit none
      type(c_ptr), value :: job
      type(c_ptr), value :: options
      type(c_ptr), value :: code
      integer(c_int64_t), value :: length
      type(c_ptr), value :: values
    end function covol_jigsaw_run_marche

    type(c_ptr) function covol_last_error() bind(c)
      import :: c_ptr
      implicit none
    end function covol_last_error

    type(c_ptr) function covol_last_warnings() bind(c)
      import :: c_ptr
      implicit none
    end function covol_last_warnings

    integer(c_int64_t) function covol_last_warning_count() bind(c)
      import :: c_int64_t
      implicit none
    end function covol_last_warning_count

    type(c_ptr) function covol_last_code(which) bind(c)
      import :: c_int64_t, c_ptr
      implicit none
      integer(c_int64_t), value :: which
    end function covol_last_code

    type(c_ptr) function covol_last_message(which) bind(c)
      import :: c_int64_t, c_ptr
      implicit none
      integer(c_int64_t), value :: which
    end function covol_last_message

    type(c_ptr) function covol_last_file(which) bind(c)
      import :: c_int64_t, c_ptr
      implicit none
      integer(c_int64_t), value :: which
    end function covol_last_file

    integer(c_int64_t) function covol_last_line(which) bind(c)
      import :: c_int64_t
      implicit none
      integer(c_int64_t), value :: which
    end function covol_last_line

    type(c_ptr) function covol_last_name(which) bind(c)
      import :: c_int64_t, c_ptr
      implicit none
      integer(c_int64_t), value :: which
    end function covol_last_name

    type(c_ptr) function covol_last_position(which) bind(c)
      import :: c_int64_t, c_ptr
      implicit none
      integer(c_int64_t), value :: which
    end function covol_last_position

    subroutine covol_set_last_error( &
        status, name, message) bind(c)
      import :: c_char, c_int32_t
      implicit none
      integer(c_int32_t), value :: status
      character(kind=c_char, len=1), intent(in) :: name(*)
      character(kind=c_char, len=1), intent(in) :: message(*)
    end subroutine covol_set_last_error

    integer(c_int32_t) function covol_mesh_get_within( &
        mesh, region, options, length, within) bind(c)
      import :: c_int32_t, c_int64_t, c_ptr
      implicit none
      type(c_ptr), value :: mesh
      type(c_ptr), value :: region
      type(c_ptr), value :: options
      integer(c_int64_t), value :: length
      type(c_ptr), value :: within
    end function covol_mesh_get_within

    integer(c_int32_t) function covol_mesh_get_within_box( &
        mesh, region, options, length, within) bind(c)
      import :: c_int32_t, c_int64_t, c_ptr
      implicit none
      type(c_ptr), value :: mesh
      type(c_ptr), value :: region
      type(c_ptr), value :: options
      integer(c_int64_t), value :: length
      type(c_ptr), value :: within
    end function covol_mesh_get_within_box

    integer(c_int32_t) function covol_mesh_refine( &
        mesh, spacing, count, within, coast, &
        bathymetry, options) bind(c)
      import :: c_int32_t, c_int64_t, c_ptr
      implicit none
      type(c_ptr), value :: mesh
      type(c_ptr), value :: spacing
      integer(c_int64_t), value :: count
      type(c_ptr), value :: within
      type(c_ptr), value :: coast
      type(c_ptr), value :: bathymetry
      type(c_ptr), value :: options
    end function covol_mesh_refine

    integer(c_int32_t) function covol_mesh_optimise_within( &
        mesh, spacing, count, within, bathymetry, &
        options) bind(c)
      import :: c_int32_t, c_int64_t, c_ptr
      implicit none
      type(c_ptr), value :: mesh
      type(c_ptr), value :: spacing
      integer(c_int64_t), value :: count
      type(c_ptr), value :: within
      type(c_ptr), value :: bathymetry
      type(c_ptr), value :: options
    end function covol_mesh_optimise_within

    integer(c_int32_t) function covol_mesh_cut( &
        mesh, count, within, options, cut) bind(c)
      import :: c_int32_t, c_int64_t, c_ptr
      implicit none
      type(c_ptr), value :: mesh
      integer(c_int64_t), value :: count
      type(c_ptr), value :: within
      type(c_ptr), value :: options
      type(c_ptr), intent(inout) :: cut
    end function covol_mesh_cut

    integer(c_int32_t) function covol_mesh_create( &
        vertex_count, dimensions, points, weights, triangle_count, &
        triangles, triangle_tags, constraint_count, constraints, constraint_tags, &
        base, options, mesh) bind(c)
      import :: c_int32_t, c_int64_t, c_ptr
      implicit none
      integer(c_int64_t), value :: vertex_count
      integer(c_int32_t), value :: dimensions
      type(c_ptr), value :: points
      type(c_ptr), value :: weights
      integer(c_int64_t), value :: triangle_count
      type(c_ptr), value :: triangles
      type(c_ptr), value :: triangle_tags
      integer(c_int64_t), value :: constraint_count
      type(c_ptr), value :: constraints
      type(c_ptr), value :: constraint_tags
      integer(c_int32_t), value :: base
      type(c_ptr), value :: options
      type(c_ptr), intent(inout) :: mesh
    end function covol_mesh_create

    integer(c_int32_t) function covol_mesh_triangulate( &
        vertex_count, dimensions, points, weights, base, &
        options, mesh) bind(c)
      import :: c_int32_t, c_int64_t, c_ptr
      implicit none
      integer(c_int64_t), value :: vertex_count
      integer(c_int32_t), value :: dimensions
      type(c_ptr), value :: points
      type(c_ptr), value :: weights
      integer(c_int32_t), value :: base
      type(c_ptr), value :: options
      type(c_ptr), intent(inout) :: mesh
    end function covol_mesh_triangulate

    integer(c_int32_t) function covol_mesh_read( &
        path, options, mesh) bind(c)
      import :: c_char, c_int32_t, c_ptr
      implicit none
      character(kind=c_char, len=1), intent(in) :: path(*)
      type(c_ptr), value :: options
      type(c_ptr), intent(inout) :: mesh
    end function covol_mesh_read

    integer(c_int32_t) function covol_mesh_pack( &
        mesh, options, needed, length, bytes) bind(c)
      import :: c_int32_t, c_int64_t, c_ptr
      implicit none
      type(c_ptr), value :: mesh
      type(c_ptr), value :: options
      type(c_ptr), value :: needed
      integer(c_int64_t), value :: length
      type(c_ptr), value :: bytes
    end function covol_mesh_pack

    integer(c_int32_t) function covol_mesh_unpack( &
        length, bytes, options, mesh) bind(c)
      import :: c_int32_t, c_int64_t, c_ptr
      implicit none
      integer(c_int64_t), value :: length
      type(c_ptr), value :: bytes
      type(c_ptr), value :: options
      type(c_ptr), intent(inout) :: mesh
    end function covol_mesh_unpack

    integer(c_int32_t) function covol_mesh_copy(mesh, copy) bind(c)
      import :: c_int32_t, c_ptr
      implicit none
      type(c_ptr), value :: mesh
      type(c_ptr), intent(inout) :: copy
    end function covol_mesh_copy

    subroutine covol_mesh_free(mesh) bind(c)
      import :: c_ptr
      implicit none
      type(c_ptr), value :: mesh
    end subroutine covol_mesh_free

    integer(c_int32_t) function covol_mesh_set_vertex_tags( &
        mesh, count, tags) bind(c)
      import :: c_int32_t, c_int64_t, c_ptr
      implicit none
      type(c_ptr), value :: mesh
      integer(c_int64_t), value :: count
      type(c_ptr), value :: tags
    end function covol_mesh_set_vertex_tags

    integer(c_int32_t) function covol_mesh_set_depths( &
        mesh, count, depths) bind(c)
      import :: c_int32_t, c_int64_t, c_ptr
      implicit none
      type(c_ptr), value :: mesh
      integer(c_int64_t), value :: count
      type(c_ptr), value :: depths
    end function covol_mesh_set_depths

    integer(c_int32_t) function covol_mesh_sample_depths(mesh, bathymetry) bind(c)
      import :: c_int32_t, c_ptr
      implicit none
      type(c_ptr), value :: mesh
      type(c_ptr), value :: bathymetry
    end function covol_mesh_sample_depths

    integer(c_int32_t) function covol_mesh_sample_depths_with( &
        mesh, bathymetry, options) bind(c)
      import :: c_int32_t, c_ptr
      implicit none
      type(c_ptr), value :: mesh
      type(c_ptr), value :: bathymetry
      type(c_ptr), value :: options
    end function covol_mesh_sample_depths_with

    integer(c_int32_t) function covol_mesh_mark_land( &
        mesh, sea, options) bind(c)
      import :: c_int32_t, c_ptr
      implicit none
      type(c_ptr), value :: mesh
      type(c_ptr), value :: sea
      type(c_ptr), value :: options
    end function covol_mesh_mark_land

    integer(c_int32_t) function covol_mesh_set_weights( &
        mesh, count, weights, base, options) bind(c)
      import :: c_int32_t, c_int64_t, c_ptr
      implicit none
      type(c_ptr), value :: mesh
      integer(c_int64_t), value :: count
      type(c_ptr), value :: weights
      integer(c_int32_t), value :: base
      type(c_ptr), value :: options
    end function covol_mesh_set_weights

    integer(c_int32_t) function covol_mesh_get_region(mesh, region) bind(c)
      import :: c_int32_t, c_ptr
      implicit none
      type(c_ptr), value :: mesh
      type(c_ptr), value :: region
    end function covol_mesh_get_region

    integer(c_int32_t) function covol_mesh_set_pinned( &
        mesh, count, vertices, base) bind(c)
      import :: c_int32_t, c_int64_t, c_ptr
      implicit none
      type(c_ptr), value :: mesh
      integer(c_int64_t), value :: count
      type(c_ptr), value :: vertices
      integer(c_int32_t), value :: base
    end function covol_mesh_set_pinned

    integer(c_int32_t) function covol_mesh_optimise( &
        mesh, spacing, options) bind(c)
      import :: c_int32_t, c_ptr
      implicit none
      type(c_ptr), value :: mesh
      type(c_ptr), value :: spacing
      type(c_ptr), value :: options
    end function covol_mesh_optimise

    integer(c_int32_t) function covol_mesh_write( &
        mesh, path, options) bind(c)
      import :: c_char, c_int32_t, c_ptr
      implicit none
      type(c_ptr), value :: mesh
      character(kind=c_char, len=1), intent(in) :: path(*)
      type(c_ptr), value :: options
    end function covol_mesh_write

    integer(c_int32_t) function covol_mesh_plot( &
        mesh, path, options) bind(c)
      import :: c_char, c_int32_t, c_ptr
      implicit none
      type(c_ptr), value :: mesh
      character(kind=c_char, len=1), intent(in) :: path(*)
      type(c_ptr), value :: options
    end function covol_mesh_plot

    integer(c_int32_t) function covol_mesh_check(mesh) bind(c)
      import :: c_int32_t, c_ptr
      implicit none
      type(c_ptr), value :: mesh
    end function covol_mesh_check

    integer(c_int32_t) function covol_mesh_get_shape( &
        mesh, name, rows, columns) bind(c)
      import :: c_char, c_int32_t, c_ptr
      implicit none
      type(c_ptr), value :: mesh
      character(kind=c_char, len=1), intent(in) :: name(*)
      type(c_ptr), value :: rows
      type(c_ptr), value :: columns
    end function covol_mesh_get_shape

    integer(c_int32_t) function covol_mesh_get_reals( &
        mesh, name, length, values) bind(c)
      import :: c_char, c_int32_t, c_int64_t, c_ptr
      implicit none
      type(c_ptr), value :: mesh
      character(kind=c_char, len=1), intent(in) :: name(*)
      integer(c_int64_t), value :: length
      type(c_ptr), value :: values
    end function covol_mesh_get_reals

    integer(c_int32_t) function covol_mesh_get_ints( &
        mesh, name, base, length, values) bind(c)
      import :: c_char, c_int32_t, c_int64_t, c_ptr
      implicit none
      type(c_ptr), value :: mesh
      character(kind=c_char, len=1), intent(in) :: name(*)
      integer(c_int32_t), value :: base
      integer(c_int64_t), value :: length
      type(c_ptr), value :: values
    end function covol_mesh_get_ints

    integer(c_int32_t) function covol_mesh_get_relative_lengths( &
        mesh, spacing, length, values) bind(c)
      import :: c_int32_t, c_int64_t, c_ptr
      implicit none
      type(c_ptr), value :: mesh
      type(c_ptr), value :: spacing
      integer(c_int64_t), value :: length
      type(c_ptr), value :: values
    end function covol_mesh_get_relative_lengths

    integer(c_int32_t) function covol_mesh_to_lonlat( &
        mesh, count, points, lonlats) bind(c)
      import :: c_int32_t, c_int64_t, c_ptr
      implicit none
      type(c_ptr), value :: mesh
      integer(c_int64_t), value :: count
      type(c_ptr), value :: points
      type(c_ptr), value :: lonlats
    end function covol_mesh_to_lonlat

    integer(c_int32_t) function covol_mesh_to_plane( &
        mesh, count, lonlats, points) bind(c)
      import :: c_int32_t, c_int64_t, c_ptr
      implicit none
      type(c_ptr), value :: mesh
      integer(c_int64_t), value :: count
      type(c_ptr), value :: lonlats
      type(c_ptr), value :: points
    end function covol_mesh_to_plane

    integer(c_int32_t) function covol_mesh_get_crs( &
        mesh, needed, length, buffer) bind(c)
      import :: c_int32_t, c_int64_t, c_ptr
      implicit none
      type(c_ptr), value :: mesh
      type(c_ptr), value :: needed
      integer(c_int64_t), value :: length
      type(c_ptr), value :: buffer
    end function covol_mesh_get_crs

    integer(c_int32_t) function covol_options_get_names( &
        kind, needed, length, buffer) bind(c)
      import :: c_char, c_int32_t, c_int64_t, c_ptr
      implicit none
      character(kind=c_char, len=1), intent(in) :: kind(*)
      type(c_ptr), value :: needed
      integer(c_int64_t), value :: length
      type(c_ptr), value :: buffer
    end function covol_options_get_names

    integer(c_int32_t) function covol_mesh_get_names( &
        mesh, kind, needed, length, buffer) bind(c)
      import :: c_char, c_int32_t, c_int64_t, c_ptr
      implicit none
      type(c_ptr), value :: mesh
      character(kind=c_char, len=1), intent(in) :: kind(*)
      type(c_ptr), value :: needed
      integer(c_int64_t), value :: length
      type(c_ptr), value :: buffer
    end function covol_mesh_get_names

    integer(c_int32_t) function covol_grid_get_names( &
        grid, kind, needed, length, buffer) bind(c)
      import :: c_char, c_int32_t, c_int64_t, c_ptr
      implicit none
      type(c_ptr), value :: grid
      character(kind=c_char, len=1), intent(in) :: kind(*)
      type(c_ptr), value :: needed
      integer(c_int64_t), value :: length
      type(c_ptr), value :: buffer
    end function covol_grid_get_names

    integer(c_int32_t) function covol_diagram_get_names( &
        diagram, kind, needed, length, buffer) bind(c)
      import :: c_char, c_int32_t, c_int64_t, c_ptr
      implicit none
      type(c_ptr), value :: diagram
      character(kind=c_char, len=1), intent(in) :: kind(*)
      type(c_ptr), value :: needed
      integer(c_int64_t), value :: length
      type(c_ptr), value :: buffer
    end function covol_diagram_get_names

    integer(c_int32_t) function covol_remap_get_names( &
        remap, kind, needed, length, buffer) bind(c)
      import :: c_char, c_int32_t, c_int64_t, c_ptr
      implicit none
      type(c_ptr), value :: remap
      character(kind=c_char, len=1), intent(in) :: kind(*)
      type(c_ptr), value :: needed
      integer(c_int64_t), value :: length
      type(c_ptr), value :: buffer
    end function covol_remap_get_names

    integer(c_int32_t) function covol_report_get_names( &
        report, kind, needed, length, buffer) bind(c)
      import :: c_char, c_int32_t, c_int64_t, c_ptr
      implicit none
      type(c_ptr), value :: report
      character(kind=c_char, len=1), intent(in) :: kind(*)
      type(c_ptr), value :: needed
      integer(c_int64_t), value :: length
      type(c_ptr), value :: buffer
    end function covol_report_get_names

    integer(c_int32_t) function covol_options_create(options) bind(c)
      import :: c_int32_t, c_ptr
      implicit none
      type(c_ptr), intent(inout) :: options
    end function covol_options_create

    integer(c_int32_t) function covol_options_copy(options, copy) bind(c)
      import :: c_int32_t, c_ptr
      implicit none
      type(c_ptr), value :: options
      type(c_ptr), intent(inout) :: copy
    end function covol_options_copy

    subroutine covol_options_free(options) bind(c)
      import :: c_ptr
      implicit none
      type(c_ptr), value :: options
    end subroutine covol_options_free

    integer(c_int32_t) function covol_options_set( &
        options, name, value) bind(c)
      import :: c_char, c_int32_t, c_ptr
      implicit none
      type(c_ptr), value :: options
      character(kind=c_char, len=1), intent(in) :: name(*)
      character(kind=c_char, len=1), intent(in) :: value(*)
    end function covol_options_set

    integer(c_int32_t) function covol_options_set_int( &
        options, name, value) bind(c)
      import :: c_char, c_int32_t, c_int64_t, c_ptr
      implicit none
      type(c_ptr), value :: options
      character(kind=c_char, len=1), intent(in) :: name(*)
      integer(c_int64_t), value :: value
    end function covol_options_set_int

    integer(c_int32_t) function covol_options_set_real( &
        options, name, value) bind(c)
      import :: c_char, c_double, c_int32_t, c_ptr
      implicit none
      type(c_ptr), value :: options
      character(kind=c_char, len=1), intent(in) :: name(*)
      real(c_double), value :: value
    end function covol_options_set_real

    integer(c_int32_t) function covol_options_set_progress( &
        options, progress, user, release) bind(c)
      import :: c_funptr, c_int32_t, c_ptr
      implicit none
      type(c_ptr), value :: options
      type(c_funptr), value :: progress
      type(c_ptr), value :: user
      type(c_funptr), value :: release
    end function covol_options_set_progress

    integer(c_int32_t) function covol_options_set_writer( &
        options, writer, user, release) bind(c)
      import :: c_funptr, c_int32_t, c_ptr
      implicit none
      type(c_ptr), value :: options
      type(c_funptr), value :: writer
      type(c_ptr), value :: user
      type(c_funptr), value :: release
    end function covol_options_set_writer

    integer(c_int32_t) function covol_options_get_text( &
        options, name, needed, length, buffer) bind(c)
      import :: c_char, c_int32_t, c_int64_t, c_ptr
      implicit none
      type(c_ptr), value :: options
      character(kind=c_char, len=1), intent(in) :: name(*)
      type(c_ptr), value :: needed
      integer(c_int64_t), value :: length
      type(c_ptr), value :: buffer
    end function covol_options_get_text

    integer(c_int32_t) function covol_grid_read_partition( &
        grid, path, options, length, owners) bind(c)
      import :: c_char, c_int32_t, c_int64_t, c_ptr
      implicit none
      type(c_ptr), value :: grid
      character(kind=c_char, len=1), intent(in) :: path(*)
      type(c_ptr), value :: options
      integer(c_int64_t), value :: length
      type(c_ptr), value :: owners
    end function covol_grid_read_partition

    integer(c_int32_t) function covol_parts_create( &
        whole, count, owners, halo, base, &
        options, parts) bind(c)
      import :: c_int32_t, c_int64_t, c_ptr
      implicit none
      type(c_ptr), value :: whole
      integer(c_int64_t), value :: count
      type(c_ptr), value :: owners
      integer(c_int32_t), value :: halo
      integer(c_int32_t), value :: base
      type(c_ptr), value :: options
      type(c_ptr), intent(inout) :: parts
    end function covol_parts_create

    integer(c_int32_t) function covol_parts_copy(parts, copy) bind(c)
      import :: c_int32_t, c_ptr
      implicit none
      type(c_ptr), value :: parts
      type(c_ptr), intent(inout) :: copy
    end function covol_parts_copy

    subroutine covol_parts_free(parts) bind(c)
      import :: c_ptr
      implicit none
      type(c_ptr), value :: parts
    end subroutine covol_parts_free

    integer(c_int32_t) function covol_parts_get_count(parts, count) bind(c)
      import :: c_int32_t, c_ptr
      implicit none
      type(c_ptr), value :: parts
      type(c_ptr), value :: count
    end function covol_parts_get_count

    integer(c_int32_t) function covol_grid_create_from_parts( &
        parts, part, options, grid) bind(c)
      import :: c_int32_t, c_ptr
      implicit none
      type(c_ptr), value :: parts
      integer(c_int32_t), value :: part
      type(c_ptr), value :: options
      type(c_ptr), intent(inout) :: grid
    end function covol_grid_create_from_parts

    integer(c_int32_t) function covol_grid_pack( &
        grid, needed, length, bytes) bind(c)
      import :: c_int32_t, c_int64_t, c_ptr
      implicit none
      type(c_ptr), value :: grid
      type(c_ptr), value :: needed
      integer(c_int64_t), value :: length
      type(c_ptr), value :: bytes
    end function covol_grid_pack

    integer(c_int32_t) function covol_grid_unpack( &
        length, bytes, options, grid) bind(c)
      import :: c_int32_t, c_int64_t, c_ptr
      implicit none
      integer(c_int64_t), value :: length
      type(c_ptr), value :: bytes
      type(c_ptr), value :: options
      type(c_ptr), intent(inout) :: grid
    end function covol_grid_unpack

    integer(c_int32_t) function covol_grid_scatter( &
        whole, count, weights, owners, halo, &
        base, root, rank, rank_count, send, &
        receive, user, options, grid) bind(c)
      import :: c_funptr, c_int32_t, c_int64_t, c_ptr
      implicit none
      type(c_ptr), value :: whole
      integer(c_int64_t), value :: count
      type(c_ptr), value :: weights
      type(c_ptr), value :: owners
      integer(c_int32_t), value :: halo
      integer(c_int32_t), value :: base
      integer(c_int32_t), value :: root
      integer(c_int32_t), value :: rank
      integer(c_int32_t), value :: rank_count
      type(c_funptr), value :: send
      type(c_funptr), value :: receive
      type(c_ptr), value :: user
      type(c_ptr), value :: options
      type(c_ptr), intent(inout) :: grid
    end function covol_grid_scatter

    integer(c_int32_t) function covol_remap_create_for_meshes( &
        source, target, options, remap) bind(c)
      import :: c_int32_t, c_ptr
      implicit none
      type(c_ptr), value :: source
      type(c_ptr), value :: target
      type(c_ptr), value :: options
      type(c_ptr), intent(inout) :: remap
    end function covol_remap_create_for_meshes

    integer(c_int32_t) function covol_remap_create_for_grids( &
        source, target, options, remap) bind(c)
      import :: c_int32_t, c_ptr
      implicit none
      type(c_ptr), value :: source
      type(c_ptr), value :: target
      type(c_ptr), value :: options
      type(c_ptr), intent(inout) :: remap
    end function covol_remap_create_for_grids

    subroutine covol_remap_free(remap) bind(c)
      import :: c_ptr
      implicit none
      type(c_ptr), value :: remap
    end subroutine covol_remap_free

    integer(c_int32_t) function covol_remap_apply( &
        remap, elements, layers, count, values, &
        options, length, remapped) bind(c)
      import :: c_char, c_int32_t, c_int64_t, c_ptr
      implicit none
      type(c_ptr), value :: remap
      character(kind=c_char, len=1), intent(in) :: elements(*)
      integer(c_int32_t), value :: layers
      integer(c_int64_t), value :: count
      type(c_ptr), value :: values
      type(c_ptr), value :: options
      integer(c_int64_t), value :: length
      type(c_ptr), value :: remapped
    end function covol_remap_apply

    integer(c_int32_t) function covol_remap_get_shape( &
        remap, name, rows, columns) bind(c)
      import :: c_char, c_int32_t, c_ptr
      implicit none
      type(c_ptr), value :: remap
      character(kind=c_char, len=1), intent(in) :: name(*)
      type(c_ptr), value :: rows
      type(c_ptr), value :: columns
    end function covol_remap_get_shape

    integer(c_int32_t) function covol_remap_get_reals( &
        remap, name, length, values) bind(c)
      import :: c_char, c_int32_t, c_int64_t, c_ptr
      implicit none
      type(c_ptr), value :: remap
      character(kind=c_char, len=1), intent(in) :: name(*)
      integer(c_int64_t), value :: length
      type(c_ptr), value :: values
    end function covol_remap_get_reals

    integer(c_int32_t) function covol_remap_get_ints( &
        remap, name, base, length, values) bind(c)
      import :: c_char, c_int32_t, c_int64_t, c_ptr
      implicit none
      type(c_ptr), value :: remap
      character(kind=c_char, len=1), intent(in) :: name(*)
      integer(c_int32_t), value :: base
      integer(c_int64_t), value :: length
      type(c_ptr), value :: values
    end function covol_remap_get_ints

    integer(c_int32_t) function covol_report_create( &
        mesh, spacing, report) bind(c)
      import :: c_int32_t, c_ptr
      implicit none
      type(c_ptr), value :: mesh
      type(c_ptr), value :: spacing
      type(c_ptr), intent(inout) :: report
    end function covol_report_create

    integer(c_int32_t) function covol_report_create_with( &
        mesh, spacing, options, report) bind(c)
      import :: c_int32_t, c_ptr
      implicit none
      type(c_ptr), value :: mesh
      type(c_ptr), value :: spacing
      type(c_ptr), value :: options
      type(c_ptr), intent(inout) :: report
    end function covol_report_create_with

    integer(c_int32_t) function covol_report_copy(report, copy) bind(c)
      import :: c_int32_t, c_ptr
      implicit none
      type(c_ptr), value :: report
      type(c_ptr), intent(inout) :: copy
    end function covol_report_copy

    subroutine covol_report_free(report) bind(c)
      import :: c_ptr
      implicit none
      type(c_ptr), value :: report
    end subroutine covol_report_free

    integer(c_int32_t) function covol_report_set_before(report, before) bind(c)
      import :: c_int32_t, c_ptr
      implicit none
      type(c_ptr), value :: report
      type(c_ptr), value :: before
    end function covol_report_set_before

    integer(c_int32_t) function covol_report_write( &
        report, mesh, path, options) bind(c)
      import :: c_char, c_int32_t, c_ptr
      implicit none
      type(c_ptr), value :: report
      type(c_ptr), value :: mesh
      character(kind=c_char, len=1), intent(in) :: path(*)
      type(c_ptr), value :: options
    end function covol_report_write

    integer(c_int32_t) function covol_report_get_figure( &
        report, name, value) bind(c)
      import :: c_char, c_int32_t, c_ptr
      implicit none
      type(c_ptr), value :: report
      character(kind=c_char, len=1), intent(in) :: name(*)
      type(c_ptr), value :: value
    end function covol_report_get_figure

    integer(c_int32_t) function covol_report_get_worst( &
        report, metric, rank, base, index, &
        value, length, position) bind(c)
      import :: c_char, c_int32_t, c_int64_t, c_ptr
      implicit none
      type(c_ptr), value :: report
      character(kind=c_char, len=1), intent(in) :: metric(*)
      integer(c_int32_t), value :: rank
      integer(c_int32_t), value :: base
      type(c_ptr), value :: index
      type(c_ptr), value :: value
      integer(c_int64_t), value :: length
      type(c_ptr), value :: position
    end function covol_report_get_worst

    integer(c_int32_t) function covol_report_get_histogram( &
        report, metric, low, high, bins, &
        length, counts) bind(c)
      import :: c_char, c_int32_t, c_int64_t, c_ptr
      implicit none
      type(c_ptr), value :: report
      character(kind=c_char, len=1), intent(in) :: metric(*)
      type(c_ptr), value :: low
      type(c_ptr), value :: high
      type(c_ptr), value :: bins
      integer(c_int64_t), value :: length
      type(c_ptr), value :: counts
    end function covol_report_get_histogram

    integer(c_int32_t) function covol_report_get_text( &
        report, format, base, needed, length, &
        buffer) bind(c)
      import :: c_char, c_int32_t, c_int64_t, c_ptr
      implicit none
      type(c_ptr), value :: report
      character(kind=c_char, len=1), intent(in) :: format(*)
      integer(c_int32_t), value :: base
      type(c_ptr), value :: needed
      integer(c_int64_t), value :: length
      type(c_ptr), value :: buffer
    end function covol_report_get_text

    integer(c_int32_t) function covol_spacing_create_constant(length, spacing) bind(c)
      import :: c_double, c_int32_t, c_ptr
      implicit none
      real(c_double), value :: length
      type(c_ptr), intent(inout) :: spacing
    end function covol_spacing_create_constant

    integer(c_int32_t) function covol_spacing_create_grid( &
        x_count, x, y_count, y, values, &
        spacing) bind(c)
      import :: c_int32_t, c_int64_t, c_ptr
      implicit none
      integer(c_int64_t), value :: x_count
      type(c_ptr), value :: x
      integer(c_int64_t), value :: y_count
      type(c_ptr), value :: y
      type(c_ptr), value :: values
      type(c_ptr), intent(inout) :: spacing
    end function covol_spacing_create_grid

    integer(c_int32_t) function covol_spacing_create_mesh( &
        vertex_count, points, triangle_count, triangles, values, &
        base, spacing) bind(c)
      import :: c_int32_t, c_int64_t, c_ptr
      implicit none
      integer(c_int64_t), value :: vertex_count
      type(c_ptr), value :: points
      integer(c_int64_t), value :: triangle_count
      type(c_ptr), value :: triangles
      type(c_ptr), value :: values
      integer(c_int32_t), value :: base
      type(c_ptr), intent(inout) :: spacing
    end function covol_spacing_create_mesh

    integer(c_int32_t) function covol_spacing_create_callback( &
        function, user, release, spacing) bind(c)
      import :: c_funptr, c_int32_t, c_ptr
      implicit none
      type(c_funptr), value :: function
      type(c_ptr), value :: user
      type(c_funptr), value :: release
      type(c_ptr), intent(inout) :: spacing
    end function covol_spacing_create_callback

    integer(c_int32_t) function covol_spacing_create_batch_callback( &
        function, user, release, spacing) bind(c)
      import :: c_funptr, c_int32_t, c_ptr
      implicit none
      type(c_funptr), value :: function
      type(c_ptr), value :: user
      type(c_funptr), value :: release
      type(c_ptr), intent(inout) :: spacing
    end function covol_spacing_create_batch_callback

    integer(c_int32_t) function covol_spacing_create_from_bathymetry( &
        bathymetry, options, spacing) bind(c)
      import :: c_int32_t, c_ptr
      implicit none
      type(c_ptr), value :: bathymetry
      type(c_ptr), value :: options
      type(c_ptr), intent(inout) :: spacing
    end function covol_spacing_create_from_bathymetry

    integer(c_int32_t) function covol_spacing_create_for_domain( &
        domain, given, options, spacing) bind(c)
      import :: c_int32_t, c_ptr
      implicit none
      type(c_ptr), value :: domain
      type(c_ptr), value :: given
      type(c_ptr), value :: options
      type(c_ptr), intent(inout) :: spacing
    end function covol_spacing_create_for_domain

    integer(c_int32_t) function covol_spacing_create_minimum( &
        one, other, spacing) bind(c)
      import :: c_int32_t, c_ptr
      implicit none
      type(c_ptr), value :: one
      type(c_ptr), value :: other
      type(c_ptr), intent(inout) :: spacing
    end function covol_spacing_create_minimum

    integer(c_int32_t) function covol_spacing_create_limited( &
        source, options, spacing) bind(c)
      import :: c_int32_t, c_ptr
      implicit none
      type(c_ptr), value :: source
      type(c_ptr), value :: options
      type(c_ptr), intent(inout) :: spacing
    end function covol_spacing_create_limited

    integer(c_int32_t) function covol_spacing_run_marche( &
        path, options, spacing) bind(c)
      import :: c_char, c_int32_t, c_ptr
      implicit none
      character(kind=c_char, len=1), intent(in) :: path(*)
      type(c_ptr), value :: options
      type(c_ptr), intent(inout) :: spacing
    end function covol_spacing_run_marche

    integer(c_int32_t) function covol_spacing_read( &
        path, options, spacing) bind(c)
      import :: c_char, c_int32_t, c_ptr
      implicit none
      character(kind=c_char, len=1), intent(in) :: path(*)
      type(c_ptr), value :: options
      type(c_ptr), intent(inout) :: spacing
    end function covol_spacing_read

    integer(c_int32_t) function covol_spacing_copy(spacing, copy) bind(c)
      import :: c_int32_t, c_ptr
      implicit none
      type(c_ptr), value :: spacing
      type(c_ptr), intent(inout) :: copy
    end function covol_spacing_copy

    subroutine covol_spacing_free(spacing) bind(c)
      import :: c_ptr
      implicit none
      type(c_ptr), value :: spacing
    end subroutine covol_spacing_free

    integer(c_int32_t) function covol_spacing_evaluate( &
        spacing, count, points, values) bind(c)
      import :: c_int32_t, c_int64_t, c_ptr
      implicit none
      type(c_ptr), value :: spacing
      integer(c_int64_t), value :: count
      type(c_ptr), value :: points
      type(c_ptr), value :: values
    end function covol_spacing_evaluate
  end interface
  ! end
end module covol_c
