!> Builds the grid of a bay from arrays, with a spacing function written in Fortran. Lengths are km.
module bay_spacing
  use, intrinsic :: iso_fortran_env, only: real64
  implicit none
  private
  public :: edge_length

contains

  !> Finest at the harbour, growing with the distance from it.
  real(real64) function edge_length(point)
    real(real64), intent(in) :: point(:)
    edge_length = 0.4_real64 + 0.05_real64*norm2(point - [0, 30])
  end function edge_length

end module bay_spacing

program bay
  use, intrinsic :: iso_fortran_env, only: real64
  use bay_spacing, only: edge_length
  use covol, only: covol_domain, covol_mesh, covol_report, covol_spacing
  implicit none
  integer, parameter :: n = 400, coast = 1, open_sea = 2
  real(real64), parameter :: pi = acos(-1.0_real64)
  real(real64) :: shore(2, n), island(2, n), angle
  type(covol_domain) :: domain
  type(covol_spacing) :: h
  type(covol_mesh) :: mesh
  type(covol_report) :: report
  integer :: k

  do k = 1, n
    angle = pi*(k - 1)/(n - 1)
    shore(:, k) = (30 + 3*sin(8*angle))*[cos(angle), sin(angle)]
    angle = 2*pi*k/n
    island(:, k) = [8 + 5*cos(angle), 14 + 3*sin(angle)]
  end do
  ! The last segment closes the ring across the mouth of the bay.
  call domain%add_ring(shore, tags=[(coast, k=1, n - 1), open_sea])
  call domain%add_ring(island, tags=[(coast, k=1, n)])
  call h%create_callback(edge_length)

  call mesh%generate(domain, h)
  call mesh%write("bay.msh")
  call report%create(mesh, h)
  k = nint(report%figure("poorly_staggered"))
  print "(a, i0, a, i0)", "triangles: ", mesh%triangle_count(), ", poorly staggered: ", k

  call report%destroy()
  call mesh%destroy()
  call h%destroy()
  call domain%destroy()
end program bay
