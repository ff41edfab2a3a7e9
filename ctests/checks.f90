!> Assertions and callbacks for the Fortran tests.
module checks
  use, intrinsic :: iso_fortran_env, only: real64
  use covol, only: covol_progress_callback
  implicit none
  private
  public :: check, near, slope, give_up, tally, box_points, box_triangles

  real(real64), parameter :: box_points(2, 4) = reshape([real(real64) :: 0, 0, 6, 0, 6, 4, 0, 4], [2, 4])
  integer, parameter :: box_triangles(3, 2) = reshape([1, 2, 3, 1, 3, 4], [3, 2])

  !> Cancels a call at its third report.
  type, extends(covol_progress_callback) :: tally
    integer, pointer :: reports => null()
  contains
    procedure :: report
  end type tally

contains

  logical function report(self, stage, fraction)
    class(tally), intent(inout) :: self
    character(len=*), intent(in) :: stage
    real(real64), intent(in) :: fraction
    if (len(stage) > 0 .and. fraction >= 0) self%reports = self%reports + 1
    report = self%reports < 3
  end function report

  subroutine check(holds, what)
    logical, intent(in) :: holds
    character(len=*), intent(in) :: what
    if (holds) return
    print *, "failed: ", what
    error stop 1
  end subroutine check

  elemental logical function near(found, expected)
    real(real64), intent(in) :: found, expected
    near = abs(found - expected) <= 1e-11_real64
  end function near

  real(real64) function slope(point)
    real(real64), intent(in) :: point(:)
    slope = (2 + point(1))/8
  end function slope

  logical function give_up(stage, fraction)
    character(len=*), intent(in) :: stage
    real(real64), intent(in) :: fraction
    give_up = stage /= "optimise" .or. fraction < 0.5_real64
  end function give_up

end module checks
