!> The type `covol_options`.
module covol_settings
  use, intrinsic :: iso_c_binding, only: c_associated, c_double, c_funloc, c_int32_t, c_int64_t, c_int8_t, &
    c_null_char, c_null_ptr, c_ptr
  use, intrinsic :: iso_fortran_env, only: int8, int32, int64, real64
  use covol_answers, only: asks, c_answer, give_names, give_text
  use covol_boxes, only: box_contents, new_box, open_box, release_box
  use covol_c, only: covol_options_create, covol_options_free, covol_options_set, covol_options_set_int, &
    covol_options_set_progress, covol_options_set_real, covol_options_copy, covol_options_get_names, &
    covol_options_get_text, covol_options_hold_grid, covol_options_hold_shape, covol_options_hold_soundings, &
    covol_options_set_writer, covol_ok
  use covol_support, only: address, finish, from_c, misshapen, rows
  implicit none
  private
  public :: covol_options, covol_progress_callback, covol_progress_function, covol_writer
  public :: options_handle, own_options_handle

  !> Settings for any call. A new variable holds the defaults.
  type :: covol_options
    private
    type(c_ptr) :: handle = c_null_ptr
  contains
    procedure, private :: set_text, set_int, set_long, set_real, set_logical
    !> set(name, value), with a string, a number or a logical.
    generic :: set => set_text, set_int, set_long, set_real, set_logical
    procedure :: set_progress, set_progress_object, set_writer, get_text
    procedure, nopass :: get_names
    procedure :: hold_grid, hold_soundings, hold_shape
    procedure :: copy, destroy
  end type covol_options

  !> Extend this to give a progress function its own state.
  type, abstract :: covol_progress_callback
  contains
    procedure(progress_method), deferred :: report
  end type covol_progress_callback

  !> Extend this to be given the files that calls write.
  type, abstract :: covol_writer
  contains
    procedure(writer_method), deferred :: write
  end type covol_writer

  abstract interface
    !> Given the next bytes of the file `path`. Returns .false. to fail the call.
    logical function writer_method(self, path, bytes)
      import :: covol_writer, int8
      implicit none
      class(covol_writer), intent(inout) :: self
      character(len=*), intent(in) :: path
      integer(int8), intent(in) :: bytes(:)
    end function writer_method

    !> Told the name of a stage and the fraction of it done. Returns .false. to cancel.
    logical function progress_method(self, stage, fraction)
      import :: covol_progress_callback, real64
      implicit none
      class(covol_progress_callback), intent(inout) :: self
      character(len=*), intent(in) :: stage
      real(real64), intent(in) :: fraction
    end function progress_method

    !> The same without state.
    logical function covol_progress_function(stage, fraction)
      import :: real64
      implicit none
      character(len=*), intent(in) :: stage
      real(real64), intent(in) :: fraction
    end function covol_progress_function
  end interface

  type, extends(covol_progress_callback) :: plain_function
    procedure(covol_progress_function), pointer, nopass :: function => null()
  contains
    procedure :: report => call_plain_function
  end type plain_function

