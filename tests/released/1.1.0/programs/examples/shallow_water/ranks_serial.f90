!> The model's communication, for one process. ranks_mpi.f90 is the same module over MPI.
module ranks
  use, intrinsic :: iso_fortran_env, only: int64, real64
  use covol, only: covol_grid
  implicit none
  private
  public :: halo, start_ranks, stop_ranks, sum_of, largest_of, checksum_of

  type :: halo
    private
    integer, allocatable :: received(:)
  contains
    procedure :: create, exchange
  end type halo

contains

  subroutine start_ranks(rank, rank_count)
    integer, intent(out) :: rank, rank_count
    rank = 0
    rank_count = 1
  end subroutine start_ranks

  subroutine stop_ranks()
  end subroutine stop_ranks

  subroutine create(self, grid, element)
    class(halo), intent(out) :: self
    type(covol_grid), intent(in) :: grid
    character(len=*), intent(in) :: element
    call grid%get(element//"sToReceive", self%received)
  end subroutine create

  subroutine exchange(self, values)
    class(halo), intent(in) :: self
    real(real64), intent(inout) :: values(:)
    if (size(values(self%received)) > 0) error stop "one process has no halo"
  end subroutine exchange

  real(real64) function sum_of(values)
    real(real64), intent(in) :: values(:)
    sum_of = sum(values)
  end function sum_of

  real(real64) function largest_of(values)
    real(real64), intent(in) :: values(:)
    largest_of = maxval(abs(values))
  end function largest_of

  integer(int64) function checksum_of(values)
    real(real64), intent(in) :: values(:)
    checksum_of = iparity(transfer(values, 0_int64, size(values)))
  end function checksum_of

end module ranks
