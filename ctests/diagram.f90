!> A diagram, its areas, and a mesh's new weights, from Fortran.
program diagram
  use, intrinsic :: iso_fortran_env, only: real64
  use checks, only: box_points, box_triangles, check, near
  use covol, only: covol_diagram, covol_domain, covol_error_argument, covol_mesh, covol_options
  implicit none
  call run()

contains

  subroutine run()
    real(real64), parameter :: points(2, 2) = reshape([real(real64) :: 1, 2, 3, 2], [2, 2])
    type(covol_domain) :: domain
    type(covol_diagram) :: cells, first
    type(covol_options) :: options
    type(covol_mesh) :: mesh
    real(real64), allocatable :: areas(:), weights(:), sites(:, :)
    integer, allocatable :: neighbours(:), offsets(:)
    integer :: stat

    call domain%add_ring(box_points)
    call cells%create(domain, points)
    call cells%get("cell_areas", areas)
    call cells%get("neighbours", neighbours)
    call cells%get("neighbour_offsets", offsets)
    call check(all(near(areas, [8.0_real64, 16.0_real64])), "areas")
    call check(all(neighbours == [2, 1]) .and. all(offsets == [1, 2, 3]), "neighbours count from 1")
    call first%copy(cells)
    call cells%set_areas()
    call cells%get("weights", weights)
    call check(near(weights(1) - weights(2), 4.0_real64), "the weights for equal areas")
    call cells%set_areas(areas(:0), stat=stat)
    call check(stat == covol_error_argument, "no areas are not equal ones")
    call options%set("move_sites", .true.)
    call first%set_areas(areas, options)
    call first%get("points", sites)
    call check(all(abs(sites(1, :) - [1, 4]) < 0.01_real64), "sites at their centroids")
    call first%write("fortran-cells.geojson")
    call first%plot("fortran-cells.svg")

    call mesh%create(box_points, box_triangles)
    call mesh%set_weights([real(real64) :: 1, 0, 1, 0])
    call mesh%get("weights", weights)
    call check(near(sum(weights), 2.0_real64), "a mesh's weights")
    call mesh%destroy()
    call options%destroy()
    call first%destroy()
    call cells%destroy()
    call domain%destroy()
  end subroutine run

end program diagram
