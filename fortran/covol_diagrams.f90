!> The type `covol_diagram`.
module covol_diagrams
  use, intrinsic :: iso_c_binding, only: c_loc, c_null_char, c_null_ptr, c_ptr
  use, intrinsic :: iso_fortran_env, only: int32, int64, real64
  use covol_answers, only: asks, c_answer, give_names
  use covol_arrays, only: array_owner
  use covol_c, only: covol_diagram_get_names, &
    covol_diagram_copy, covol_diagram_create, covol_diagram_create_with_areas, covol_diagram_free, &
    covol_diagram_get_ints, covol_diagram_get_reals, covol_diagram_get_shape, covol_diagram_plot, &
    covol_diagram_write, covol_ok
  use covol_domains, only: covol_domain, domain_handle
  use covol_meshes, only: bad_sites
  use covol_settings, only: covol_options, options_handle
  use covol_support, only: address, base, copy_optional, finish, misshapen, rows
  implicit none
  private
  public :: covol_diagram

  !> The power diagram of weighted points, clipped to a domain.
  type, extends(array_owner) :: covol_diagram
    private
    type(c_ptr) :: handle = c_null_ptr
  contains
    procedure :: create, set_areas
    procedure :: shape_of, fill_reals, fill_ints, get_names
    procedure :: write => write_diagram
    procedure :: plot, copy, destroy
  end type covol_diagram

contains

  !> Takes over a new handle if the call that made it succeeded.
  recursive subroutine adopt(self, status, handle, stat, errmsg)
    class(covol_diagram), intent(inout) :: self
    integer(int32), intent(in) :: status
    type(c_ptr), intent(in) :: handle
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    call finish(status, stat, errmsg)
    if (status /= covol_ok) return
    call self%destroy()
    self%handle = handle
  end subroutine adopt

  !> The cells of `points(2, n)` within a domain. If that is in degrees so are they, or they are `points(3, n)`.
  recursive subroutine create(self, domain, points, weights, options, stat, errmsg)
    class(covol_diagram), intent(inout) :: self
    type(covol_domain), intent(in) :: domain
    real(real64), intent(in), contiguous, target :: points(:, :)
    real(real64), intent(in), optional :: weights(:)
    type(covol_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    real(real64), allocatable, target :: own_weights(:)
    type(c_ptr) :: handle
    integer(int32) :: status

    call copy_optional(weights, own_weights)
    if (bad_sites(points, weights, stat, errmsg)) return
    handle = c_null_ptr
    status = covol_diagram_create(domain_handle(domain), rows(points), size(points, 1, int32), address(points), &
                                  address(own_weights), base, options_handle(options), handle)
    call adopt(self, status, handle, stat, errmsg)
  end subroutine create

  !> Finds the weights that give the cells these areas, or equal ones. With the option move_sites, the sites also
  !> move to their centroids.
  recursive subroutine set_areas(self, areas, options, stat, errmsg)
    class(covol_diagram), intent(inout) :: self
    real(real64), intent(in), optional :: areas(:)
    type(covol_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    real(real64), allocatable, target :: own_areas(:)
    type(c_ptr) :: handle
    integer(int32) :: status
    integer :: count

    call copy_optional(areas, own_areas)
    count = int(product(self%shape_of("weights")))
    if (present(areas) .and. count > 0) then
      if (misshapen("areas", shape(areas), [count], stat, errmsg)) return
    end if
    handle = c_null_ptr
    status = covol_diagram_create_with_areas(self%handle, size(own_areas, kind=int64), address(own_areas), &
                                             options_handle(options), handle)
    call adopt(self, status, handle, stat, errmsg)
  end subroutine set_areas

  !> An array's columns and rows; zeros if there is no such array, or no diagram.
  recursive function shape_of(self, name) result(extents)
    class(covol_diagram), intent(in) :: self
    character(len=*), intent(in) :: name
    integer(int64) :: extents(2)
    integer(int64), target :: items, columns

    extents = 0
    if (covol_diagram_get_shape(self%handle, trim(name)//c_null_char, c_loc(items), c_loc(columns)) /= covol_ok) return
    extents = [columns, items]
  end function shape_of

  recursive subroutine fill_reals(self, name, values, stat, errmsg)
    class(covol_diagram), intent(in) :: self
    character(len=*), intent(in) :: name
    real(real64), intent(inout), contiguous, target :: values(:)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    call finish(covol_diagram_get_reals(self%handle, trim(name)//c_null_char, size(values, kind=int64), &
                                    address(values)), stat, errmsg)
  end subroutine fill_reals

  recursive subroutine fill_ints(self, name, values, stat, errmsg)
    class(covol_diagram), intent(in) :: self
    character(len=*), intent(in) :: name
    integer(int32), intent(inout), contiguous, target :: values(:)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    call finish(covol_diagram_get_ints(self%handle, trim(name)//c_null_char, base, size(values, kind=int64), &
                                   address(values)), stat, errmsg)
  end subroutine fill_ints

  !> Writes the cells as GeoJSON.
  recursive subroutine write_diagram(self, path, options, stat, errmsg)
    class(covol_diagram), intent(in) :: self
    character(len=*), intent(in) :: path
    type(covol_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    call finish(covol_diagram_write(self%handle, trim(path)//c_null_char, options_handle(options)), stat, errmsg)
  end subroutine write_diagram

  !> Draws the cells as the path's extension says: .png or .svg.
  recursive subroutine plot(self, path, options, stat, errmsg)
    class(covol_diagram), intent(in) :: self
    character(len=*), intent(in) :: path
    type(covol_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    call finish(covol_diagram_plot(self%handle, trim(path)//c_null_char, options_handle(options)), stat, errmsg)
  end subroutine plot

  !> Becomes an independent copy of `source`. Assignment would only share the diagram.
  recursive subroutine copy(self, source, stat, errmsg)
    class(covol_diagram), intent(inout) :: self
    type(covol_diagram), intent(in) :: source
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(c_ptr) :: handle
    integer(int32) :: status

    handle = c_null_ptr
    status = covol_diagram_copy(source%handle, handle)
    call adopt(self, status, handle, stat, errmsg)
  end subroutine copy

  !> Frees the diagram. Safe to repeat.
  recursive subroutine destroy(self)
    class(covol_diagram), intent(inout) :: self
    call covol_diagram_free(self%handle)
    self%handle = c_null_ptr
  end subroutine destroy

  !> The names of its arrays of "reals" or of "ints".
  recursive subroutine get_names(self, kind, names, stat, errmsg)
    class(covol_diagram), intent(in) :: self
    character(len=*), intent(in) :: kind
    character(len=*), allocatable, intent(inout) :: names(:)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(c_answer), target :: answer

    do while (asks(answer))
      answer%status = covol_diagram_get_names(self%handle, trim(kind)//c_null_char, answer%needed, &
                                              answer%length, answer%buffer)
    end do
    call give_names(answer, names, stat, errmsg)
  end subroutine get_names

end module covol_diagrams
