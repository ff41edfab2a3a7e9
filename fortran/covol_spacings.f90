!> The type `covol_spacing`.
module covol_spacings
  use, intrinsic :: iso_c_binding, only: c_associated, c_double, c_funloc, c_int32_t, c_int64_t, &
    c_null_char, c_null_ptr, c_ptr
  use, intrinsic :: iso_fortran_env, only: int32, int64, real64
  use covol_bathymetries, only: bathymetry_handle, covol_bathymetry
  use covol_boxes, only: box_contents, new_box, open_box, release_box
  use covol_c, only: covol_spacing_copy, covol_options_hold_spacing, covol_spacing_create_batch_callback, &
    covol_error_argument, covol_ok, covol_spacing_create_callback, &
    covol_spacing_create_constant, covol_spacing_create_grid, covol_spacing_create_mesh, &
    covol_spacing_create_from_bathymetry, covol_spacing_create_limited, covol_spacing_create_minimum, &
    covol_spacing_evaluate, covol_spacing_free, covol_spacing_read, covol_spacing_run_marche
  use covol_settings, only: covol_options, options_handle, own_options_handle
  use covol_support, only: address, base, fail, finish, misshapen, rows, out_of_memory
  implicit none
  private
  public :: covol_spacing, covol_spacing_callback, covol_spacing_function, covol_spacing_batch
  public :: spacing_handle, is_unset, adopt

  !> The wanted edge length at each point, in the unit of the coordinates.
  type :: covol_spacing
    private
    type(c_ptr) :: handle = c_null_ptr
  contains
    procedure :: create_constant, create_grid, create_mesh, create_callback, create_callback_object
    procedure :: create_from_bathymetry, create_limited, create_minimum, create_batch_callback
    procedure :: read => read_spacing
    procedure :: evaluate, run_marche
    procedure :: hold_in, copy, destroy
  end type covol_spacing

  !> Extend this to give a spacing function its own state.
  type, abstract :: covol_spacing_callback
  contains
    procedure(spacing_method), deferred :: at
  end type covol_spacing_callback

  !> Extend this for a spacing that takes many points at once, and may fail.
  type, abstract :: covol_spacing_batch
  contains
    procedure(batch_method), deferred :: at
  end type covol_spacing_batch

  abstract interface
    !> Sets the spacing at each of points(2, n). Returns .false. to fail the call.
    logical function batch_method(self, points, values)
      import :: covol_spacing_batch, real64
      implicit none
      class(covol_spacing_batch), intent(inout) :: self
      real(real64), intent(in) :: points(:, :)
      real(real64), intent(out) :: values(:)
    end function batch_method

    !> The spacing at a point with these coordinates.
    real(real64) function spacing_method(self, point)
      import :: covol_spacing_callback, real64
      implicit none
      class(covol_spacing_callback), intent(in) :: self
      real(real64), intent(in) :: point(:)
    end function spacing_method

    !> The same without state.
    real(real64) function covol_spacing_function(point)
      import :: real64
      implicit none
      real(real64), intent(in) :: point(:)
    end function covol_spacing_function
  end interface

  type, extends(covol_spacing_callback) :: plain_function
    procedure(covol_spacing_function), pointer, nopass :: function => null()
  contains
    procedure :: at => call_plain_function
  end type plain_function

