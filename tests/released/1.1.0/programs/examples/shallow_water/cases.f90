!> The model's grids and starting states.
module cases
  use, intrinsic :: iso_fortran_env, only: real64
  use covol, only: covol_domain, covol_grid, covol_mesh, covol_options, covol_spacing
  use trisk, only: gravity, model
  implicit none
  private
  public :: build_grid, duration_of, exact_depth, set_state

  real(real64), parameter :: pi = acos(-1.0_real64), earth = 6371220, spin = 7.292e-5_real64, bay = 1e6_real64
  !> The seiche's wavenumber times the bay's radius is the first zero of the Bessel function J1.
  real(real64), parameter :: wavenumber = 3.8317059702_real64/bay, bay_depth = 1000

contains

  !> The mesh in a file, or else the globe or a round bay. Every rank builds the same grid, bit for bit.
  subroutine build_grid(name, path, grid)
    character(len=*), intent(in) :: name, path
    type(covol_grid), intent(inout) :: grid
    real(real64), parameter :: ends(2) = [-1, 1], north_is_finer(2, 2) = reshape([2, 2, 1, 1], [2, 2])
    type(covol_domain) :: domain
    type(covol_spacing) :: spacing
    type(covol_options) :: options
    type(covol_mesh) :: mesh
    real(real64) :: circle(2, 100)
    integer :: k

    call options%set("cells", "whole")
    if (name == "zonal") then
      call options%set("radius", earth)
      call domain%create_sphere(earth)
      call spacing%create_grid(180*ends, 90*ends, 300e3_real64*north_is_finer)
    else
      circle = reshape([(cos(k*pi/50), sin(k*pi/50), k=1, 100)], [2, 100])
      call domain%add_ring(bay*circle)
      if (name == "eddy" .or. name == "slosh") call domain%add_ring(bay*(circle/8 - 0.5_real64))
      call spacing%create_grid(bay*ends, bay*ends, 30e3_real64*north_is_finer)
    end if
    if (path == "") then
      call mesh%generate(domain, spacing, options)
    else
      call mesh%read(path)
    end if
    call grid%create(mesh, options=options)
    call mesh%destroy()
    call options%destroy()
    call spacing%destroy()
    call domain%destroy()
  end subroutine build_grid

  !> In seconds. The seiche runs for half of its period, when an error of its speed shows least.
  real(real64) function duration_of(name)
    character(len=*), intent(in) :: name
    duration_of = merge(pi/(wavenumber*sqrt(gravity*bay_depth)), 86400.0_real64, name == "seiche")
  end function duration_of

  !> The true depth at the end, from that at the start. The eddy, the vortex and the zonal flow are steady.
  elemental real(real64) function exact_depth(name, start)
    character(len=*), intent(in) :: name
    real(real64), intent(in) :: start
    exact_depth = merge(2*bay_depth - start, start, name == "seiche")
  end function exact_depth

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
      ocean%rest_depth = bay_depth
    case ("vortex")
      call set_vortex(grid, ocean, h, u)
    case ("seiche")
      call set_seiche(grid, ocean, h, u)
    case ("slosh")
      call set_eddy(grid, ocean, h, u)
      u = 0
    case default
      error stop "usage: shallow_water [eddy|seiche|slosh|vortex|zonal] [MESH]"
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

  !> A round standing wave of one metre in a bay that does not rotate.
  subroutine set_seiche(grid, ocean, h, u)
    type(covol_grid), intent(in) :: grid
    type(model), intent(inout) :: ocean
    real(real64), allocatable, intent(out) :: h(:), u(:)
    real(real64), allocatable :: x(:), y(:)

    call grid%get("xCell", x)
    call grid%get("yCell", y)
    h = bay_depth + bessel_j0(wavenumber*hypot(x, y))
    allocate (u(grid%size("nEdges")), ocean%coriolis(grid%size("nVertices")), source=0.0_real64)
    ocean%rest_depth = bay_depth
  end subroutine set_seiche

  !> A Gaussian vortex on an f-plane, in exact balance with the Coriolis and centrifugal forces.
  subroutine set_vortex(grid, ocean, h, u)
    type(covol_grid), intent(in) :: grid
    type(model), intent(inout) :: ocean
    real(real64), allocatable, intent(out) :: h(:), u(:)
    real(real64), parameter :: f = 1e-4_real64, strength = 1e5_real64, radius = 0.3_real64*bay
    real(real64), allocatable :: x(:), y(:)

    call grid%get("xCell", x)
    call grid%get("yCell", y)
    h = strength*exp(-(x**2 + y**2)/radius**2)
    h = bay_depth + (f*h - (h/radius)**2)/gravity
    call grid%get("xVertex", x)
    call grid%get("yVertex", y)
    u = flow_of(strength*max(exp(-(x**2 + y**2)/radius**2) - exp(-10.0_real64), 0.0_real64), ocean)
    allocate (ocean%coriolis(size(x)), source=f)
  end subroutine set_vortex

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
    h = bay_depth + f/gravity*h/ocean%area
    ocean%coriolis = [(f, k=1, size(x))]
  end subroutine set_eddy

end module cases
