!> Restart files. They hold the state in the order of the whole grid, so any number of ranks can read them.
module restarts
  use, intrinsic :: iso_fortran_env, only: real64
  use covol, only: covol_grid
  use ranks, only: gathered, is_root, picked
  implicit none
  private
  public :: restart

  !> The number in the whole grid of each cell and edge that this rank holds, the owned ones first.
  type :: restart
    private
    integer, allocatable :: cells(:), edges(:)
    integer :: owned_cells, owned_edges
  contains
    procedure :: create, gather, pick, save, load
  end type restart

contains

  subroutine create(self, grid)
    class(restart), intent(out) :: self
    type(covol_grid), intent(in) :: grid
    call grid%get("indexToCellID", self%cells)
    call grid%get("indexToEdgeID", self%edges)
    self%owned_cells = grid%size("nCellsSolve")
    self%owned_edges = grid%size("nEdgesSolve")
  end subroutine create

  !> The whole state, on the root.
  subroutine gather(self, h, u, all_h, all_u)
    class(restart), intent(in) :: self
    real(real64), intent(in) :: h(:), u(:)
    real(real64), allocatable, intent(out) :: all_h(:), all_u(:)
    allocate (all_h, source=gathered(self%cells(:self%owned_cells), h(:self%owned_cells)))
    allocate (all_u, source=gathered(self%edges(:self%owned_edges), u(:self%owned_edges)))
  end subroutine gather

  !> This rank's share of the root's state. The halo gets its values too.
  subroutine pick(self, all_h, all_u, h, u)
    class(restart), intent(in) :: self
    real(real64), intent(in) :: all_h(:), all_u(:)
    real(real64), intent(out) :: h(:), u(:)
    h = picked(self%cells, all_h)
    u = picked(self%edges, all_u)
  end subroutine pick

  subroutine save(self, path, steps_done, h, u)
    class(restart), intent(in) :: self
    character(len=*), intent(in) :: path
    integer, intent(in) :: steps_done
    real(real64), intent(in) :: h(:), u(:)
    real(real64), allocatable :: all_h(:), all_u(:)
    integer :: unit

    call self%gather(h, u, all_h, all_u)
    if (.not. is_root()) return
    open (newunit=unit, file=path, access="stream", action="write", status="replace")
    write (unit) steps_done, size(all_h), size(all_u), all_h, all_u
    close (unit)
  end subroutine save

  subroutine load(self, path, steps_done, h, u)
    class(restart), intent(in) :: self
    character(len=*), intent(in) :: path
    integer, intent(out) :: steps_done
    real(real64), intent(out) :: h(:), u(:)
    real(real64), allocatable :: all_h(:), all_u(:)
    integer :: unit, counts(2)

    open (newunit=unit, file=path, access="stream", action="read", status="old")
    read (unit) steps_done, counts
    if (maxval(self%cells) > counts(1) .or. maxval(self%edges) > counts(2)) error stop "the restart is of another grid"
    if (.not. is_root()) counts = 0
    allocate (all_h(counts(1)), all_u(counts(2)))
    read (unit) all_h, all_u
    close (unit)
    call self%pick(all_h, all_u, h, u)
  end subroutine load

end module restarts
