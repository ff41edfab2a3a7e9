!> A floodplain with lines, and the marking of its land.
program estuary
  use, intrinsic :: iso_fortran_env, only: real64
  use checks, only: check
  use covol, only: covol_bathymetry, covol_domain, covol_grid, covol_mesh, covol_options
  implicit none
  real(real64), parameter :: region(4) = [0, 5000, 0, 3000]
  type(covol_options) :: options
  type(covol_bathymetry) :: bed
  type(covol_domain) :: sea, shore
  type(covol_mesh) :: mesh
  type(covol_grid) :: grid
  real(real64), allocatable :: depths(:), x(:)
  integer :: unit

  open (newunit=unit, file="estuary-land.geojson", action="write")
  write (unit, "(a)") '{"type": "Polygon", "coordinates": [[[4000, -900], [9000, -900], [4000, 9000], [4000, -900]]]}'
  close (unit)
  open (newunit=unit, file="estuary-lines.geojson", action="write")
  write (unit, "(a)") '{"type": "Feature", "properties": {"role": "passage", "depth": 30},', &
    '"geometry": {"type": "LineString", "coordinates": [[1000, 1000], [2000, 1000]]}}'
  close (unit)
  open (newunit=unit, file="estuary-bed.asc", action="write")
  write (unit, "(a)") "ncols 2", "nrows 2", "xllcenter 0", "yllcenter 0", "cellsize 9000", "-7 -7", "-7 -7"
  close (unit)
  call options%set("crs", "EPSG:32632")
  call options%set("floodplain", "2")
  call shore%read_land("estuary-land.geojson", region, options)
  call sea%read_land("estuary-land.geojson", region, options)
  call sea%read_bathymetry(["estuary-bed.asc"], bed, options)
  call sea%add_floodplain(bed)
  call sea%add_lines("estuary-lines.geojson", options)
  call sea%add_line("levee", reshape([real(real64) :: 3000, 500, 3000, 2500], [2, 2]), level=1.5_real64)
  call mesh%generate(sea)
  call mesh%sample_depths(bed)
  call mesh%get("depths", depths)
  call check(abs(minval(depths) + 1.5) + abs(maxval(depths) - 30) < 1e-9, "the levee and the passage have their levels")

  call mesh%mark_land(shore)
  call options%set("cull", "sea")
  call grid%create(mesh, options=options)
  call grid%get("xCell", x)
  call check(minval(x) > 4000 .and. maxval(x) > 4800, "the land's grid is the floodplain")

  call grid%destroy()
  call mesh%destroy()
  call bed%destroy()
  call sea%destroy()
  call shore%destroy()
  call options%destroy()
  deallocate (depths, x)
end program estuary
