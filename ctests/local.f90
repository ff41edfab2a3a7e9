!> Refining, optimising and cutting within a region, and remapping, from Fortran.
program local
  use, intrinsic :: iso_fortran_env, only: real64
  use checks, only: box_points, check, near
  use covol, only: covol_bathymetry, covol_domain, covol_error_argument, covol_grid, covol_mesh, covol_remap, &
    covol_spacing
  implicit none
  call run()

contains

  subroutine run()
    real(real64), parameter :: middle(4) = [real(real64) :: 2, 4, 1, 3]
    type(covol_domain) :: sea, absent
    type(covol_bathymetry) :: bed
    type(covol_spacing) :: coarse, fine
    type(covol_mesh) :: old, new, part
    type(covol_grid) :: before, after
    type(covol_remap) :: carry
    logical, allocatable :: within(:)
    real(real64), allocatable :: points(:, :), moved(:, :), depths(:), areas(:), new_areas(:), layers(:, :), flow(:)
    integer, allocatable :: origins(:), kept(:)
    integer :: stat, k

    call sea%add_ring(box_points)
    call coarse%create_constant(0.25_real64)
    call fine%create_constant(0.15_real64)
    call old%generate(sea, coarse)
    call old%set_depths([(5.0_real64, k=1, old%vertex_count())])
    call old%get_within(sea, within)
    call check(count(within) > old%vertex_count()/2, "a domain's mask")
    call old%get_within(middle, within)
    call old%get("points", points)
    call check(all(within .eqv. (abs(points(1, :) - 3) <= 1 .and. abs(points(2, :) - 2) <= 1)), "a box's mask")

    call bed%create([0.0_real64, 6.0_real64], [0.0_real64, 4.0_real64], reshape([(-9.0_real64, k=1, 4)], [2, 2]))
    call new%copy(old)
    call new%refine(fine, within(2:), stat=stat)
    call check(stat == covol_error_argument, "a short mask")
    call new%refine(fine, within, coast=absent, stat=stat)
    call check(stat == covol_error_argument, "a coast that was never made")
    call new%refine(fine, within, sea, bed)
    call new%get("input_vertices", origins)
    call new%get("depths", depths)
    call check(any(origins == 0) .and. all(near(depths, 9.0_real64) .or. origins > 0), "new depths")
    call new%get("points", moved)
    call check(all(near(moved(1, :size(within)), points(1, :)) .or. points(1, :) > 1), "the rest stays")

    call before%create(old)
    call after%create(new)
    call carry%create(before, after)
    call before%get("areaCell", areas)
    call after%get("areaCell", new_areas)
    layers = reshape([(real(k, real64), k=1, 2*size(areas))], [2, size(areas)])
    call carry%apply("cells", layers, moved)
    call check(all(near(matmul(moved, new_areas)/matmul(layers, areas), 1.0_real64)), "each layer's sum")
    call carry%get("kept_cells", kept)
    call check(any(kept == 0) .and. all(near(moved(1, :), layers(1, max(kept, 1))) .or. kept == 0), "kept cells")
    call carry%apply("edges", [(0.0_real64, k=1, before%size("nEdges"))], flow)
    call check(size(flow) == after%size("nEdges") .and. all(near(flow, 0.0_real64)), "rest")
    call carry%create(old, new)
    call carry%apply("edges", flow, areas, stat=stat)
    call check(stat == covol_error_argument, "meshes have no velocities")

    call part%cut(old, within)
    call part%get("input_vertices", origins)
    call check(count(within(origins)) == count(within) .and. size(origins) < size(within), "a cut")
    call old%optimise(fine, within=within)
    call check(old%vertex_count() > size(within), "optimising within")

    call carry%destroy()
    call before%destroy()
    call after%destroy()
    call part%destroy()
    call new%destroy()
    call old%destroy()
    call fine%destroy()
    call coarse%destroy()
    call bed%destroy()
    call sea%destroy()
  end subroutine run

end program local