contains

  recursive type(c_ptr) function options_handle(options)
    type(covol_options), intent(in), optional :: options
    options_handle = c_null_ptr
    if (present(options)) options_handle = options%handle
  end function options_handle

  !> Creates the handle on first use. Should that fail, the call that follows reports the NULL.
  recursive type(c_ptr) function own_options_handle(options) result(handle)
    class(covol_options), intent(inout) :: options
    integer(int32) :: status
    if (.not. c_associated(options%handle)) status = covol_options_create(options%handle)
    handle = options%handle
  end function own_options_handle

  !> Becomes an independent copy of `source`. Assignment would only share the options.
  recursive subroutine copy(self, source, stat, errmsg)
    class(covol_options), intent(inout) :: self
    type(covol_options), intent(in) :: source
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(c_ptr) :: handle
    integer(int32) :: status

    handle = c_null_ptr
    status = covol_options_copy(source%handle, handle)
    call finish(status, stat, errmsg)
    if (status /= covol_ok) return
    call self%destroy()
    self%handle = handle
  end subroutine copy

  recursive subroutine set_text(self, name, value, stat, errmsg)
    class(covol_options), intent(inout) :: self
    character(len=*), intent(in) :: name, value
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    call finish(covol_options_set(own_options_handle(self), trim(name)//c_null_char, trim(value)//c_null_char), &
                stat, errmsg)
  end subroutine set_text

  recursive subroutine set_int(self, name, value, stat, errmsg)
    class(covol_options), intent(inout) :: self
    character(len=*), intent(in) :: name
    integer(int32), intent(in) :: value
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    call set_long(self, name, int(value, int64), stat, errmsg)
  end subroutine set_int

  recursive subroutine set_long(self, name, value, stat, errmsg)
    class(covol_options), intent(inout) :: self
    character(len=*), intent(in) :: name
    integer(int64), intent(in) :: value
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    call finish(covol_options_set_int(own_options_handle(self), trim(name)//c_null_char, value), stat, errmsg)
  end subroutine set_long

  recursive subroutine set_real(self, name, value, stat, errmsg)
    class(covol_options), intent(inout) :: self
    character(len=*), intent(in) :: name
    real(real64), intent(in) :: value
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    call finish(covol_options_set_real(own_options_handle(self), trim(name)//c_null_char, value), stat, errmsg)
  end subroutine set_real

  recursive subroutine set_logical(self, name, value, stat, errmsg)
    class(covol_options), intent(inout) :: self
    character(len=*), intent(in) :: name
    logical, intent(in) :: value
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg

    call set_text(self, name, merge("yes", "no ", value), stat, errmsg)
  end subroutine set_logical

  !> Has long calls report to `progress`, which can cancel them.
  recursive subroutine set_progress(self, progress, stat, errmsg)
    class(covol_options), intent(inout) :: self
    procedure(covol_progress_function) :: progress
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(plain_function) :: plain

    plain%function => progress
    call self%set_progress_object(plain, stat, errmsg)
  end subroutine set_progress

  recursive logical function call_plain_function(self, stage, fraction) result(goes_on)
    class(plain_function), intent(inout) :: self
    character(len=*), intent(in) :: stage
    real(real64), intent(in) :: fraction
    goes_on = self%function(stage, fraction)
  end function call_plain_function

  !> Has long calls report to `callback%report`. The options keep their own copy of `callback`.
  recursive subroutine set_progress_object(self, callback, stat, errmsg)
    class(covol_options), intent(inout) :: self
    class(covol_progress_callback), intent(in) :: callback
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(c_ptr) :: box
    integer(int32) :: status

    box = new_box(callback)
    status = covol_options_set_progress(own_options_handle(self), c_funloc(relay_progress), box, c_funloc(release_box))
    if (status /= covol_ok) call release_box(box)
    call finish(status, stat, errmsg)
  end subroutine set_progress_object

  recursive integer(c_int32_t) function relay_progress(stage, fraction, user) bind(c, name="covol_fortran_progress")
    type(c_ptr), value :: stage, user
    real(c_double), value :: fraction
    type(box_contents), pointer :: contents
    character(len=:), allocatable :: name

    contents => open_box(user)
    call from_c(stage, name)
    relay_progress = 1
    select type (callback => contents%callback)
    class is (covol_progress_callback)
      if (callback%report(name, fraction)) relay_progress = 0
    end select
  end function relay_progress

  !> Gives `writer%write` every file that a call writes, and leaves the disk alone. The options keep their own copy.
  recursive subroutine set_writer(self, writer, stat, errmsg)
    class(covol_options), intent(inout) :: self
    class(covol_writer), intent(in) :: writer
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(c_ptr) :: box
    integer(int32) :: status

    box = new_box(writer)
    status = covol_options_set_writer(own_options_handle(self), c_funloc(relay_bytes), box, c_funloc(release_box))
    if (status /= covol_ok) call release_box(box)
    call finish(status, stat, errmsg)
  end subroutine set_writer

  recursive integer(c_int32_t) function relay_bytes(path, length, bytes, user) bind(c, name="covol_fortran_write")
    type(c_ptr), value :: path, user
    integer(c_int64_t), value :: length
    integer(c_int8_t), intent(in) :: bytes(length)
    type(box_contents), pointer :: contents
    character(len=:), allocatable :: name

    contents => open_box(user)
    call from_c(path, name)
    relay_bytes = 1
    select type (writer => contents%callback)
    class is (covol_writer)
      if (writer%write(name, bytes)) relay_bytes = 0
    end select
  end function relay_bytes

  !> An option's value, as a text that `set` takes.
  recursive subroutine get_text(self, name, text, stat, errmsg)
    class(covol_options), intent(in) :: self
    character(len=*), intent(in) :: name
    character(len=:), allocatable, intent(inout) :: text
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(c_answer), target :: answer

    do while (asks(answer))
      answer%status = covol_options_get_text(self%handle, trim(name)//c_null_char, answer%needed, &
                                             answer%length, answer%buffer)
    end do
    call give_text(answer, text, stat, errmsg)
  end subroutine get_text

  !> The names of the options that affect a kind of call, such as "mesh" or "write", or with "all" of every option.
  recursive subroutine get_names(kind, names, stat, errmsg)
    character(len=*), intent(in) :: kind
    character(len=*), allocatable, intent(inout) :: names(:)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(c_answer), target :: answer

    do while (asks(answer))
      answer%status = covol_options_get_names(trim(kind)//c_null_char, answer%needed, answer%length, answer%buffer)
    end do
    call give_names(answer, names, stat, errmsg)
  end subroutine get_names

  !> Keeps a grid under a name, which calls take for the path of a bathymetry or a spacing. values(i, j) is at
  !> x(i), y(j). `attributes` is "" or says what the numbers mean, as in "crs=EPSG:4326; unit=ft; positive=down".
  recursive subroutine hold_grid(self, name, x, y, values, attributes, stat, errmsg)
    class(covol_options), intent(inout) :: self
    character(len=*), intent(in) :: name, attributes
    real(real64), intent(in), contiguous, target :: x(:), y(:), values(:, :)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg

    if (misshapen("values", shape(values), [size(x), size(y)], stat, errmsg)) return
    call finish(covol_options_hold_grid(own_options_handle(self), trim(name)//c_null_char, size(x, kind=int64), &
                                        address(x), size(y, kind=int64), address(y), address(values), &
                                        trim(attributes)//c_null_char), stat, errmsg)
  end subroutine hold_grid

  !> The same for a bathymetry of scattered soundings(3, n): x, y and z.
  recursive subroutine hold_soundings(self, name, soundings, attributes, stat, errmsg)
    class(covol_options), intent(inout) :: self
    character(len=*), intent(in) :: name, attributes
    real(real64), intent(in), contiguous, target :: soundings(:, :)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg

    if (misshapen("soundings", shape(soundings), [3, size(soundings, 2)], stat, errmsg)) return
    call finish(covol_options_hold_soundings(own_options_handle(self), trim(name)//c_null_char, rows(soundings), &
                                             address(soundings), trim(attributes)//c_null_char), stat, errmsg)
  end subroutine hold_soundings

  !> Adds a "polygon", a "hole" in the last one, a "line" or "points" to the outline, land, lines or spacing that a
  !> name stands for. `attributes` are those of a GeoJSON feature and crs, as in "crs=EPSG:4326; role=levee; height=2".
  recursive subroutine hold_shape(self, name, kind, points, attributes, stat, errmsg)
    class(covol_options), intent(inout) :: self
    character(len=*), intent(in) :: name, kind, attributes
    real(real64), intent(in), contiguous, target :: points(:, :)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg

    if (misshapen("points", shape(points), [2, size(points, 2)], stat, errmsg)) return
    call finish(covol_options_hold_shape(own_options_handle(self), trim(name)//c_null_char, trim(kind)//c_null_char, &
                                         rows(points), address(points), trim(attributes)//c_null_char), stat, errmsg)
  end subroutine hold_shape

  !> Returns to the defaults and frees the memory. Safe to repeat.
  recursive subroutine destroy(self)
    class(covol_options), intent(inout) :: self
    call covol_options_free(self%handle)
    self%handle = c_null_ptr
  end subroutine destroy

end module covol_settings
