!> Parts and their bytes from Fortran, and covol_scatter on three ranks with both kinds of handle.
program scatter
  use, intrinsic :: iso_fortran_env, only: int8, real64
  use checks, only: check
  use covol, only: covol_error_argument, covol_error_format, covol_grid, covol_mesh, covol_options, covol_parts
  use covol_mpi, only: covol_scatter
  use mpi_f08, only: mpi_comm, mpi_comm_null, mpi_comm_rank, mpi_comm_world, mpi_finalize, mpi_init
  implicit none
  integer, parameter :: rank_count = 3
  type(covol_mesh) :: globe
  type(covol_grid) :: everywhere
  integer :: rank

  call mpi_init()
  call mpi_comm_rank(mpi_comm_world, rank)
  call globe%create_icosahedron(1.0_real64, 4)
  call everywhere%create(globe)
  if (rank == 0) call make_and_pack(everywhere)
  if (rank == 0) call follow_a_file(everywhere)
  call share_out(mpi_comm_world)
  call fail_together(mpi_comm_world)
  call everywhere%destroy()
  call globe%destroy()
  call mpi_finalize()

contains

  !> Whether a grid is the part that this rank would have made for itself.
  logical function is_own_part(grid, owners)
    type(covol_grid), intent(in) :: grid
    integer, intent(in) :: owners(:)
    type(covol_grid) :: own
    integer(int8), allocatable :: found(:), expected(:)

    call own%create_part(everywhere, owners, rank, halo=3)
    call own%pack(expected)
    call own%destroy()
    call grid%pack(found)
    is_own_part = size(found) == size(expected)
    if (is_own_part) is_own_part = all(found == expected)
  end function is_own_part

  subroutine make_and_pack(whole)
    type(covol_grid), intent(in) :: whole
    type(covol_parts) :: parts, twin
    type(covol_grid) :: part, mine
    integer(int8), allocatable :: bytes(:)
    integer, allocatable :: owners(:)
    integer :: stat

    call whole%get_partition(rank_count, owners)
    call parts%create(whole, owners, halo=3)
    call parts%get_part(rank, part)
    call part%pack(bytes)
    call mine%unpack(bytes)
    call twin%copy(parts)
    call parts%destroy()
    call check(twin%count() == rank_count, "the number of parts")
    call mine%unpack(bytes(:size(bytes) - 1), stat=stat)
    call check(stat == covol_error_format, "bytes that are cut short")
    call check(is_own_part(mine, owners), "a part comes back from its bytes, and outlasts a failure")
    call whole%pack(bytes, stat)
    call check(stat == covol_error_argument .and. allocated(bytes), "a whole grid is not packed")
    call twin%destroy()
    call part%destroy()
    call mine%destroy()
  end subroutine make_and_pack

  subroutine follow_a_file(original)
    type(covol_grid), intent(in) :: original
    type(covol_options) :: options
    type(covol_mesh) :: mesh
    type(covol_grid) :: whole
    integer, allocatable :: owners(:), written(:)
    integer :: unit

    call original%write("site.nc")
    call original%get_partition(rank_count, written)
    open (newunit=unit, file="graph.info.part.3", action="write", status="replace")
    write (unit, "(i0)") written
    close (unit)

    call options%set("numbering", "file")
    call mesh%read("site.nc", options)
    call whole%create(mesh)
    call whole%read_partition("graph.info.part.3", owners)
    call check(all(owners == written), "a partition is read")
    call whole%destroy()
    call mesh%destroy()
    call options%destroy()
  end subroutine follow_a_file

  subroutine share_out(comm)
    type(mpi_comm), intent(in) :: comm
    type(covol_grid) :: whole, mine
    integer, allocatable :: owners(:), weights(:)
    integer :: k

    if (rank == 0) call whole%copy(everywhere)
    call covol_scatter(whole, comm, mine, halo=3)
    call everywhere%get_partition(rank_count, owners)
    call check(is_own_part(mine, owners), "even parts")

    owners = 2 - owners
    call covol_scatter(whole, comm%mpi_val, mine, 3, owners=owners)
    call check(is_own_part(mine, owners), "the caller's owners, over an integer handle")

    allocate (weights, source=[(1 + k/20, k=1, size(owners))])
    call covol_scatter(everywhere, comm, mine, 3, root=2, weights=weights)
    call everywhere%get_partition(rank_count, owners, weights=weights)
    call check(is_own_part(mine, owners), "weights, from another root")
    call whole%destroy()
    call mine%destroy()
  end subroutine share_out

  subroutine fail_together(comm)
    type(mpi_comm), intent(in) :: comm
    type(covol_grid) :: none, mine
    integer, allocatable :: owners(:)
    character(len=400) :: message
    integer :: stat

    call covol_scatter(none, comm, mine, 3, stat=stat, errmsg=message)
    call check(stat == covol_error_argument .and. index(message, "rank 0: the root has no") > 0, "a root that failed")
    call everywhere%get_partition(rank_count, owners)
    call covol_scatter(everywhere, comm, mine, 3, weights=owners(:0), stat=stat, errmsg=message)
    call check(stat == covol_error_argument .and. index(message, "weights") > 0, "no weights")
    owners(5) = -1
    call covol_scatter(everywhere, comm, mine, 3, owners=owners, stat=stat, errmsg=message)
    call check(stat == covol_error_argument .and. index(message, "cell 5 ") > 0, "cells count from 1")
    call covol_scatter(everywhere, comm, mine, 3, root=rank, stat=stat, errmsg=message)
    call check(stat == covol_error_argument .and. index(message, "same on every rank") > 0, "three roots")
    call covol_scatter(everywhere, mpi_comm_null, mine, 3, stat=stat, errmsg=message)
    call check(stat == covol_error_argument .and. index(message, "comm is null") > 0, "no communicator")
  end subroutine fail_together

end program scatter
