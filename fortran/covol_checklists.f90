!> The type `covol_checklist`.
module covol_checklists
  use, intrinsic :: iso_c_binding, only: c_loc, c_null_char, c_null_ptr, c_ptr
  use, intrinsic :: iso_fortran_env, only: int32, int64, real64
  use covol_answers, only: asks, c_answer, give_text
  use covol_c, only: covol_checklist_copy, covol_checklist_create, covol_checklist_free, &
                     covol_checklist_get_requirement, covol_checklist_get_text, covol_checklist_get_time_step, &
                     covol_checklist_get_verdict, covol_ok, covol_verdict_failed
  use covol_meshes, only: covol_mesh, mesh_handle
  use covol_settings, only: covol_options, options_handle
  use covol_support, only: base, finish
  implicit none
  private
  public :: covol_checklist

  !> A model's requirements, each with a mesh's figure.
  type :: covol_checklist
    private
    type(c_ptr) :: handle = c_null_ptr
  contains
    procedure :: create, verdict
    procedure :: get_requirement, get_time_step, get_text
    procedure :: copy, destroy
  end type covol_checklist

contains

  !> Takes over a new handle if the call that made it succeeded.
  recursive subroutine adopt(self, status, handle, stat, errmsg)
    class(covol_checklist), intent(inout) :: self
    integer(int32), intent(in) :: status
    type(c_ptr), intent(in) :: handle
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg

    call finish(status, stat, errmsg)
    if (status /= covol_ok) return
    call self%destroy()
    self%handle = handle
  end subroutine adopt

  !> Holds a mesh against the requirements of the option model.
  recursive subroutine create(self, mesh, options, stat, errmsg)
    class(covol_checklist), intent(inout) :: self
    type(covol_mesh), intent(in) :: mesh
    type(covol_options), intent(in) :: options
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(c_ptr) :: handle
    integer(int32) :: status

    handle = c_null_ptr
    status = covol_checklist_create(mesh_handle(mesh), options_handle(options), handle)
    call adopt(self, status, handle, stat, errmsg)
  end subroutine create

  !> The worst verdict of all the requirements; covol_verdict_failed after an error.
  recursive integer function verdict(self, stat, errmsg)
    class(covol_checklist), intent(in) :: self
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    integer(int32), target :: found

    found = covol_verdict_failed
    call finish(covol_checklist_get_verdict(self%handle, c_loc(found)), stat, errmsg)
    verdict = found
  end function verdict

  !> One requirement, such as "pieces". `position` is the worst place, or zeros if the figure has none.
  recursive subroutine get_requirement(self, name, verdict, figure, limit, position, stat, errmsg)
    class(covol_checklist), intent(in) :: self
    character(len=*), intent(in) :: name
    integer(int32), intent(inout), target :: verdict
    real(real64), intent(inout), target :: figure, limit, position(2)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg

    call finish(covol_checklist_get_requirement(self%handle, trim(name)//c_null_char, c_loc(verdict), c_loc(figure), &
                                                c_loc(limit), c_loc(position)), stat, errmsg)
  end subroutine get_requirement

  !> The longest stable time step for long waves, and the mesh's vertices at the edge that sets it.
  !> A mesh without water gives zeros.
  recursive subroutine get_time_step(self, seconds, ends, stat, errmsg)
    class(covol_checklist), intent(in) :: self
    real(real64), intent(inout), target :: seconds
    integer(int32), intent(inout), target :: ends(2)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg

    call finish(covol_checklist_get_time_step(self%handle, base, c_loc(seconds), c_loc(ends)), stat, errmsg)
  end subroutine get_time_step

  !> The checklist in the format "table" or "json", with its lines parted by new_line("a").
  recursive subroutine get_text(self, format, text, stat, errmsg)
    class(covol_checklist), intent(in) :: self
    character(len=*), intent(in) :: format
    character(len=:), allocatable, intent(inout) :: text
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(c_answer), target :: answer

    do while (asks(answer))
      answer%status = covol_checklist_get_text(self%handle, trim(format)//c_null_char, base, answer%needed, &
                                               answer%length, answer%buffer)
    end do
    call give_text(answer, text, stat, errmsg)
  end subroutine get_text

  !> Becomes an independent copy of `source`. Assignment would only share the checklist.
  recursive subroutine copy(self, source, stat, errmsg)
    class(covol_checklist), intent(inout) :: self
    type(covol_checklist), intent(in) :: source
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(c_ptr) :: handle
    integer(int32) :: status

    handle = c_null_ptr
    status = covol_checklist_copy(source%handle, handle)
    call adopt(self, status, handle, stat, errmsg)
  end subroutine copy

  !> Frees the checklist. Safe to repeat.
  recursive subroutine destroy(self)
    class(covol_checklist), intent(inout) :: self

    call covol_checklist_free(self%handle)
    self%handle = c_null_ptr
  end subroutine destroy

end module covol_checklists
