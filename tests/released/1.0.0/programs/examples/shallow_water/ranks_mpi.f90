!> The model's communication, over MPI.
module ranks
  use, intrinsic :: iso_fortran_env, only: int64, real64
  use mpi_f08, only: mpi_allreduce, mpi_alltoall, mpi_alltoallv, mpi_bxor, mpi_comm_rank, mpi_comm_size, &
    mpi_comm_world, mpi_double_precision, mpi_finalize, mpi_init, mpi_integer, mpi_integer8, mpi_max, mpi_sum
  implicit none
  private
  public :: halo, start_ranks, stop_ranks, sum_of, largest_of, checksum_of

  !> Which owned values go to each rank, and where those from each rank belong.
  type :: halo
    private
    integer, allocatable :: sent(:), sent_counts(:), received(:), received_counts(:)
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

  pure function starts(counts)
    integer, intent(in) :: counts(:)
    integer :: starts(size(counts)), k
    starts = [(sum(counts(:k - 1)), k=1, size(counts))]
  end function starts

  !> From each element's owner, and its index there.
  subroutine create(self, owned, owners, indices)
    class(halo), intent(out) :: self
    integer, intent(in) :: owned, owners(:), indices(:)
    integer :: rank_count, rank, k

    call mpi_comm_size(mpi_comm_world, rank_count)
    associate (outer => [(k, k=owned + 1, size(owners))])
      self%received = [(pack(outer, owners(outer) == rank), rank=0, rank_count - 1)]
      self%received_counts = [(count(owners(outer) == rank), rank=0, rank_count - 1)]
    end associate
    allocate (self%sent_counts(rank_count))
    call mpi_alltoall(self%received_counts, 1, mpi_integer, self%sent_counts, 1, mpi_integer, mpi_comm_world)
    allocate (self%sent(sum(self%sent_counts)))
    call mpi_alltoallv(indices(self%received), self%received_counts, starts(self%received_counts), mpi_integer, &
                       self%sent, self%sent_counts, starts(self%sent_counts), mpi_integer, mpi_comm_world)
  end subroutine create

  subroutine exchange(self, values)
    class(halo), intent(in) :: self
    real(real64), intent(inout) :: values(:)
    real(real64) :: arrived(size(self%received))

    call mpi_alltoallv(values(self%sent), self%sent_counts, starts(self%sent_counts), mpi_double_precision, &
                       arrived, self%received_counts, starts(self%received_counts), mpi_double_precision, &
                       mpi_comm_world)
    values(self%received) = arrived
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
