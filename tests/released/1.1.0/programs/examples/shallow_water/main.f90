!> A shallow-water model that builds its grid as it starts, or reads its mesh from a file.
program shallow_water
  use, intrinsic :: iso_fortran_env, only: int64, real64
  use cases, only: build_grid, duration_of, exact_depth, set_state
  use covol, only: covol_grid
  use ranks, only: checksum_of, largest_of, start_ranks, stop_ranks, sum_of
  use trisk, only: gravity, halo_depth, model
  implicit none
  character(len=16) :: name
  character(len=1024) :: path
  type(covol_grid) :: whole, mine
  type(model) :: ocean
  integer, allocatable :: owners(:)
  real(real64), allocatable :: h(:), u(:), h0(:), u0(:), error(:)
  real(real64) :: changes(4)
  integer(int64) :: checksum
  integer :: rank, rank_count, steps, k

  name = "eddy"
  if (command_argument_count() > 0) call get_command_argument(1, name)
  call get_command_argument(2, path)
  call start_ranks(rank, rank_count)
  call build_grid(name, path, whole)
  call whole%get_partition(rank_count, owners)
  call mine%create_part(whole, owners, rank, halo_depth)
  call ocean%create(mine)
  call set_state(name, mine, ocean, h0, u0)
  call mine%destroy()
  call whole%destroy()

  ! A long wave may cross half of the shortest edge in a step.
  steps = ceiling(2*duration_of(name)*sqrt(gravity*largest_of(h0))*largest_of(1/ocean%dc))
  allocate (h, source=h0)
  allocate (u, source=u0)
  do k = 1, steps
    call ocean%step(duration_of(name)/steps, h, u)
  end do

  associate (cells => ocean%owned_cells, edges => ocean%owned_edges)
    changes(1) = abs(sum_of(ocean%area(:cells)*(h(:cells) - h0(:cells))))
    changes(1) = changes(1)/sum_of(ocean%area(:cells)*h0(:cells))
    error = h(:cells) - exact_depth(name, h0(:cells))
    changes(2) = largest_of(error)
    changes(4) = sqrt(sum_of(ocean%area(:cells)*error**2)/sum_of(ocean%area(:cells)))
    changes(3) = largest_of(u(:edges) - u0(:edges))
    checksum = checksum_of([h(:cells), u(:edges)])
  end associate
  if (rank == 0) then
    print "(a, t24, i16)", "cells", size(owners), "steps", steps
    print "(a, t24, es16.3)", "relative_mass_change", changes(1), "depth_error_m", changes(2), &
      "rms_depth_error_m", changes(4), "velocity_change_m_s", changes(3)
    print "(a, t24, z16.16)", "checksum", checksum
  end if
  call stop_ranks()
  deallocate (owners, h, u, h0, u0, error)
end program shallow_water
