!> Gives each rank of an MPI communicator its part of a grid. Compile this file with your own MPI,
!> which libcovol does not link.
module covol_mpi
  use, intrinsic :: iso_c_binding, only: c_f_pointer, c_funloc, c_int, c_int8_t, c_int32_t, c_int64_t, c_loc, c_ptr
  use, intrinsic :: iso_fortran_env, only: int32
  use covol, only: covol_error_argument, covol_error_io, covol_grid, covol_options
  use covol_grids, only: scatter_over
  use covol_support, only: fail
  use mpi_f08, only: mpi_allreduce, mpi_byte, mpi_comm, mpi_comm_dup, mpi_comm_free, mpi_comm_null, mpi_comm_rank, &
    mpi_comm_size, mpi_comm_test_inter, mpi_finalized, mpi_initialized, mpi_integer, mpi_max, mpi_recv, mpi_send, &
    mpi_status_ignore, mpi_success
  implicit none
  private
  public :: covol_scatter

  !> Every rank of `comm` calls this, and gets its part with `halo` layers in `mine`, or the same error
  !> as the others. `whole`, `weights` and `owners` are read on `root` alone, which is 0 unless given.
  interface covol_scatter
    module procedure scatter, scatter_with_integer
  end interface covol_scatter

contains

  recursive subroutine scatter(whole, comm, mine, halo, root, weights, owners, options, stat, errmsg)
    type(covol_grid), intent(in) :: whole
    type(mpi_comm), intent(in) :: comm
    type(covol_grid), intent(inout) :: mine
    integer(int32), intent(in) :: halo
    integer(int32), intent(in), optional :: root, weights(:), owners(:)
    type(covol_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(mpi_comm) :: own
    integer(c_int), target :: handle
    integer :: rank, rank_count, named, code

    if (is_unusable(comm, stat, errmsg)) return
    ! On a copy, no message can be taken for one of the model's.
    call mpi_comm_dup(comm, own, code)
    if (code /= mpi_success) then
      call fail(covol_error_io, "comm", "MPI cannot copy comm", stat, errmsg)
      return
    end if
    call mpi_comm_rank(own, rank)
    call mpi_comm_size(own, rank_count)
    named = 0
    if (present(root)) named = root
    named = agreed_root(named, own)
    handle = own%mpi_val
    call scatter_over(c_funloc(send), c_funloc(receive), c_loc(handle), int(rank, int32), int(rank_count, int32), &
                      whole, mine, halo, int(named, int32), weights, owners, options, stat, errmsg)
    call mpi_comm_free(own)
  end subroutine scatter

  !> For a model that uses the module `mpi`, or mpif.h.
  recursive subroutine scatter_with_integer(whole, comm, mine, halo, root, weights, owners, options, stat, errmsg)
    type(covol_grid), intent(in) :: whole
    integer, intent(in) :: comm
    type(covol_grid), intent(inout) :: mine
    integer(int32), intent(in) :: halo
    integer(int32), intent(in), optional :: root, weights(:), owners(:)
    type(covol_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    call scatter(whole, mpi_comm(comm), mine, halo, root, weights, owners, options, stat, errmsg)
  end subroutine scatter_with_integer

  !> Whether no message can be sent on `comm`. If so, that has been reported.
  recursive logical function is_unusable(comm, stat, errmsg)
    type(mpi_comm), intent(in) :: comm
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    logical :: has_started, has_ended

    call mpi_initialized(has_started)
    call mpi_finalized(has_ended)
    is_unusable = has_ended .or. .not. has_started
    if (is_unusable) then
      call fail(covol_error_argument, "comm", "MPI is not running; scatter between MPI_Init and MPI_Finalize", &
                stat, errmsg)
      return
    end if
    is_unusable = comm%mpi_val == mpi_comm_null%mpi_val
    if (.not. is_unusable) call mpi_comm_test_inter(comm, is_unusable)
    if (is_unusable) then
      call fail(covol_error_argument, "comm", "comm is null or an intercommunicator; pass one group of ranks", &
                stat, errmsg)
    end if
  end function is_unusable

  !> Ranks that name different roots would wait for each other, so they all get one that is refused.
  recursive integer function agreed_root(root, comm)
    integer, intent(in) :: root
    type(mpi_comm), intent(in) :: comm
    integer :: roots(2), extremes(2), code

    roots = max(root, -1)*[1, -1]
    extremes = roots
    call mpi_allreduce(roots, extremes, 2, mpi_integer, mpi_max, comm, code)
    agreed_root = merge(root, -1, code == mpi_success .and. extremes(1) == -extremes(2))
  end function agreed_root

  recursive integer(c_int32_t) function send(rank, length, bytes, user) bind(c, name="covol_fortran_send")
    integer(c_int32_t), value :: rank
    integer(c_int64_t), value :: length
    type(c_ptr), value :: bytes, user
    integer(c_int8_t), pointer, contiguous :: buffer(:)
    integer(c_int), pointer :: handle
    integer :: code

    call c_f_pointer(bytes, buffer, [length])
    call c_f_pointer(user, handle)
    call mpi_send(buffer, size(buffer), mpi_byte, int(rank), 0, mpi_comm(handle), code)
    send = merge(0, 1, code == mpi_success)
  end function send

  recursive integer(c_int32_t) function receive(rank, length, bytes, user) bind(c, name="covol_fortran_receive")
    integer(c_int32_t), value :: rank
    integer(c_int64_t), value :: length
    type(c_ptr), value :: bytes, user
    integer(c_int8_t), pointer, contiguous :: buffer(:)
    integer(c_int), pointer :: handle
    integer :: code

    call c_f_pointer(bytes, buffer, [length])
    call c_f_pointer(user, handle)
    call mpi_recv(buffer, size(buffer), mpi_byte, int(rank), 0, mpi_comm(handle), mpi_status_ignore, code)
    receive = merge(0, 1, code == mpi_success)
  end function receive

end module covol_mpi
