!> Builds a global grid whose cells shrink from 240 km at the equator to 120 km at the poles.
program globe
  use, intrinsic :: iso_fortran_env, only: real64
  use covol, only: covol_domain, covol_mesh, covol_spacing
  implicit none
  real(real64), parameter :: longitudes(2) = [-180, 180], latitudes(3) = [-90, 0, 90]
  real(real64), parameter :: lengths(2, 3) = reshape([120, 120, 240, 240, 120, 120], [2, 3])
  type(covol_domain) :: earth
  type(covol_spacing) :: h
  type(covol_mesh) :: mesh
  real(real64), allocatable :: areas(:)

  call earth%create_sphere(6371.0_real64)
  call h%create_grid(longitudes, latitudes, lengths)
  call mesh%generate(earth, h)
  call mesh%get("cell_areas", areas)
  print "(i0, a, i0, a)", size(areas), " cells cover ", nint(sum(areas)), " square km"
  call mesh%destroy()
  call h%destroy()
  call earth%destroy()
end program globe
