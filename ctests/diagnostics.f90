!> Codes and places, and the effective spacing.
program diagnostics
  use, intrinsic :: iso_fortran_env, only: real64
  use checks, only: box_points, check, near
  use covol, only: covol_diagnostic, covol_domain, covol_get_error, covol_list_warnings, covol_mesh, covol_options, &
    covol_spacing
  implicit none

  call errors()
  call warnings_and_spacing()

contains

  subroutine errors()
    type(covol_domain) :: bow
    type(covol_mesh) :: mesh
    type(covol_diagnostic) :: error
    integer :: stat

    call bow%add_ring(box_points(:, [1, 3, 2, 4]))
    call bow%check(stat=stat)
    call covol_get_error(error)
    call check(error%code == "outline_crosses" .and. error%has_position, "the code of a crossing")
    call check(all(near(error%position, [3.0_real64, 2.0_real64])), "the place of a crossing")
    call mesh%read("absent.msh", stat=stat)
    call covol_get_error(error)
    call check(error%code == "io" .and. error%file == "absent.msh" .and. .not. error%has_position, "a file's name")
    call bow%add_ring(box_points, tags=[1, 2], stat=stat)
    call covol_get_error(error)
    call check(error%code == "argument" .and. error%name == "tags", "a fault that the wrapper finds")
    call bow%destroy()
  end subroutine errors

  subroutine warnings_and_spacing()
    real(real64), parameter :: gauge(2, 1) = reshape([3.0_real64, 0.05_real64], [2, 1])
    type(covol_domain) :: basin
    type(covol_options) :: options
    type(covol_spacing) :: effective
    type(covol_mesh) :: mesh
    type(covol_diagnostic), allocatable :: warnings(:)
    real(real64), allocatable :: lengths(:)

    call options%set("h_min", "0.5")
    call basin%add_ring(box_points)
    call basin%add_fixed_points(gauge)
    call mesh%generate(basin, options=options)
    call covol_list_warnings(warnings)
    call check(size(warnings) == 1, "one warning")
    call check(warnings(1)%code == "point_moved" .and. all(near(warnings(1)%position, gauge(:, 1))), "its place")
    call basin%resolve_spacing(effective, options=options)
    call effective%evaluate(gauge, lengths)
    call check(near(lengths(1), 0.5_real64), "the effective spacing")
    call effective%destroy()
    call mesh%destroy()
    call basin%destroy()
    call options%destroy()
  end subroutine warnings_and_spacing

end program diagnostics
