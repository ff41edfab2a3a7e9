!> Parts, wide rows and callbacks with state from Fortran, with the manual's listings.
program parts
  use, intrinsic :: iso_fortran_env, only: real64
  use checks, only: box_points, check, near, tally
  use covol, only: covol_domain, covol_error_argument, covol_error_cancelled, covol_grid, covol_mesh, covol_options, &
    covol_report, covol_spacing
  implicit none
  call run()

contains

  subroutine run()
    type(covol_domain) :: domain
    type(covol_spacing) :: h
    type(covol_mesh) :: mesh
    type(covol_grid) :: grid
    real(real64), allocatable :: points(:, :)
    integer, allocatable :: offsets(:), vertices(:)
    integer :: k, mouth

    call domain%add_ring(box_points)
    call domain%add_constraint(reshape([real(real64) :: 2, 2, 6, 2], [2, 2]), 7)
    call h%create_constant(0.4_real64)
    call mesh%generate(domain, h)
    k = 1
    call mesh%get("line_offsets", offsets)
    call mesh%get("line_vertices", vertices)
    mouth = vertices(offsets(k + 1) - 1)
    call mesh%get("points", points)
    call check(near(points(1, mouth), 6.0_real64), "a river ends on the coast")

    call grid%create(mesh)
    call fill_wide_rows(mesh, grid)
    call exchange_a_layer(grid)
    call cancel_with_state(mesh, grid)
    call pass_on_absent_arrays(grid)
    call grid%destroy()
    call mesh%destroy()
    call h%destroy()
    call domain%destroy()
  end subroutine run

  subroutine fill_wide_rows(mesh, grid)
    type(covol_mesh), intent(in) :: mesh
    type(covol_grid), intent(in) :: grid
    real(real64), allocatable :: weights(:, :), area(:), wide(:, :)
    integer, allocatable :: edges(:, :), roomy(:, :)
    character(len=400) :: message
    integer :: stat

    allocate (area(grid%size("nCells")), wide(24, grid%size("nEdges")), source=-7.0_real64)
    allocate (roomy(12, size(area) + 1), source=-7)
    call grid%get("weightsOnEdge", weights)
    call grid%fill("areaCell", area)
    call grid%fill("weightsOnEdge", wide)
    call check(all(area > 0) .and. all(near(wide(:size(weights, 1), :), weights)), "wide reals")
    call check(all(near(wide(size(weights, 1) + 1:, :), 0.0_real64)), "their spare columns")
    call grid%get("edgesOnCell", edges)
    call grid%fill("edgesOnCell", roomy)
    call check(all(roomy(:size(edges, 1), :size(area)) == edges) .and. sum(roomy) == sum(edges), "wide indices")

    call grid%fill("cellsOnEdge", roomy, stat, message)
    call check(stat == covol_error_argument .and. sum(roomy) == sum(edges), "an edge has only two cells")
    call mesh%fill("triangles", roomy, stat, message)
    call check(stat == covol_error_argument .and. index(message, "must have shape (3,") > 0, "a mesh does not pad")
    call mesh%get("areaCell", area, stat, message)
    call check(index(message, "array of a grid") > 0, "a grid's array")
    call grid%get("cell_areas", area, stat, message)
    call check(index(message, "array of a mesh") > 0, "a mesh's array")
  end subroutine fill_wide_rows

  subroutine exchange_a_layer(whole)
    type(covol_grid), intent(in) :: whole
    integer, parameter :: rank_count = 2, rank = 0, k = 1
    type(covol_grid) :: mine, theirs
    integer, allocatable :: owners(:), sent(:), offsets(:, :), ids(:), first_layer(:), all_layers(:), message(:)
    integer, allocatable :: layers(:)

    allocate (first_layer(0), all_layers(0), message(0))
    call whole%get_partition(rank_count, owners)
    call mine%create_part(whole, owners, rank, halo=2)
    call mine%get("cellsToSend", sent)
    call mine%get("cellSendOffsets", offsets)
    first_layer = sent(offsets(1, k):offsets(2, k) - 1)
    all_layers = sent(offsets(1, k):offsets(size(offsets, 1), k) - 1)
    call mine%get("indexToCellID", ids)
    message = ids(all_layers)

    call theirs%create_part(whole, owners, 1, halo=2)
    call theirs%get("cellsToReceive", sent)
    call theirs%get("indexToCellID", ids)
    call theirs%get("haloOfCell", layers)
    call check(all(ids(sent) == message) .and. count(layers == 1) == size(first_layer), "the two sides agree")
    call theirs%destroy()
    call mine%destroy()
  end subroutine exchange_a_layer

  subroutine pass_on_absent_arrays(grid, numbers)
    type(covol_grid), intent(in) :: grid
    integer, intent(in), optional :: numbers(:)
    type(covol_domain) :: domain
    real(real64), allocatable :: ends(:, :)
    integer, allocatable :: owners(:), tags(:)

    call grid%get_partition(2, owners, weights=numbers)
    call domain%add_ring(box_points, tags=numbers)
    call domain%get_segments(ends, tags)
    call check(abs(2*sum(owners) - size(owners)) <= 1 .and. all(tags == 0), "absent arrays count as none")
    call domain%destroy()
  end subroutine pass_on_absent_arrays

  subroutine cancel_with_state(mesh, grid)
    type(covol_mesh), intent(in) :: mesh
    type(covol_grid), intent(in) :: grid
    type(covol_options) :: options
    type(covol_report) :: report
    type(tally) :: counter
    integer, allocatable :: owners(:)
    integer, target :: reports
    integer :: stat

    counter%reports => reports
    call options%set_progress_object(counter)
    reports = 0
    call grid%get_partition(3, owners, stat, options=options)
    call check(stat == covol_error_cancelled .and. reports == 3 .and. .not. allocated(owners), "a partition stops")
    reports = 0
    call report%create(mesh, stat=stat, options=options)
    call check(stat == covol_error_cancelled .and. reports == 3, "a report stops")
    call grid%get_partition(3, owners, stat, weights=[1, 2])
    call check(stat == covol_error_argument, "too few weights")
    call options%destroy()
  end subroutine cancel_with_state

end program parts
