!> The type `covol_diagnostic`, and the error and the warnings of this thread's last call.
module covol_diagnostics
  use, intrinsic :: iso_c_binding, only: c_associated, c_f_pointer, c_ptr
  use, intrinsic :: iso_fortran_env, only: int64, real64
  use covol_c, only: covol_last_code, covol_last_file, covol_last_line, covol_last_message, covol_last_name, &
    covol_last_position, covol_last_warning_count, covol_last_warnings, covol_the_error
  use covol_support, only: from_c
  implicit none
  private
  public :: covol_diagnostic, covol_get_error, covol_get_warnings, covol_list_warnings

  !> An error or a warning. A text that does not apply is "".
  type :: covol_diagnostic
    !> What it is about, such as "outline_crosses". It is the same in every release.
    character(len=:), allocatable :: code
    character(len=:), allocatable :: message
    !> The option, argument, array, variable or requirement.
    character(len=:), allocatable :: name
    character(len=:), allocatable :: file
    !> The line of that file, or 0.
    integer(int64) :: line = 0
    logical :: has_position = .false.
    !> On a sphere these are degrees.
    real(real64) :: position(2) = 0
  end type covol_diagnostic

contains

  recursive subroutine fetch(which, diagnostic)
    integer(int64), intent(in) :: which
    type(covol_diagnostic), intent(out) :: diagnostic
    real(real64), pointer :: position(:)
    type(c_ptr) :: place

    call from_c(covol_last_code(which), diagnostic%code)
    call from_c(covol_last_message(which), diagnostic%message)
    call from_c(covol_last_name(which), diagnostic%name)
    call from_c(covol_last_file(which), diagnostic%file)
    diagnostic%line = covol_last_line(which)
    place = covol_last_position(which)
    diagnostic%has_position = c_associated(place)
    if (.not. diagnostic%has_position) return
    call c_f_pointer(place, position, [2])
    diagnostic%position = position
  end subroutine fetch

  !> Why this thread's last call failed. If it succeeded, the code is "".
  recursive subroutine covol_get_error(error)
    type(covol_diagnostic), intent(out) :: error
    call fetch(int(covol_the_error, int64), error)
  end subroutine covol_get_error

  !> The warnings of this thread's last call, one a line, or "". Calls that only fetch values do not count.
  recursive subroutine covol_get_warnings(text)
    character(len=:), allocatable, intent(out) :: text
    call from_c(covol_last_warnings(), text)
  end subroutine covol_get_warnings

  !> The same warnings, each with its code and place.
  recursive subroutine covol_list_warnings(warnings)
    type(covol_diagnostic), allocatable, intent(out) :: warnings(:)
    integer(int64) :: k

    allocate (warnings(covol_last_warning_count()))
    do k = 1, size(warnings, kind=int64)
      call fetch(k - 1, warnings(k))
    end do
  end subroutine covol_list_warnings

end module covol_diagnostics
