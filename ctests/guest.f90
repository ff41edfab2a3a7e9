!> The callbacks of the program below.
module guest_callbacks
  use, intrinsic :: ieee_arithmetic, only: ieee_quiet_nan, ieee_value
  use, intrinsic :: iso_fortran_env, only: real64
  use checks, only: box_points, box_triangles, slope
  use covol, only: covol_mesh, covol_spacing
  implicit none
  private
  public :: not_a_number, nested, unless_doomed, doomed

  character(len=16) :: doomed = ""

contains

  real(real64) function not_a_number(point)
    real(real64), intent(in) :: point(:)
    not_a_number = ieee_value(point(1), ieee_quiet_nan)
  end function not_a_number

  real(real64) function nested(point)
    real(real64), intent(in) :: point(:)
    type(covol_mesh) :: inner
    type(covol_spacing) :: h
    call inner%create(box_points/4, box_triangles)
    call h%create_callback(slope)
    call inner%optimise(h)
    call h%destroy()
    call inner%destroy()
    nested = 2 + point(1)/60
  end function nested

  logical function unless_doomed(stage, fraction)
    character(len=*), intent(in) :: stage
    real(real64), intent(in) :: fraction
    unless_doomed = stage /= doomed .or. fraction < 0
  end function unless_doomed

end module guest_callbacks

!> covol as a guest of a Fortran model: flushed denormals and traps, OpenMP, fork, and callbacks that misbehave.
program guest
  use, intrinsic :: ieee_arithmetic, only: ieee_get_underflow_mode, ieee_set_underflow_mode
  use, intrinsic :: ieee_exceptions, only: ieee_get_halting_mode, ieee_invalid
  use, intrinsic :: iso_c_binding, only: c_int
  use, intrinsic :: iso_fortran_env, only: int64, real64
  use checks, only: box_points, box_triangles, check
  use covol, only: covol_error_cancelled, covol_error_spacing, covol_mesh, covol_options, covol_spacing
  use guest_callbacks, only: doomed, nested, not_a_number, unless_doomed
  implicit none

  interface
    integer(c_int) function fork() bind(c)
      import :: c_int
      implicit none
    end function fork

    integer(c_int) function wait_for_child(status) bind(c, name="wait")
      import :: c_int
      implicit none
      integer(c_int), intent(out) :: status
    end function wait_for_child
  end interface

  character(len=*), parameter :: stages(6) = [character(len=16) :: "bathymetry", "spacing", "outline", "clean", &
                                              "refine", "optimise"]
  type(covol_mesh) :: mesh
  type(covol_spacing) :: h
  type(covol_options) :: options
  integer(int64) :: expected, found(4)
  logical :: is_gradual, is_trapping
  integer :: k, stat

  expected = checksum(1)
  call ieee_set_underflow_mode(.false.)
  !$omp parallel do num_threads(4)
  do k = 1, 4
    found(k) = checksum(k)
  end do
  call ieee_get_underflow_mode(is_gradual)
  call ieee_get_halting_mode(ieee_invalid, is_trapping)
  call check(all(found == expected) .and. is_trapping .and. .not. is_gradual, "threads, and the modes kept")

  if (fork() == 0) then
    call check(checksum(2) == expected, "after fork")
    stop
  end if
  k = wait_for_child(stat)
  call check(k > 0 .and. stat == 0, "the child")

  call options%set("h_min", "80km")
  call options%set_progress(unless_doomed)
  do k = 1, size(stages)
    doomed = stages(k)
    call mesh%generate_from_bathymetry("coral-sea.nc", options=options, stat=stat)
    call check(stat == covol_error_cancelled, stages(k))
  end do

  call mesh%create(box_points, box_triangles)
  call h%create_callback(not_a_number)
  call mesh%optimise(h, stat=stat)
  call check(stat == covol_error_spacing, "NaN")
  call h%create_callback(nested)
  call mesh%optimise(h)
  call check(mesh%triangle_count() > 8, "calling back in")
  call h%destroy()
  call mesh%destroy()
  call options%destroy()

contains

  recursive integer(int64) function checksum(threads)
    integer, intent(in) :: threads
    type(covol_mesh) :: sea
    type(covol_options) :: settings
    real(real64), allocatable :: duals(:)

    call settings%set("threads", threads)
    call settings%set("h_min", 12500)
    call sea%generate_from_bathymetry("coral-sea.nc", options=settings)
    call sea%get("dual_points", duals)
    checksum = iparity(transfer(duals, 0_int64, size(duals)))
    call sea%destroy()
    call settings%destroy()
  end function checksum

end program guest