contains

  recursive type(c_ptr) function spacing_handle(spacing)
    type(covol_spacing), intent(in), optional :: spacing
    spacing_handle = c_null_ptr
    if (present(spacing)) spacing_handle = spacing%handle
  end function spacing_handle

  !> Whether a spacing was passed but never created, which C would take for none.
  !> If so, that has been reported.
  recursive logical function is_unset(spacing, stat, errmsg)
    type(covol_spacing), intent(in), optional :: spacing
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    if (present(stat)) stat = covol_ok
    is_unset = present(spacing) .and. .not. c_associated(spacing_handle(spacing))
    if (is_unset) call fail(covol_error_argument, "spacing", "spacing is empty; create or read it first", stat, errmsg)
  end function is_unset

  !> Takes over a new handle if the call that made it succeeded.
  recursive subroutine adopt(self, status, handle, stat, errmsg)
    class(covol_spacing), intent(inout) :: self
    integer(int32), intent(in) :: status
    type(c_ptr), intent(in) :: handle
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    call finish(status, stat, errmsg)
    if (status /= covol_ok) return
    call self%destroy()
    self%handle = handle
  end subroutine adopt

  !> The same length everywhere.
  recursive subroutine create_constant(self, length, stat, errmsg)
    class(covol_spacing), intent(inout) :: self
    real(real64), intent(in) :: length
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(c_ptr) :: handle
    integer(int32) :: status

    handle = c_null_ptr
    status = covol_spacing_create_constant(length, handle)
    call adopt(self, status, handle, stat, errmsg)
  end subroutine create_constant

  !> Bilinear in a grid with ascending axes: values(i, j) is at x(i), y(j).
  recursive subroutine create_grid(self, x, y, values, stat, errmsg)
    class(covol_spacing), intent(inout) :: self
    real(real64), intent(in), contiguous, target :: x(:), y(:), values(:, :)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(c_ptr) :: handle
    integer(int32) :: status

    if (misshapen("values", shape(values), [size(x), size(y)], stat, errmsg)) return
    handle = c_null_ptr
    status = covol_spacing_create_grid(size(x, kind=int64), address(x), size(y, kind=int64), address(y), &
                                       address(values), handle)
    call adopt(self, status, handle, stat, errmsg)
  end subroutine create_grid

  !> Linear in each of triangles(3, m), from values(n) at points(2, n).
  recursive subroutine create_mesh(self, points, triangles, values, stat, errmsg)
    class(covol_spacing), intent(inout) :: self
    real(real64), intent(in), contiguous, target :: points(:, :), values(:)
    integer(int32), intent(in), contiguous, target :: triangles(:, :)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(c_ptr) :: handle
    integer(int32) :: status

    if (misshapen("points", shape(points), [2, size(values)], stat, errmsg)) return
    if (misshapen("triangles", shape(triangles), [3, size(triangles, 2)], stat, errmsg)) return
    handle = c_null_ptr
    status = covol_spacing_create_mesh(rows(points), address(points), rows(triangles), address(triangles), &
                                       address(values), base, handle)
    call adopt(self, status, handle, stat, errmsg)
  end subroutine create_mesh

  !> The values of a function, which is called on the calling thread only.
  recursive subroutine create_callback(self, at, stat, errmsg)
    class(covol_spacing), intent(inout) :: self
    procedure(covol_spacing_function) :: at
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(plain_function) :: plain

    plain%function => at
    call self%create_callback_object(plain, stat, errmsg)
  end subroutine create_callback

  recursive real(real64) function call_plain_function(self, point) result(length)
    class(plain_function), intent(in) :: self
    real(real64), intent(in) :: point(:)
    length = self%function(point)
  end function call_plain_function

  !> The values of `callback%at`. The spacing keeps its own copy of `callback`.
  recursive subroutine create_callback_object(self, callback, stat, errmsg)
    class(covol_spacing), intent(inout) :: self
    class(covol_spacing_callback), intent(in) :: callback
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(c_ptr) :: box, handle
    integer(int32) :: status

    box = new_box(callback)
    handle = c_null_ptr
    status = covol_spacing_create_callback(c_funloc(relay_spacing), box, c_funloc(release_box), handle)
    if (status /= covol_ok) call release_box(box)
    call adopt(self, status, handle, stat, errmsg)
  end subroutine create_callback_object

  recursive real(c_double) function relay_spacing(dimensions, point, user) bind(c, name="covol_fortran_spacing")
    integer(c_int32_t), value :: dimensions
    real(c_double), intent(in) :: point(dimensions)
    type(c_ptr), value :: user
    type(box_contents), pointer :: contents

    contents => open_box(user)
    relay_spacing = 0
    select type (callback => contents%callback)
    class is (covol_spacing_callback)
      relay_spacing = callback%at(point)
    end select
  end function relay_spacing

  !> The values of `callback%at`, which a job samples and then uses on all its threads. The spacing keeps its own copy.
  recursive subroutine create_batch_callback(self, callback, stat, errmsg)
    class(covol_spacing), intent(inout) :: self
    class(covol_spacing_batch), intent(in) :: callback
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(c_ptr) :: box, handle
    integer(int32) :: status

    box = new_box(callback)
    handle = c_null_ptr
    status = covol_spacing_create_batch_callback(c_funloc(relay_batch), box, c_funloc(release_box), handle)
    if (status /= covol_ok) call release_box(box)
    call adopt(self, status, handle, stat, errmsg)
  end subroutine create_batch_callback

  recursive integer(c_int32_t) function relay_batch(count, points, values, user) bind(c, name="covol_fortran_batch")
    integer(c_int64_t), value :: count
    real(c_double), intent(in) :: points(2, count)
    real(c_double), intent(out) :: values(count)
    type(c_ptr), value :: user
    type(box_contents), pointer :: contents

    contents => open_box(user)
    relay_batch = 1
    select type (callback => contents%callback)
    class is (covol_spacing_batch)
      if (callback%at(points, values)) relay_batch = 0
    end select
  end function relay_batch

  !> beta * sqrt(g * depth), within the options h_min, h_max and gradient.
  recursive subroutine create_from_bathymetry(self, bathymetry, options, stat, errmsg)
    class(covol_spacing), intent(inout) :: self
    type(covol_bathymetry), intent(in) :: bathymetry
    type(covol_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(c_ptr) :: handle
    integer(int32) :: status

    handle = c_null_ptr
    status = covol_spacing_create_from_bathymetry(bathymetry_handle(bathymetry), options_handle(options), handle)
    call adopt(self, status, handle, stat, errmsg)
  end subroutine create_from_bathymetry

  !> A copy of `source` that keeps to the options h_min, h_max and gradient.
  recursive subroutine create_limited(self, source, options, stat, errmsg)
    class(covol_spacing), intent(inout) :: self
    type(covol_spacing), intent(in) :: source
    type(covol_options), intent(in) :: options
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(c_ptr) :: handle
    integer(int32) :: status

    handle = c_null_ptr
    status = covol_spacing_create_limited(source%handle, options_handle(options), handle)
    call adopt(self, status, handle, stat, errmsg)
  end subroutine create_limited

  !> The lesser of two spacings at each point.
  recursive subroutine create_minimum(self, one, other, stat, errmsg)
    class(covol_spacing), intent(inout) :: self
    type(covol_spacing), intent(in) :: one, other
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(c_ptr) :: handle
    integer(int32) :: status

    handle = c_null_ptr
    status = covol_spacing_create_minimum(one%handle, other%handle, handle)
    call adopt(self, status, handle, stat, errmsg)
  end subroutine create_minimum

  !> Reads a JIGSAW .msh file with values on a grid or on a triangle mesh.
  recursive subroutine read_spacing(self, path, options, stat, errmsg)
    class(covol_spacing), intent(inout) :: self
    character(len=*), intent(in) :: path
    type(covol_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(c_ptr) :: handle
    integer(int32) :: status

    handle = c_null_ptr
    status = covol_spacing_read(trim(path)//c_null_char, options_handle(options), handle)
    call adopt(self, status, handle, stat, errmsg)
  end subroutine read_spacing

  !> Does what JIGSAW's marche does with a .jig file, and becomes the limited spacing.
  recursive subroutine run_marche(self, path, options, stat, errmsg)
    class(covol_spacing), intent(inout) :: self
    character(len=*), intent(in) :: path
    type(covol_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(c_ptr) :: handle
    integer(int32) :: status

    handle = c_null_ptr
    status = covol_spacing_run_marche(trim(path)//c_null_char, options_handle(options), handle)
    call adopt(self, status, handle, stat, errmsg)
  end subroutine run_marche

  !> The spacing at each of points(2, n).
  recursive subroutine evaluate(self, points, values, stat, errmsg)
    class(covol_spacing), intent(in) :: self
    real(real64), intent(in), contiguous, target :: points(:, :)
    real(real64), allocatable, intent(inout) :: values(:)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    real(real64), allocatable, target :: found(:)
    integer(int32) :: status

    if (misshapen("points", shape(points), [2, size(points, 2)], stat, errmsg)) return
    allocate (found(rows(points)))
    status = covol_spacing_evaluate(self%handle, rows(points), address(points), address(found))
    call finish(status, stat, errmsg)
    if (status == covol_ok) call move_alloc(found, values)
  end subroutine evaluate

  !> Becomes an independent copy of `source`. Assignment would only share the spacing.
  recursive subroutine copy(self, source, stat, errmsg)
    class(covol_spacing), intent(inout) :: self
    type(covol_spacing), intent(in) :: source
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(c_ptr) :: handle
    integer(int32) :: status

    handle = c_null_ptr
    status = covol_spacing_copy(source%handle, handle)
    call adopt(self, status, handle, stat, errmsg)
  end subroutine copy

  !> Frees the spacing. Safe to repeat.
  recursive subroutine destroy(self)
    class(covol_spacing), intent(inout) :: self
    call covol_spacing_free(self%handle)
    self%handle = c_null_ptr
  end subroutine destroy

  !> Has `options` keep a copy under a name, which calls with them take for the path of a file.
  recursive subroutine hold_in(self, options, name, stat, errmsg)
    class(covol_spacing), intent(in) :: self
    type(covol_options), intent(inout) :: options
    character(len=*), intent(in) :: name
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    call finish(covol_options_hold_spacing(own_options_handle(options), trim(name)//c_null_char, self%handle), &
                stat, errmsg)
  end subroutine hold_in

end module covol_spacings
