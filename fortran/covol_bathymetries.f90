!> The type `covol_bathymetry`.
module covol_bathymetries
  use, intrinsic :: iso_c_binding, only: c_null_char, c_null_ptr, c_ptr
  use, intrinsic :: iso_fortran_env, only: int32, int64, real64
  use covol_c, only: covol_bathymetry_copy, &
    covol_bathymetry_create, covol_bathymetry_free, covol_bathymetry_read, covol_bathymetry_read_several, covol_ok
  use covol_settings, only: covol_options, options_handle
  use covol_support, only: address, c_lines, finish, misshapen, optional_reals
  implicit none
  private
  public :: covol_bathymetry, bathymetry_handle, adopt

  !> Elevation in metres, positive up, over a region. It gives a coast and a spacing.
  type :: covol_bathymetry
    private
    type(c_ptr) :: handle = c_null_ptr
  contains
    procedure :: create, read_several
    procedure :: read => read_bathymetry
    procedure :: copy, destroy
  end type covol_bathymetry

contains

  recursive type(c_ptr) function bathymetry_handle(bathymetry)
    type(covol_bathymetry), intent(in) :: bathymetry
    bathymetry_handle = bathymetry%handle
  end function bathymetry_handle

  !> Takes over a new handle if the call that made it succeeded.
  recursive subroutine adopt(self, status, handle, stat, errmsg)
    class(covol_bathymetry), intent(inout) :: self
    integer(int32), intent(in) :: status
    type(c_ptr), intent(in) :: handle
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    call finish(status, stat, errmsg)
    if (status /= covol_ok) return
    call self%destroy()
    self%handle = handle
  end subroutine adopt

  !> From ascending axes: elevation(i, j) is at x(i), y(j).
  recursive subroutine create(self, x, y, elevation, options, stat, errmsg)
    class(covol_bathymetry), intent(inout) :: self
    real(real64), intent(in), contiguous, target :: x(:), y(:), elevation(:, :)
    type(covol_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(c_ptr) :: handle
    integer(int32) :: status

    if (misshapen("elevation", shape(elevation), [size(x), size(y)], stat, errmsg)) return
    handle = c_null_ptr
    status = covol_bathymetry_create(size(x, kind=int64), address(x), size(y, kind=int64), address(y), &
                                     address(elevation), options_handle(options), handle)
    call adopt(self, status, handle, stat, errmsg)
  end subroutine create

  !> Reads the part of a NetCDF, GeoTIFF or ESRI ASCII grid that a region needs: west, east, south, north.
  recursive subroutine read_bathymetry(self, path, region, options, stat, errmsg)
    class(covol_bathymetry), intent(inout) :: self
    character(len=*), intent(in) :: path
    real(real64), intent(in), optional, target :: region(4)
    type(covol_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(c_ptr) :: handle
    integer(int32) :: status

    handle = c_null_ptr
    status = covol_bathymetry_read(trim(path)//c_null_char, optional_reals(region), options_handle(options), handle)
    call adopt(self, status, handle, stat, errmsg)
  end subroutine read_bathymetry

  !> The same from several grids. Where they overlap, the finest that has a value holds.
  recursive subroutine read_several(self, paths, region, options, stat, errmsg)
    class(covol_bathymetry), intent(inout) :: self
    character(len=*), intent(in) :: paths(:)
    real(real64), intent(in), optional, target :: region(4)
    type(covol_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(c_ptr) :: handle
    integer(int32) :: status

    handle = c_null_ptr
    status = covol_bathymetry_read_several(c_lines(paths), optional_reals(region), options_handle(options), handle)
    call adopt(self, status, handle, stat, errmsg)
  end subroutine read_several

  !> Becomes an independent copy of `source`. Assignment would only share the bathymetry.
  recursive subroutine copy(self, source, stat, errmsg)
    class(covol_bathymetry), intent(inout) :: self
    type(covol_bathymetry), intent(in) :: source
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(c_ptr) :: handle
    integer(int32) :: status

    handle = c_null_ptr
    status = covol_bathymetry_copy(source%handle, handle)
    call adopt(self, status, handle, stat, errmsg)
  end subroutine copy

  !> Frees the bathymetry. Safe to repeat.
  recursive subroutine destroy(self)
    class(covol_bathymetry), intent(inout) :: self
    call covol_bathymetry_free(self%handle)
    self%handle = c_null_ptr
  end subroutine destroy

end module covol_bathymetries
