!> Callbacks for the test below.
module memory_callbacks
  use, intrinsic :: iso_fortran_env, only: int8, real64
  use covol, only: covol_spacing_batch, covol_writer
  implicit none
  private
  public :: even_spacing, byte_counter

  !> It fails unless it has a length.
  type, extends(covol_spacing_batch) :: even_spacing
    real(real64) :: length = 0
  contains
    procedure :: at
  end type even_spacing

  type, extends(covol_writer) :: byte_counter
    integer, pointer :: total => null()
  contains
    procedure :: write => count_bytes
  end type byte_counter

contains

  logical function at(self, points, values)
    class(even_spacing), intent(inout) :: self
    real(real64), intent(in) :: points(:, :)
    real(real64), intent(out) :: values(:)
    values = self%length
    at = self%length > 0 .and. size(points, 2) == size(values)
  end function at

  logical function count_bytes(self, path, bytes)
    class(byte_counter), intent(inout) :: self
    character(len=*), intent(in) :: path
    integer(int8), intent(in) :: bytes(:)
    self%total = self%total + size(bytes)
    count_bytes = path == "unwritten.msh"
  end function count_bytes

end module memory_callbacks

!> Whole jobs whose inputs and outputs never touch the disk.
program in_memory
  implicit none
  call run_checks()
contains
  subroutine run_checks()
    use, intrinsic :: iso_fortran_env, only: int8, real64
    use checks, only: box_points, check, near
    use covol, only: covol_diagram, covol_domain, covol_error_argument, covol_error_io, covol_error_spacing, &
      covol_grid, covol_mesh, covol_options, covol_remap, covol_report, covol_spacing
    use memory_callbacks, only: byte_counter, even_spacing
    type(covol_options) :: options
    type(covol_spacing) :: sizes
    type(covol_domain) :: box
    type(covol_mesh) :: mesh, other
    type(covol_grid) :: grid
    type(covol_report) :: report
    type(covol_remap) :: remap
    type(covol_diagram) :: diagram
    real(real64), allocatable :: values(:), same(:)
    logical, allocatable :: within(:)
    integer(int8), allocatable :: bytes(:)
    character(len=40), allocatable :: names(:)
    character(len=3), allocatable :: short_names(:)
    character(len=:), allocatable :: text
    integer, target :: total
    integer :: stat
    logical :: exists

    call options%set("beta", "none")
    call options%hold_shape("sea", "polygon", box_points, "")
    call options%hold_grid("bed", [0.0_real64, 6.0_real64], [4.0_real64, 0.0_real64], &
                           reshape([real(real64) :: 10, 10, 10, 10], [2, 2]), "unit=ft; positive=down")
    call options%hold_soundings("survey", reshape([real(real64) :: -1, -1, -7, 19, -1, -7, -1, 19, -7], [3, 3]), "")
    call sizes%create_batch_callback(even_spacing(0.7_real64))
    call sizes%hold_in(options, "sizes")
    call mesh%run("mesh", [character(len=20) :: "outline=sea", "bathymetry=bed", "spacing=sizes"], options=options)
    call mesh%get("depths", values)
    call check(all(near(values, 3.048_real64)), "the depths are in metres")
    call mesh%hold_in(options, "old")
    call other%run("convert", [character(len=20) :: "mesh=old", "bathymetry=survey"], options=options)
    call other%get("depths", values)
    call check(all(near(values, 7.0_real64)), "the depths are the survey's")
    call mesh%get_within([real(real64) :: -1, 3, -1, 5], within)
    call other%run("cut", ["mesh=old"], within, options)
    call check(other%vertex_count() < mesh%vertex_count(), "a mask cuts")

    call mesh%pack(bytes)
    call other%unpack(bytes)
    call mesh%get("weights", values)
    call other%get("weights", same)
    call check(all(near(values, same)), "a packed mesh comes back")

    call box%create_periodic([6.0_real64, 4.0_real64], [.true., .true.])
    call box%hold_in(options, "box")
    call sizes%create_batch_callback(even_spacing())
    call sizes%hold_in(options, "sizes")
    call other%run("mesh", ["outline=box  ", "spacing=sizes"], options=options, stat=stat)
    call check(stat == covol_error_spacing, "a spacing may fail")

    total = 0
    call options%set_writer(byte_counter(total))
    call mesh%write("unwritten.msh", options)
    inquire (file="unwritten.msh", exist=exists)
    call check(total > 1000 .and. .not. exists, "the writer gets the file")
    call mesh%write("refused.msh", options, stat)
    call check(stat == covol_error_io, "the writer may fail")

    call options%get_text("beta", text)
    call check(text == "none", "an option is read back")
    call options%get_names("write", names)
    call check(any(names == "format") .and. all(names /= "seed"), "options are listed")
    call options%get_names("all", short_names, stat)
    call check(stat == covol_error_argument .and. .not. allocated(short_names), "no name is cut short")
    call mesh%get_names("fields", names)
    call check(size(names) == 0, "the mesh has no fields")
    call grid%create(mesh)
    call grid%get_names("sizes", names)
    call check(any(names == "nCells"), "sizes are listed")
    call report%create(mesh)
    call report%get_names("figures", names)
    call check(any(names == "qd_min"), "figures are listed")
    call remap%create(mesh, mesh)
    call remap%get_names("ints", names)
    call check(any(names == "kept_cells"), "a remapping's arrays are listed")
    call diagram%create(box, box_points(:, 1:1))
    call diagram%get_names("reals", names)
    call check(any(names == "cell_areas"), "a diagram's arrays are listed")

    call options%destroy()
    call sizes%destroy()
    call box%destroy()
    call mesh%destroy()
    call other%destroy()
    call grid%destroy()
    call report%destroy()
    call remap%destroy()
    call diagram%destroy()
  end subroutine run_checks
end program in_memory
