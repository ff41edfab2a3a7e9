!> The rotating shallow-water equations on a C-grid, after Ringler et al. (2010), with the edge
!> depth and kinetic energy weighted as a power diagram needs.
module trisk
  use, intrinsic :: iso_fortran_env, only: real64
  use covol, only: covol_grid
  use ranks, only: halo
  implicit none
  private
  public :: model, gravity, halo_depth

  real(real64), parameter :: gravity = 9.80616_real64
  !> An owned edge needs the potential vorticity all round its second cell.
  integer, parameter :: halo_depth = 2

  type :: model
    integer :: owned_cells, owned_edges
    integer, allocatable :: sides(:), edges_on_cell(:, :), cells_on_edge(:, :), vertices_on_edge(:, :)
    integer, allocatable :: is_wall(:), inward(:, :), anticlockwise(:, :)
    integer, allocatable :: neighbours(:), edges_on_edge(:, :), cells_on_vertex(:, :), edges_on_vertex(:, :)
    real(real64), allocatable :: area(:), dc(:), dv(:), halves(:, :), weights(:, :), kites(:, :)
    type(halo) :: cell_halo, edge_halo
    !> The Coriolis parameter at the vertices.
    real(real64), allocatable :: coriolis(:)
    !> If positive, the equations are linearised about rest at this depth.
    real(real64) :: rest_depth = 0
  contains
    procedure :: create, step
  end type model

contains

  subroutine create(self, grid)
    class(model), intent(out) :: self
    type(covol_grid), intent(in) :: grid

    self%owned_cells = grid%size("nCellsSolve")
    self%owned_edges = grid%size("nEdgesSolve")
    call grid%get("nEdgesOnCell", self%sides)
    call grid%get("edgesOnCell", self%edges_on_cell)
    call grid%get("cellsOnEdge", self%cells_on_edge)
    call grid%get("verticesOnEdge", self%vertices_on_edge)
    call grid%get("nEdgesOnEdge", self%neighbours)
    call grid%get("edgesOnEdge", self%edges_on_edge)
    call grid%get("cellsOnVertex", self%cells_on_vertex)
    call grid%get("edgesOnVertex", self%edges_on_vertex)
    call grid%get("areaCell", self%area)
    call grid%get("dcEdge", self%dc)
    call grid%get("dvEdge", self%dv)
    call grid%get("dcHalvesOnEdge", self%halves)
    call grid%get("weightsOnEdge", self%weights)
    call grid%get("kiteAreasOnVertex", self%kites)
    call grid%get("boundaryEdge", self%is_wall)
    call grid%get("edgeSignOnCell", self%inward)
    call grid%get("edgeSignOnVertex", self%anticlockwise)
    call self%cell_halo%create(grid, "cell")
    call self%edge_halo%create(grid, "edge")
  end subroutine create

  !> Advances the depth h and the normal velocity u by the classical Runge-Kutta method.
  subroutine step(self, dt, h, u)
    class(model), intent(in) :: self
    real(real64), intent(in) :: dt
    real(real64), intent(inout) :: h(:), u(:)
    real(real64), parameter :: reach(4) = [0, 1, 1, 2]/2.0_real64, share(4) = [1, 2, 2, 1]/6.0_real64
    real(real64) :: dh(size(h)), du(size(u)), mean_dh(size(h)), mean_du(size(u))
    integer :: stage

    dh = 0
    du = 0
    mean_dh = 0
    mean_du = 0
    do stage = 1, 4
      call find_tendencies(self, h + reach(stage)*dt*dh, u + reach(stage)*dt*du, dh, du)
      call self%cell_halo%exchange(dh)
      call self%edge_halo%exchange(du)
      mean_dh = mean_dh + share(stage)*dh
      mean_du = mean_du + share(stage)*du
    end do
    h = h + dt*mean_dh
    u = u + dt*mean_du
  end subroutine step

  !> At owned cells and edges. An edge that lacks a cell is a wall, or beyond the halo's reach.
  subroutine find_tendencies(self, h, u, dh, du)
    type(model), intent(in) :: self
    real(real64), intent(in) :: h(:), u(:)
    real(real64), intent(out) :: dh(:), du(:)
    real(real64) :: flux(size(u)), edge_pv(size(u)), bernoulli(size(h)), pv(size(self%coriolis)), half
    integer :: cell, edge, other, k

    pv = [(potential_vorticity(self, h, u, k), k=1, size(pv))]
    flux = 0
    edge_pv = 0
    do edge = 1, size(u)
      if (any(self%cells_on_edge(:, edge) == 0)) cycle
      flux(edge) = u(edge)*sum(self%halves(:, edge)*h(self%cells_on_edge(:, edge)))/self%dc(edge)
      if (self%rest_depth > 0) flux(edge) = u(edge)*self%rest_depth
      edge_pv(edge) = sum(pv(self%vertices_on_edge(:, edge)))/2
    end do

    dh = 0
    bernoulli = gravity*h
    do cell = 1, size(h)
      do k = 1, self%sides(cell)
        edge = self%edges_on_cell(k, cell)
        dh(cell) = dh(cell) + self%inward(k, cell)*self%dv(edge)*flux(edge)/self%area(cell)
        if (self%rest_depth > 0) cycle
        half = self%halves(merge(2, 1, self%inward(k, cell) > 0), edge)
        bernoulli(cell) = bernoulli(cell) + half*self%dv(edge)*u(edge)**2/(2*self%area(cell))
      end do
    end do

    du = 0
    do edge = 1, self%owned_edges
      if (self%is_wall(edge) == 1) cycle
      du(edge) = (bernoulli(self%cells_on_edge(1, edge)) - bernoulli(self%cells_on_edge(2, edge)))/self%dc(edge)
      do k = 1, self%neighbours(edge)
        other = self%edges_on_edge(k, edge)
        du(edge) = du(edge) + self%weights(k, edge)*flux(other)*(edge_pv(edge) + edge_pv(other))/2
      end do
    end do
  end subroutine find_tendencies

  !> With free slip, a vertex on a wall has no relative vorticity.
  real(real64) function potential_vorticity(self, h, u, vertex) result(pv)
    type(model), intent(in) :: self
    real(real64), intent(in) :: h(:), u(:)
    integer, intent(in) :: vertex
    real(real64) :: area, circulation

    if (self%rest_depth > 0) then
      pv = self%coriolis(vertex)/self%rest_depth
      return
    end if
    associate (cells => self%cells_on_vertex(:, vertex), edges => self%edges_on_vertex(:, vertex), &
               kites => self%kites(:, vertex))
      circulation = 0
      if (all(cells > 0)) circulation = sum(self%anticlockwise(:, vertex)*self%dc(edges)*u(edges))
      area = sum(kites, mask=cells > 0)
      pv = (self%coriolis(vertex)*area + circulation)/sum(kites*h(max(cells, 1)), mask=cells > 0)
    end associate
  end function potential_vorticity

end module trisk
