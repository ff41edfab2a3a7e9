!> A shallow-water model that builds its grid as it starts, or reads its mesh from a file.
!>
!> `--save NAME` stops half way, and leaves NAME.msh and NAME.restart. `--resume NAME` goes on from those.
!> `--refine` makes one place finer half way, and goes on with the new grid.
program shallow_water
  use, intrinsic :: iso_fortran_env, only: int64, real64
  use cases, only: build_grid, duration_of, exact_depth, finer_place, set_state
  use covol, only: covol_grid, covol_mesh
  use ranks, only: checksum_of, is_root, largest_of, share_grid, start_ranks, stop_ranks, sum_of
  use refining, only: refine
  use restarts, only: restart
  use trisk, only: gravity, halo_depth, model
  implicit none
  character(len=16) :: name
  character(len=1024) :: action, saved
  type(covol_mesh) :: mesh
  type(covol_grid) :: whole
  type(model) :: ocean
  type(restart), allocatable :: files
  real(real64), allocatable :: h(:), u(:), h0(:), u0(:), all_h(:), all_u(:), error(:)
  real(real64) :: changes(4), mass, box(4), length
  integer(int64) :: checksum
  integer :: steps, steps_done

  name = "eddy"
  if (command_argument_count() > 0) call get_command_argument(1, name)
  call get_command_argument(2, action)
  call get_command_argument(3, saved)
  call start_ranks()
  if (is_root()) then
    select case (action)
    case ("--save")
      call build_grid(name, "", trim(saved)//".msh", mesh, whole)
    case ("--resume")
      call build_grid(name, trim(saved)//".msh", "", mesh, whole)
    case ("--refine")
      call build_grid(name, "", "", mesh, whole)
    case default
      call build_grid(name, action, "", mesh, whole)
    end select
  end if
  allocate (files)
  call start_on_grid()
  mass = sum_of(ocean%area(:ocean%owned_cells)*h0(:ocean%owned_cells))

  steps_done = 0
  select case (action)
  case ("--save")
    call run_to(steps/2)
    call files%save(trim(saved)//".restart", steps_done, h, u)
  case ("--resume")
    call files%load(trim(saved)//".restart", steps_done, h, u)
    call run_to(steps)
  case ("--refine")
    call run_to(steps/2)
    call files%gather(h, u, all_h, all_u)
    call finer_place(name, box, length)
    if (is_root()) call refine(mesh, whole, box, length, all_h, all_u)
    call start_on_grid()
    call files%pick(all_h, all_u, h, u)
    steps_done = steps/2
    call run_to(steps)
    deallocate (all_h, all_u)
  case default
    call run_to(steps)
  end select

  associate (cells => ocean%owned_cells, edges => ocean%owned_edges)
    changes(1) = abs(sum_of(ocean%area(:cells)*h(:cells)) - mass)/mass
    error = h(:cells) - exact_depth(name, h0(:cells))
    changes(2) = largest_of(error)
    changes(4) = sqrt(sum_of(ocean%area(:cells)*error**2)/sum_of(ocean%area(:cells)))
    changes(3) = largest_of(u(:edges) - u0(:edges))
    checksum = checksum_of([h(:cells), u(:edges)])
  end associate
  if (is_root()) then
    print "(a, t24, i16)", "cells", whole%size("nCells"), "steps", steps
    print "(a, t24, es16.3)", "relative_mass_change", changes(1), "depth_error_m", changes(2), &
      "rms_depth_error_m", changes(4), "velocity_change_m_s", changes(3)
    print "(a, t24, z16.16)", "checksum", checksum
  end if
  call whole%destroy()
  call mesh%destroy()
  call stop_ranks()
  deallocate (files, h, u, h0, u0, error)

contains

  !> Shares the root's grid among the ranks, and sets the starting state and the number of steps for it.
  subroutine start_on_grid()
    type(covol_grid) :: mine

    call share_grid(whole, halo_depth, mine)
    call files%create(mine)
    call ocean%create(mine)
    call set_state(name, mine, ocean, h0, u0)
    call mine%destroy()
    h = h0
    u = u0
    ! A long wave may cross half of the shortest edge in a step.
    steps = 2*ceiling(duration_of(name)*sqrt(gravity*largest_of(h0))*largest_of(1/ocean%dc))
  end subroutine start_on_grid

  subroutine run_to(last)
    integer, intent(in) :: last
    do while (steps_done < last)
      call ocean%step(duration_of(name)/steps, h, u)
      steps_done = steps_done + 1
    end do
  end subroutine run_to

end program shallow_water
