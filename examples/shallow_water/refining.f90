!> Makes one place of the grid finer in mid-run, and carries the state across. Only the root does this.
module refining
  use, intrinsic :: iso_fortran_env, only: real64
  use covol, only: covol_grid, covol_mesh, covol_remap, covol_spacing
  implicit none
  private
  public :: refine

contains

  !> `h` and `u` are in the order of the whole grid, before and after. `box` is west, east, south, north.
  subroutine refine(mesh, grid, box, length, h, u)
    type(covol_mesh), intent(inout) :: mesh
    type(covol_grid), intent(inout) :: grid
    real(real64), intent(in) :: box(4), length
    real(real64), allocatable, intent(inout) :: h(:), u(:)
    type(covol_spacing) :: spacing
    type(covol_grid) :: finer
    type(covol_remap) :: carry
    logical, allocatable :: within(:)
    real(real64), allocatable :: moved(:)

    call spacing%create_constant(length)
    call mesh%get_within(box, within)
    call mesh%refine(spacing, within)
    call finer%create(mesh)
    call carry%create(grid, finer)
    call carry%apply("cells", h, moved)
    call move_alloc(moved, h)
    call carry%apply("edges", u, moved)
    call move_alloc(moved, u)

    call grid%destroy()
    grid = finer
    call carry%destroy()
    call spacing%destroy()
  end subroutine refine

end module refining
