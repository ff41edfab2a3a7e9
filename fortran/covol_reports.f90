!> The type `covol_report`.
module covol_reports
  use, intrinsic :: iso_c_binding, only: c_loc, c_null_char, c_null_ptr, c_ptr
  use, intrinsic :: iso_fortran_env, only: int32, int64, real64
  use covol_answers, only: asks, c_answer, give_names, give_text
  use covol_c, only: covol_report_get_names, &
    covol_report_copy, &
    covol_ok, covol_report_create, covol_report_create_with, covol_report_free, covol_report_get_figure, &
    covol_report_get_histogram, covol_report_get_text, covol_report_get_worst, covol_report_set_before, &
    covol_report_write
  use covol_meshes, only: covol_mesh, mesh_handle
  use covol_settings, only: covol_options, options_handle
  use covol_spacings, only: covol_spacing, is_unset, spacing_handle
  use covol_support, only: address, base, finish
  implicit none
  private
  public :: covol_report

  !> The quality of a mesh at the time it was asked for.
  type :: covol_report
    private
    type(c_ptr) :: handle = c_null_ptr
  contains
    procedure :: create
    procedure :: set_before, figure
    procedure :: write => write_report
    procedure :: get_worst, get_histogram, get_text, get_names
    procedure :: copy, destroy
  end type covol_report

contains

  !> Measures a mesh. The hr figures need a spacing. `options` give threads and a progress callback.
  recursive subroutine create(self, mesh, spacing, stat, errmsg, options)
    class(covol_report), intent(inout) :: self
    type(covol_mesh), intent(in) :: mesh
    type(covol_spacing), intent(in), optional :: spacing
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(covol_options), intent(in), optional :: options
    type(c_ptr) :: handle
    integer(int32) :: status

    if (is_unset(spacing, stat, errmsg)) return
    handle = c_null_ptr
    if (present(options)) then
      status = covol_report_create_with(mesh_handle(mesh), spacing_handle(spacing), options_handle(options), handle)
    else
      status = covol_report_create(mesh_handle(mesh), spacing_handle(spacing), handle)
    end if
    call finish(status, stat, errmsg)
    if (status /= covol_ok) return
    call self%destroy()
    self%handle = handle
  end subroutine create

  !> Sets a copy of an earlier report beside this one in its text and its page.
  recursive subroutine set_before(self, before, stat, errmsg)
    class(covol_report), intent(inout) :: self
    type(covol_report), intent(in) :: before
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    call finish(covol_report_set_before(self%handle, before%handle), stat, errmsg)
  end subroutine set_before

  !> Writes the report as the extension says: .html for a page with a map of `mesh`, .json, or else the table.
  recursive subroutine write_report(self, mesh, path, options, stat, errmsg)
    class(covol_report), intent(in) :: self
    type(covol_mesh), intent(in) :: mesh
    character(len=*), intent(in) :: path
    type(covol_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    call finish(covol_report_write(self%handle, mesh_handle(mesh), trim(path)//c_null_char, options_handle(options)), &
                stat, errmsg)
  end subroutine write_report

  !> One figure, such as "qd_min" or "poorly_staggered"; 0 after an error.
  recursive real(real64) function figure(self, name, stat, errmsg)
    class(covol_report), intent(in) :: self
    character(len=*), intent(in) :: name
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    real(real64), target :: found

    found = 0
    call finish(covol_report_get_figure(self%handle, trim(name)//c_null_char, c_loc(found)), stat, errmsg)
    figure = found
  end function figure

  !> One of the ten elements at which a metric is worst; rank 1 is the worst of all.
  !> Past the last, `element` is 0.
  recursive subroutine get_worst(self, metric, rank, element, value, position, stat, errmsg)
    class(covol_report), intent(in) :: self
    character(len=*), intent(in) :: metric
    integer(int32), intent(in) :: rank
    integer(int32), intent(inout), target :: element
    real(real64), intent(inout), target :: value
    real(real64), intent(inout), contiguous, target :: position(:)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    call finish(covol_report_get_worst(self%handle, trim(metric)//c_null_char, rank, base, c_loc(element), &
                                       c_loc(value), size(position, kind=int64), address(position)), stat, errmsg)
  end subroutine get_worst

  !> A metric's counts in equal bins from `low` to `high`. The end bins take what lies beyond.
  recursive subroutine get_histogram(self, metric, low, high, counts, stat, errmsg)
    class(covol_report), intent(in) :: self
    character(len=*), intent(in) :: metric
    real(real64), intent(inout), target :: low, high
    integer(int64), allocatable, intent(inout) :: counts(:)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    integer(int64), allocatable, target :: found(:)
    integer(int64), target :: bins
    integer(int32) :: status

    status = ask(0_int64, c_null_ptr)
    if (status == covol_ok) then
      allocate (found(bins))
      status = ask(size(found, kind=int64), c_loc(found))
      call move_alloc(found, counts)
    end if
    call finish(status, stat, errmsg)
  contains
    integer(int32) function ask(length, buffer)
      integer(int64), intent(in) :: length
      type(c_ptr), intent(in) :: buffer
      ask = covol_report_get_histogram(self%handle, trim(metric)//c_null_char, c_loc(low), c_loc(high), &
                                       c_loc(bins), length, buffer)
    end function ask
  end subroutine get_histogram

  !> The report in the format "table" or "json", with its lines parted by new_line("a").
  recursive subroutine get_text(self, format, text, stat, errmsg)
    class(covol_report), intent(in) :: self
    character(len=*), intent(in) :: format
    character(len=:), allocatable, intent(inout) :: text
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(c_answer), target :: answer

    do while (asks(answer))
      answer%status = covol_report_get_text(self%handle, trim(format)//c_null_char, base, answer%needed, &
                                            answer%length, answer%buffer)
    end do
    call give_text(answer, text, stat, errmsg)
  end subroutine get_text

  !> Becomes an independent copy of `source`. Assignment would only share the report.
  recursive subroutine copy(self, source, stat, errmsg)
    class(covol_report), intent(inout) :: self
    type(covol_report), intent(in) :: source
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(c_ptr) :: handle
    integer(int32) :: status

    handle = c_null_ptr
    status = covol_report_copy(source%handle, handle)
    call finish(status, stat, errmsg)
    if (status /= covol_ok) return
    call self%destroy()
    self%handle = handle
  end subroutine copy

  !> Frees the report. Safe to repeat.
  recursive subroutine destroy(self)
    class(covol_report), intent(inout) :: self
    call covol_report_free(self%handle)
    self%handle = c_null_ptr
  end subroutine destroy

  !> The names of its "figures" or its "metrics".
  recursive subroutine get_names(self, kind, names, stat, errmsg)
    class(covol_report), intent(in) :: self
    character(len=*), intent(in) :: kind
    character(len=*), allocatable, intent(inout) :: names(:)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(c_answer), target :: answer

    do while (asks(answer))
      answer%status = covol_report_get_names(self%handle, trim(kind)//c_null_char, answer%needed, &
                                             answer%length, answer%buffer)
    end do
    call give_names(answer, names, stat, errmsg)
  end subroutine get_names

end module covol_reports
