!> Grids, depths and model files from Fortran. The shallow-water example covers parts.
program grids
  use, intrinsic :: iso_fortran_env, only: real64
  use checks, only: box_points, box_triangles, check, near
  use covol, only: covol_bathymetry, covol_checklist, covol_error_argument, covol_get_warnings, covol_grid, &
    covol_mesh, covol_options, covol_spacing, covol_verdict_doubtful, &
    covol_verdict_failed, covol_verdict_met
  implicit none
  call run()
  call check_for_a_model()
  call carry_a_field()

contains

  subroutine run()
    real(real64), parameter :: axis(2) = [0, 6], elevation(2, 2) = reshape([-10, -16, -10, -16], [2, 2])
    type(covol_mesh) :: mesh
    type(covol_spacing) :: h
    type(covol_bathymetry) :: bed
    type(covol_options) :: options
    type(covol_grid) :: grid
    real(real64), allocatable :: points(:, :), x(:), depths(:), kites(:, :)
    integer, allocatable :: ends(:, :), padded(:, :)
    character(len=:), allocatable :: warnings
    character(len=400) :: message
    real(real64) :: region(4)
    integer :: stat

    call mesh%create(box_points, box_triangles)
    call h%create_constant(0.5_real64)
    call mesh%optimise(h)
    call mesh%get_region(region)
    call check(all(near(region, [real(real64) :: 0, 6, 0, 4])), "the region")
    call bed%create(axis, axis, elevation)
    call mesh%sample_depths(bed)
    call mesh%get("points", points)
    call options%set("cells", "closed")
    call grid%create(mesh, options=options)
    call grid%get("kiteAreasOnVertex", kites)
    call check(size(kites, 1) == 3 .and. near(sum(kites), 24.0_real64), "closed cells cover the box")

    call grid%create(mesh, cull=points(1, :) > 3)
    call grid%get("xCell", x)
    call grid%get("bottomDepth", depths)
    call check(all(x > 0 .and. x <= 3) .and. all(near(depths, 10 + x)), "culled cells, with depths")
    call grid%get("cellsOnEdge", ends)
    call check(minval(ends(1, :)) == 1 .and. minval(ends(2, :)) == 0, "only the second cell is ever missing")
    allocate (padded(2, grid%size("nEdges") + 1), source=-7)
    call grid%fill("cellsOnEdge", padded)
    call check(all(padded(:, :size(ends, 2)) == ends) .and. all(padded(:, size(padded, 2)) == 0), "fill pads")
    call grid%fill("edgesOnVertex", padded, stat, message)
    call check(stat == covol_error_argument .and. index(message, "has 3 column") > 0, "fill checks columns")
    call grid%create(mesh, cull=[.true.], stat=stat)
    call check(stat == covol_error_argument, "a short mask")

    call grid%write("fortran_grid.nc")
    call covol_get_warnings(warnings)
    call check(index(warnings, "mode=primal") > 0, "weights are warned of")
    call mesh%set_depths(points(2, :))
    call mesh%write("fortran_grid.14")
    call mesh%read("fortran_grid.14")
    call mesh%get("depths", depths)
    call check(all(near(depths, points(2, :))), "depths through fort.14")

    call grid%destroy()
    call options%destroy()
    call bed%destroy()
    call h%destroy()
    call mesh%destroy()
  end subroutine run

  subroutine check_for_a_model()
    real(real64), parameter :: axis(2) = [0, 6], elevation(2, 2) = reshape([80, -20, 80, -20], [2, 2])
    type(covol_mesh) :: mesh
    type(covol_bathymetry) :: beach
    type(covol_options) :: options
    type(covol_checklist) :: list, kept
    character(len=:), allocatable :: text
    real(real64) :: figure, limit, position(2), seconds
    integer :: verdict, ends(2)

    call options%set("model", "adcirc")
    call mesh%create(box_points, box_triangles)
    call beach%create(axis, axis, elevation)
    call mesh%sample_depths(beach)
    call list%create(mesh, options)
    call kept%copy(list)
    call options%set("depth_min", 4)
    call mesh%sample_depths(beach, options=options)
    call list%create(mesh, options)
    call list%get_requirement("bank_height", verdict, figure, limit, position)
    call check(verdict == covol_verdict_met, "raised depths pass")
    call list%get_requirement("open_boundaries", verdict, figure, limit, position)
    call check(verdict == covol_verdict_doubtful .and. list%verdict() == verdict, "a closed basin gets no tide")
    call list%get_time_step(seconds, ends)
    call check(seconds > 0 .and. all(ends >= 1 .and. ends <= 4), "a time step and its edge")

    call kept%get_requirement("bank_height", verdict, figure, limit, position)
    call check(verdict == covol_verdict_failed .and. near(figure, 80.0_real64) .and. position(1) < 1, "a high bank")
    call kept%get_text("table", text)
    call check(index(text, "adcirc would fail") > 0, "the checklist as text")

    call kept%destroy()
    call list%destroy()
    call options%destroy()
    call beach%destroy()
    call mesh%destroy()
  end subroutine check_for_a_model

  subroutine carry_a_field()
    type(covol_mesh) :: coarse, fine
    type(covol_spacing) :: h
    real(real64), allocatable :: points(:, :), carried(:), remapped(:), weights(:, :)
    integer, allocatable :: triangles(:), cells(:), offsets(:), nodes(:)

    call coarse%create(box_points, box_triangles)
    call coarse%set_field("east", "vertices", box_points(1, :))
    call fine%copy(coarse)
    call h%create_constant(1.0_real64)
    call fine%optimise(spacing=h)
    call fine%get("points", points)
    call fine%get("east", carried)
    call coarse%remap(fine, "vertices", box_points(1, :), remapped)
    call check(all(abs(carried - points(1, :)) + abs(remapped - points(1, :)) < 1e-9_real64), "a linear field")

    call fine%locate(reshape([points(:, 5), [-9.0_real64, 0.0_real64]], [2, 2]), triangles, weights, cells)
    call check(all(cells == [5, 0]) .and. triangles(2) == 0 .and. near(sum(weights), 1.0_real64), "two points")
    call fine%get("boundary_offsets", offsets)
    call fine%get("boundary_vertices", nodes)
    call check(all(offsets == [1, size(nodes) + 1]) .and. nodes(1) == nodes(size(nodes)), "one closed boundary")

    call h%destroy()
    call fine%destroy()
    call coarse%destroy()
  end subroutine carry_a_field

end program grids
