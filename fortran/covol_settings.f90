!> The type `covol_options`.
module covol_settings
  use, intrinsic :: iso_c_binding, only: c_associated, c_double, c_funloc, c_int32_t, &
    c_null_char, c_null_ptr, c_ptr
  use, intrinsic :: iso_fortran_env, only: int32, int64, real64
  use covol_boxes, only: box_contents, new_box, open_box, release_box
  use covol_c, only: covol_options_create, covol_options_free, covol_options_set, covol_options_set_int, &
    covol_options_set_progress, covol_options_set_real, covol_options_copy, covol_ok
  use covol_support, only: finish, from_c
  implicit none
  private
  public :: covol_options, covol_progress_callback, covol_progress_function, options_handle

  !> Settings for any call. A new variable holds the defaults.
  type :: covol_options
    private
    type(c_ptr) :: handle = c_null_ptr
  contains
    procedure, private :: set_text, set_int, set_long, set_real, set_logical
    !> set(name, value), with a string, a number or a logical.
    generic :: set => set_text, set_int, set_long, set_real, set_logical
    procedure :: set_progress, set_progress_object, copy
    procedure :: destroy
  end type covol_options

  !> Extend this to give a progress function its own state.
  type, abstract :: covol_progress_callback
  contains
    procedure(progress_method), deferred :: report
  end type covol_progress_callback

  abstract interface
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
  recursive subroutine prepare(self)
    class(covol_options), intent(inout) :: self
    integer(int32) :: status
    if (.not. c_associated(self%handle)) status = covol_options_create(self%handle)
  end subroutine prepare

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
    call prepare(self)
    call finish(covol_options_set(self%handle, trim(name)//c_null_char, trim(value)//c_null_char), stat, errmsg)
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
    call prepare(self)
    call finish(covol_options_set_int(self%handle, trim(name)//c_null_char, value), stat, errmsg)
  end subroutine set_long

  recursive subroutine set_real(self, name, value, stat, errmsg)
    class(covol_options), intent(inout) :: self
    character(len=*), intent(in) :: name
    real(real64), intent(in) :: value
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    call prepare(self)
    call finish(covol_options_set_real(self%handle, trim(name)//c_null_char, value), stat, errmsg)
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

    call prepare(self)
    box = new_box(callback)
    status = covol_options_set_progress(self%handle, c_funloc(relay_progress), box, c_funloc(release_box))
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

  !> Returns to the defaults and frees the memory. Safe to repeat.
  recursive subroutine destroy(self)
    class(covol_options), intent(inout) :: self
    call covol_options_free(self%handle)
    self%handle = c_null_ptr
  end subroutine destroy

end module covol_settings
