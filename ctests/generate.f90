!> Domains, bathymetry and mesh generation.
program generate
  use, intrinsic :: iso_fortran_env, only: real64
  use checks, only: box_points, check, near, slope
  use covol, only: covol_bathymetry, covol_change_islet_dropped, covol_domain, covol_error_domain, covol_error_io, &
    covol_get_warnings, covol_grid, covol_mesh, covol_options, covol_report, covol_spacing
  implicit none

  call a_domain_from_arrays()
  call from_bathymetry()
  call from_land()
  call on_a_sphere()
  call in_a_channel()
  call warnings_outlast_questions()
  call every_type_is_copied()

contains

  subroutine a_domain_from_arrays()
    type(covol_domain) :: domain
    type(covol_spacing) :: h, flat, cap
    type(covol_mesh) :: mesh
    real(real64), allocatable :: places(:, :), areas(:)
    integer, allocatable :: ints(:)
    real(real64) :: region(4)
    character(len=300) :: message
    integer :: stat

    call domain%add_segments(box_points, reshape([1, 3, 3, 2, 2, 4, 4, 1], [2, 4]))
    call domain%check(stat=stat, errmsg=message)
    call check(stat == covol_error_domain .and. index(message, "segments 1 and 3 meet at (3.0, 2.0)") > 0, "bow-tie")
    call domain%read("absent.json", stat=stat)
    call check(stat == covol_error_io, "no file")

    call domain%create()
    call domain%add_ring(box_points, [1, 1, 1, 2])
    call domain%add_ring(box_points/100 + 3)
    call domain%add_region(box_points/2 - 1, 5)
    call domain%add_constraint(reshape([real(real64) :: 3, 1, 5, 1], [2, 2]), 7)
    call domain%add_fixed_points(reshape([real(real64) :: 1, 3], [2, 1]))
    call domain%add_passage(reshape([real(real64) :: 4, 2], [2, 1]))
    call h%create_callback(slope)
    call flat%create_constant(0.5_real64)
    call cap%create_minimum(flat, h)
    call flat%destroy()
    call h%destroy()
    call domain%clean(cap)
    call domain%get_changes(places, ints)
    call check(ints(1) == covol_change_islet_dropped .and. all(abs(places(:, 1) - 3) < 0.1_real64), "changes")
    call domain%get_segments(places, ints)
    call check(size(places, 1) == 4 .and. any(ints == 7) .and. any(ints == 2), "segments")
    call domain%get_region(region)
    call check(all(near(region, [real(real64) :: 0, 6, 0, 4])), "region")

    call mesh%generate_unoptimised(domain, cap)
    call mesh%optimise(cap)
    call mesh%get("triangle_areas", areas)
    call mesh%get("triangle_tags", ints)
    call check(near(sum(areas), 24.0_real64) .and. near(sum(areas, ints == 5), 2.0_real64), "areas")
    call mesh%destroy()
    call cap%destroy()
    call domain%destroy()
  end subroutine a_domain_from_arrays

  subroutine from_bathymetry()
    real(real64), parameter :: region(4) = [150, 156, -28, -22], axis(2) = [0, 1000]
    type(covol_options) :: options
    type(covol_bathymetry) :: depth
    type(covol_domain) :: domain
    type(covol_spacing) :: h, raw
    type(covol_mesh) :: whole, stepwise
    real(real64), allocatable :: points(:, :), lonlats(:, :), back(:, :), values(:)

    call options%set("h_min", "25km")
    call options%set("surface", "stereographic")
    call whole%generate_from_bathymetry("coral-sea.nc", region, options)
    call depth%read("coral-sea.nc", region, options)
    call domain%create_from_bathymetry(depth)
    call h%create_from_bathymetry(depth, options)
    call stepwise%generate(domain, h, options)
    call check(whole%triangle_count() == stepwise%triangle_count(), "one call and the steps")
    call whole%get("points", points)
    call whole%to_lonlat(points, lonlats)
    call whole%to_plane(lonlats, back)
    call check(abs(maxval(lonlats(1, :)) - 156) < 0.01_real64 .and. all(abs(back - points) < 1e-6_real64), "projection")

    call depth%create(axis, axis, reshape([real(real64) :: -90, -90, -90, -90], [2, 2]))
    call raw%create_from_bathymetry(depth)
    call h%create_limited(raw, options)
    call raw%destroy()
    call h%evaluate(box_points, values)
    call check(all(abs(values - 25000) < 1e-6_real64), "limit")
    call whole%destroy()
    call stepwise%destroy()
    call h%destroy()
    call domain%destroy()
    call depth%destroy()
    call options%destroy()
  end subroutine from_bathymetry

  subroutine on_a_sphere()
    type(covol_options) :: options
    type(covol_mesh) :: icosahedron, again
    real(real64), allocatable :: lonlats(:, :), points(:, :), back(:, :)

    call icosahedron%create_icosahedron(2.0_real64, 3)
    call icosahedron%get("lonlats", lonlats)
    call options%set("radius", 2.0_real64)
    call again%triangulate(lonlats, options=options)
    call icosahedron%get("points", points)
    call again%get("points", back)
    call check(all(shape(back) == [3, 92]) .and. again%triangle_count() == 180, "sizes on a sphere")
    call check(all(abs(back - points) < 1e-14_real64), "points from longitude and latitude")
    call icosahedron%destroy()
    call again%destroy()
    call options%destroy()
  end subroutine on_a_sphere

  subroutine in_a_channel()
    type(covol_domain) :: domain
    type(covol_mesh) :: mesh
    real(real64), allocatable :: periods(:), areas(:)

    call domain%create_periodic([6.0_real64, 4.0_real64], [.false., .true.])
    call mesh%generate(domain)
    call mesh%get("periods", periods)
    call mesh%get("cell_areas", areas)
    call check(all(nint(periods) == [0, 4]) .and. abs(sum(areas) - 24) < 1e-10_real64, "a channel")
    call mesh%destroy()
    call domain%destroy()
  end subroutine in_a_channel

  subroutine warnings_outlast_questions()
    type(covol_mesh) :: mesh
    type(covol_options) :: options
    type(covol_spacing) :: fine
    real(real64), allocatable :: areas(:)
    character(len=:), allocatable :: warnings

    call mesh%create_icosahedron(1.0_real64, 2)
    call fine%create_constant(0.2_real64)
    call options%set("split", .false.)
    call mesh%optimise(fine, options)
    call check(mesh%vertex_count() == 42, "no vertex is added")
    call mesh%get("cell_areas", areas)
    call covol_get_warnings(warnings)
    call check(index(warnings, "split=no") > 0, "the warnings are still there")
    call mesh%destroy()
    call fine%destroy()
    call options%destroy()
  end subroutine warnings_outlast_questions

  subroutine every_type_is_copied()
    real(real64), parameter :: axis(2) = [0, 9000], elevation(2, 2) = -10
    type(covol_bathymetry) :: beds(2)
    type(covol_domain) :: domains(2)
    type(covol_spacing) :: spacings(2)
    type(covol_mesh) :: mesh
    type(covol_grid) :: grids(2)
    type(covol_report) :: reports(2)

    call beds(1)%create(axis, axis, elevation)
    call beds(2)%copy(beds(1))
    call beds(1)%destroy()
    call domains(1)%create_from_bathymetry(beds(2))
    call domains(2)%copy(domains(1))
    call domains(1)%destroy()
    call spacings(1)%create_constant(1000.0_real64)
    call spacings(2)%copy(spacings(1))
    call spacings(1)%destroy()
    call mesh%generate(domains(2), spacings(2))
    call grids(1)%create(mesh)
    call grids(2)%copy(grids(1))
    call grids(1)%destroy()
    call reports(1)%create(mesh)
    call reports(2)%copy(reports(1))
    call reports(1)%destroy()
    call check(grids(2)%size("nVertices") > 100, "a grid from copies")
    call check(nint(reports(2)%figure("vertices")) == mesh%vertex_count(), "a copy of a report")
    call beds(2)%destroy()
    call domains(2)%destroy()
    call spacings(2)%destroy()
    call mesh%destroy()
    call grids(2)%destroy()
    call reports(2)%destroy()
  end subroutine every_type_is_copied

  subroutine from_land()
    type(covol_options) :: options
    type(covol_domain) :: sea
    type(covol_bathymetry) :: bed
    type(covol_mesh) :: mesh
    character(len=:), allocatable :: crs
    real(real64), allocatable :: areas(:), depths(:)
    integer :: unit

    open (newunit=unit, file="fortran-land.geojson", action="write")
    write (unit, "(a)") '{"type": "Polygon", "coordinates": [[[4000, -900], [9000, -900], [4000, 9000], [4000, -900]]]}'
    close (unit)
    open (newunit=unit, file="fortran-bed.asc", action="write")
    write (unit, "(a)") "ncols 2", "nrows 2", "xllcenter 0", "yllcenter 0", "cellsize 9000", "-7 -7", "-7 -7"
    close (unit)
    call options%set("crs", "EPSG:32632")
    call sea%read_land("fortran-land.geojson", [0.0_real64, 5e3_real64, 0.0_real64, 3e3_real64], options)
    call sea%clip([1e3_real64, 5e3_real64, 0.0_real64, 3e3_real64])
    call sea%read_bathymetry(["fortran-bed.asc  ", "./fortran-bed.asc"], bed)
    call mesh%generate(sea)
    call mesh%sample_depths(bed)
    call mesh%get_crs(crs)
    call mesh%get("cell_areas", areas)
    call mesh%get("depths", depths)
    call check(crs == "EPSG:32632", "the mesh knows its system")
    call check(abs(sum(areas) - 9e6_real64) < 1, "the sea is the box less the land")
    call check(all(abs(depths - 7) < 1e-9_real64), "the depths are the grids'")
    call mesh%destroy()
    call bed%destroy()
    call sea%destroy()
    call options%destroy()
  end subroutine from_land

end program generate
