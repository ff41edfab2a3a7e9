!> The model's communication, over MPI.
module ranks
  use, intrinsic :: iso_fortran_env, only: int64, real64
  use covol, only: covol_grid
  use mpi_f08, only: mpi_allreduce, mpi_bxor, mpi_comm_rank, mpi_comm_size, mpi_comm_world, mpi_double_precision, &
    mpi_finalize, mpi_init, mpi_integer8, mpi_irecv, mpi_isend, mpi_max, mpi_request, mpi_statuses_ignore, mpi_sum, &
    mpi_waitall
  implicit none
  private
  public :: halo, start_ranks, stop_ranks, sum_of, largest_of, checksum_of

  !> Which owned values go to each neighbouring rank, and where those from it belong.
  type :: halo
    private
    integer, allocatable :: ranks(:), sent(:), sent_offsets(:, :), received(:), received_offsets(:, :)
  contains
    procedure :: create, exchange
  end type halo

contains

  subroutine start_ranks(rank, rank_count)
    integer, intent(out) :: rank, rank_count
    call mpi_init()
    call mpi_comm_rank(mpi_comm_world, rank)
    call mpi_comm_size(mpi_comm_world, rank_count)
  end subroutine start_ranks

  subroutine stop_ranks()
    call mpi_finalize()
  end subroutine stop_ranks

  !> `element` is "cell" or "edge".
  subroutine create(self, grid, element)
    class(halo), intent(out) :: self
    type(covol_grid), intent(in) :: grid
    character(len=*), intent(in) :: element
    call grid%get("neighbourParts", self%ranks)
    call grid%get(element//"sToSend", self%sent)
    call grid%get(element//"SendOffsets", self%sent_offsets)
    call grid%get(element//"sToReceive", self%received)
    call grid%get(element//"ReceiveOffsets", self%received_offsets)
  end subroutine create

  subroutine exchange(self, values)
    class(halo), intent(in) :: self
    real(real64), intent(inout) :: values(:)
    real(real64), asynchronous :: leaving(size(self%sent)), arriving(size(self%received))
    type(mpi_request) :: requests(2*size(self%ranks))
    integer :: k

    leaving = values(self%sent)
    do k = 1, size(self%ranks)
      associate (from => self%received_offsets(:, k), to => self%sent_offsets(:, k), last => size(self%sent_offsets, 1))
        call mpi_irecv(arriving(from(1):), from(last) - from(1), mpi_double_precision, self%ranks(k), 0, &
                       mpi_comm_world, requests(2*k - 1))
        call mpi_isend(leaving(to(1):), to(last) - to(1), mpi_double_precision, self%ranks(k), 0, &
                       mpi_comm_world, requests(2*k))
      end associate
    end do
    call mpi_waitall(size(requests), requests, mpi_statuses_ignore)
    values(self%received) = arriving
  end subroutine exchange

  real(real64) function sum_of(values)
    real(real64), intent(in) :: values(:)
    call mpi_allreduce(sum(values), sum_of, 1, mpi_double_precision, mpi_sum, mpi_comm_world)
  end function sum_of

  real(real64) function largest_of(values)
    real(real64), intent(in) :: values(:)
    call mpi_allreduce(maxval(abs(values)), largest_of, 1, mpi_double_precision, mpi_max, mpi_comm_world)
  end function largest_of

  !> Of the bits, so that it does not depend on the order.
  integer(int64) function checksum_of(values)
    real(real64), intent(in) :: values(:)
    call mpi_allreduce(iparity(transfer(values, 0_int64, size(values))), checksum_of, 1, mpi_integer8, mpi_bxor, &
                       mpi_comm_world)
  end function checksum_of

end module ranks
