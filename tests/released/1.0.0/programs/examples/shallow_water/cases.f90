!> The model's grids and starting states.
module cases
  use, intrinsic :: iso_fortran_env, only: real64
  use covol, only: covol_domain, covol_grid, covol_mesh, covol_spacing
  use trisk, only: gravity, model
  implicit none
  private
  public :: build_grid, set_state

  real(real64), parameter :: pi = acos(-1.0_real64), earth = 6371220, spin = 7.292e-5_real64, bay = 1e6_real64

contains

  !> The globe, or a round bay with an island. Every rank builds the same grid, bit for bit.
  subroutine build_grid(name, grid)
    character(len=*), intent(in) :: name
    type(covol_grid), intent(inout) :: grid
    real(real64), parameter :: ends(2) = [-1, 1], north_is_finer(2, 2) = reshape([2, 2, 1, 1], [2, 2])
    type(covol_domain) :: domain
    type(covol_spacing) :: spacing
    type(covol_mesh) :: mesh
    real(real64) :: circle(2, 100)
    integer :: k

    if (name == "zonal") then
      call domain%create_sphere(earth)
      call spacing%create_grid(180*ends, 90*ends, 300e3_real64*north_is_finer)
    else
      circle = reshape([(cos(k*pi/50), sin(k*pi/50), k=1, 100)], [2, 100])
      call domain%add_ring(bay*circle)
      call domain%add_ring(bay*(circle/8 - 0.5_real64))
      call spacing%create_grid(bay*ends, bay*ends, 30e3_real64*north_is_finer)
    end if
    call mesh%generate(domain, spacing)
    call grid%create(mesh)
    call mesh%destroy()
    call spacing%destroy()
    call domain%destroy()
  end subroutine build_grid

  subroutine set_state(name, grid, ocean, h, u)
    character(len=*), intent(in) :: name
    type(covol_grid), intent(in) :: grid
    type(model), intent(inout) :: ocean
    real(real64), allocatable, intent(out) :: h(:), u(:)

    select case (name)
    case ("zonal")
      call set_zonal_flow(grid, ocean, h, u)
    case ("eddy")
      call set_eddy(grid, ocean, h, u)
      ocean%rest_depth = 1000
    case ("slosh")
      call set_eddy(grid, ocean, h, u)
      u = 0
    case default
      error stop "usage: shallow_water [eddy|slosh|zonal]"
    end select
  end subroutine set_state

  !> The normal velocity of a stream function at the vertices. It has no discrete divergence.
  function flow_of(stream, ocean) result(u)
    real(real64), intent(in) :: stream(:)
    type(model), intent(in) :: ocean
    real(real64) :: u(size(ocean%dv))
    u = (stream(ocean%vertices_on_edge(1, :)) - stream(ocean%vertices_on_edge(2, :)))/ocean%dv
  end function flow_of

  !> Test 2 of Williamson et al. (1992), which is steady but for truncation error.
  subroutine set_zonal_flow(grid, ocean, h, u)
    type(covol_grid), intent(in) :: grid
    type(model), intent(inout) :: ocean
    real(real64), allocatable, intent(out) :: h(:), u(:)
    real(real64), parameter :: speed = 2*pi*earth/(12*86400)
    real(real64), allocatable :: latitude(:)

    call grid%get("latCell", latitude)
    h = (2.94e4_real64 - (earth*spin*speed + speed**2/2)*sin(latitude)**2)/gravity
    call grid%get("latVertex", latitude)
    u = flow_of(-earth*speed*sin(latitude), ocean)
    ocean%coriolis = 2*spin*sin(latitude)
  end subroutine set_zonal_flow

  !> An eddy on an f-plane in discrete geostrophic balance, which the linear scheme holds exactly.
  subroutine set_eddy(grid, ocean, h, u)
    type(covol_grid), intent(in) :: grid
    type(model), intent(inout) :: ocean
    real(real64), allocatable, intent(out) :: h(:), u(:)
    real(real64), parameter :: f = 1e-4_real64
    real(real64), allocatable :: x(:), y(:), stream(:)
    integer, allocatable :: on_wall(:), corners(:, :)
    integer :: cell, k

    call grid%get("xVertex", x)
    call grid%get("yVertex", y)
    call grid%get("boundaryVertex", on_wall)
    call grid%get("verticesOnCell", corners)
    allocate (stream(size(x)), h(size(ocean%area)))
    stream = (1 - on_wall)*1e5_real64*exp(-((x/bay - 0.2_real64)**2 + (y/bay - 0.2_real64)**2)/0.06_real64)
    u = flow_of(stream, ocean)
    do cell = 1, size(h)
      associate (around => corners(:ocean%sides(cell), cell))
        h(cell) = sum([(stream(around(k))*sum(ocean%kites(:, around(k)), ocean%cells_on_vertex(:, around(k)) == cell), &
                        k=1, size(around))])
      end associate
    end do
    h = 1000 + f/gravity*h/ocean%area
    ocean%coriolis = [(f, k=1, size(x))]
  end subroutine set_eddy

end module cases
