!> Fetches a text or bytes from a C call that is asked once for their length, and again for them.
module covol_answers
  use, intrinsic :: iso_c_binding, only: c_loc, c_null_ptr, c_ptr
  use, intrinsic :: iso_fortran_env, only: int8, int32, int64
  use covol_c, only: covol_error_argument, covol_ok
  use covol_support, only: fail, finish, from_c, out_of_memory
  implicit none
  private
  public :: c_answer, asks, give_text, give_names, give_bytes

  !> In `do while (asks(answer))`, pass `needed`, `length` and `buffer` to the call, and keep its status in `status`.
  type :: c_answer
    type(c_ptr) :: needed = c_null_ptr, buffer = c_null_ptr
    integer(int64) :: length = 0
    integer(int32) :: status = covol_ok
    integer(int64), private :: count = 0
    integer(int8), allocatable, private :: bytes(:)
    integer, private :: asked = 0, allocation = 0
  end type c_answer

contains

  !> Whether the call is to be made, or made again.
  recursive logical function asks(answer)
    type(c_answer), intent(inout), target :: answer
    integer :: allocation

    answer%asked = answer%asked + 1
    answer%needed = c_loc(answer%count)
    asks = answer%asked == 1
    if (answer%asked /= 2 .or. answer%status /= covol_ok) return
    allocate (answer%bytes(answer%count), stat=allocation)
    asks = allocation == 0
    answer%allocation = allocation
    if (.not. asks) return
    answer%length = answer%count
    answer%buffer = c_loc(answer%bytes)
  end function asks

  !> Whether there is no answer. If so, that has been reported.
  recursive logical function has_failed(answer, stat, errmsg)
    type(c_answer), intent(in) :: answer
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg

    has_failed = out_of_memory(answer%allocation, stat, errmsg)
    if (has_failed) return
    call finish(answer%status, stat, errmsg)
    has_failed = answer%status /= covol_ok
  end function has_failed

  recursive subroutine give_text(answer, text, stat, errmsg)
    type(c_answer), intent(in), target :: answer
    character(len=:), allocatable, intent(inout) :: text
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    if (.not. has_failed(answer, stat, errmsg)) call from_c(answer%buffer, text)
  end subroutine give_text

  recursive subroutine give_bytes(answer, bytes, stat, errmsg)
    type(c_answer), intent(inout) :: answer
    integer(int8), allocatable, intent(inout) :: bytes(:)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    if (.not. has_failed(answer, stat, errmsg)) call move_alloc(answer%bytes, bytes)
  end subroutine give_bytes

  !> Makes an element of each line. A name is never cut short to fit.
  recursive subroutine give_names(answer, names, stat, errmsg)
    type(c_answer), intent(in), target :: answer
    character(len=*), allocatable, intent(inout) :: names(:)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    character(len=:), allocatable :: text
    integer, allocatable :: ends(:)
    integer :: k

    if (has_failed(answer, stat, errmsg)) return
    call from_c(answer%buffer, text)
    ends = [0, pack([(k, k=1, len(text))], [(text(k:k) == new_line("a"), k=1, len(text))])]
    do k = 2, size(ends)
      if (ends(k) - ends(k - 1) - 1 <= len(names)) cycle
      call fail(covol_error_argument, "names", "names is too short a string for "//text(ends(k - 1) + 1:ends(k) - 1), &
                stat, errmsg)
      return
    end do
    if (allocated(names)) deallocate (names)
    allocate (names(size(ends) - 1))
    do k = 1, size(names)
      names(k) = text(ends(k) + 1:ends(k + 1) - 1)
    end do
  end subroutine give_names

end module covol_answers
