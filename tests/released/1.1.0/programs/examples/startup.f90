!> A model's start-up: from the outline of a bay to the arrays of each rank. Lengths are metres.
module harbour_spacings
  use, intrinsic :: iso_fortran_env, only: real64
  use covol, only: covol_spacing_callback
  implicit none
  private
  public :: harbour_spacing

  !> Fine within 3 km of a harbour, and coarse elsewhere.
  type, extends(covol_spacing_callback) :: harbour_spacing
    real(real64) :: harbour(2), fine, coarse
  contains
    procedure :: at
  end type harbour_spacing

contains

  real(real64) function at(self, point)
    class(harbour_spacing), intent(in) :: self
    real(real64), intent(in) :: point(:)
    at = merge(self%fine, self%coarse, norm2(point - self%harbour) < 3000)
  end function at

end module harbour_spacings

program startup
  use covol, only: covol_bathymetry, covol_domain, covol_grid, covol_mesh, covol_options, covol_spacing
  use harbour_spacings, only: harbour_spacing
  use, intrinsic :: iso_fortran_env, only: real64
  implicit none
  integer, parameter :: n = 200, coast = 1, open_sea = 2, rank_count = 4, max_edges = 10
  real(real64), parameter :: pi = acos(-1.0_real64), axis(2) = [-40000, 40000]
  real(real64), parameter :: elevation(2, 2) = reshape([-200, -200, 10, 10], [2, 2])
  type(covol_domain) :: domain
  type(covol_spacing) :: spacing
  type(covol_options) :: options
  type(covol_bathymetry) :: bed
  type(covol_mesh) :: mesh
  type(covol_grid) :: whole, mine
  real(real64), allocatable :: depths(:)
  integer, allocatable :: owners(:), edges_on_cell(:, :), is_boundary(:), tags(:), neighbours(:), to_send(:)
  integer :: k, rank

  ! 1. The outline. The segment that closes the shore is the mouth of the bay.
  call domain%add_ring(reshape([(30000*cos(pi*k/n), 30000*sin(pi*k/n), k=0, n)], [2, n + 1]), &
                       tags=[(coast, k=1, n), open_sea])
  call domain%add_ring(reshape([(8000 + 5000*cos(2*pi*k/n), 14000 + 3000*sin(2*pi*k/n), k=1, n)], [2, n]), &
                       tags=[(coast, k=1, n)])

  ! 2. The mesh, for a model that steps on whole Voronoi cells.
  call spacing%create_callback_object(harbour_spacing(harbour=[0, 29000], fine=400, coarse=1500))
  call options%set("gradient", 0.1_real64)
  call options%set("model", "mpas")
  call mesh%generate(domain, spacing, options)

  ! 3. Its depths, and its grid.
  call bed%create(axis, axis, elevation)
  call mesh%sample_depths(bed)
  call whole%create(mesh, options=options)

  ! 4. Parts with equal work, here for layers of 10 m.
  call whole%get("bottomDepth", depths)
  call whole%get_partition(rank_count, owners, weights=ceiling(depths/10))

  ! 5. The arrays. Under MPI, each rank does this for itself alone.
  do rank = 0, rank_count - 1
    call mine%create_part(whole, owners, rank, halo=2)
    allocate (edges_on_cell(max_edges, mine%size("nCells") + 1))
    call mine%fill("edgesOnCell", edges_on_cell)
    call mine%get("boundaryEdge", is_boundary)
    call mine%get("tagOfEdge", tags)
    call mine%get("neighbourParts", neighbours)
    call mine%get("cellsToSend", to_send)
    print "(5(a, i0), a)", "rank ", rank, " owns ", mine%size("nCellsSolve"), " cells, holds ", &
      count(is_boundary == 1 .and. tags == open_sea), " open edges, and sends ", size(to_send), " cells to ", &
      size(neighbours), " ranks"
    deallocate (edges_on_cell)
  end do

  call mine%destroy()
  call whole%destroy()
  call mesh%destroy()
  call bed%destroy()
  call options%destroy()
  call spacing%destroy()
  call domain%destroy()
end program startup
