!> Every procedure of the module, used properly and not. Built with traps and run-time checks on.
program api
  use, intrinsic :: iso_fortran_env, only: int64, real64
  use checks, only: box_points, box_triangles, check, give_up, near, slope
  use covol, only: covol_error_argument, covol_error_cancelled, covol_error_io, covol_error_mesh, &
    covol_error_option, covol_error_spacing, covol_get_warnings, covol_mesh, covol_ok, covol_options, &
    covol_report, covol_spacing, covol_get_version
  implicit none

  call the_version_has_parts()
  call spacings_agree()
  call a_model_gets_its_arrays()
  call the_report_finds_a_flat_triangle()
  call errors_leave_things_as_they_were()

contains

  subroutine the_version_has_parts()
    character(len=:), allocatable :: version
    call covol_get_version(version)
    call check(index(version, ".") > 1, "version")
  end subroutine the_version_has_parts

  subroutine spacings_agree()
    type(covol_spacing) :: h(4)
    real(real64), allocatable :: values(:)
    integer :: k

    call h(1)%create_constant(0.5_real64)
    call h(2)%create_grid(box_points(1, 1:2), box_points(2, 2:3), reshape([1, 4, 1, 4]/4.0_real64, [2, 2]))
    call h(3)%create_mesh(box_points, box_triangles, [1, 4, 4, 1]/4.0_real64)
    call h(4)%create_callback(slope)
    do k = 1, 4
      call h(k)%evaluate(reshape([real(real64) :: 2, 3, 2, 1], [2, 2]), values)
      call check(size(values) == 2 .and. all(near(values, 0.5_real64)), "spacing")
      call h(k)%destroy()
      call h(k)%destroy()
    end do
  end subroutine spacings_agree

  subroutine a_model_gets_its_arrays()
    type(covol_mesh) :: mesh, copy
    type(covol_spacing) :: h
    type(covol_options) :: options
    real(real64), allocatable :: points(:, :), kites(:, :), areas(:), sums(:), hr(:), stored(:, :)
    integer, allocatable :: triangles(:, :), sources(:), tags(:), pinned(:), sides(:, :)
    character(len=:), allocatable :: warnings
    integer :: t

    call mesh%create(box_points, box_triangles, triangle_tags=[3, 3], &
                     constraints=reshape([1, 2, 2, 4], [2, 2]), constraint_tags=[5, 6])
    call covol_get_warnings(warnings)
    call check(index(warnings, "constraint 2") > 0, "a stray constraint is reported")
    call mesh%set_pinned([2])
    call mesh%set_vertex_tags([0, 0, 9, 0])
    call h%create_callback(slope)
    call options%set("mode", "coupled")
    call options%set("effort", 3)
    call options%set("seed", 5000000000_int64)
    call options%set("boundary_tolerance", 0.2_real64)
    call mesh%optimise(h, options)
    call mesh%check()

    call mesh%get("points", points)
    call mesh%get("triangles", triangles)
    call mesh%get("kite_areas", kites)
    call mesh%get("cell_areas", areas)
    call check(all(shape(points) == [2, mesh%vertex_count()]), "shape of points")
    call check(mesh%vertex_count() - mesh%edge_count() + mesh%triangle_count() == 1, "Euler's count")
    allocate (sums(size(areas)), source=0.0_real64)
    do t = 1, size(triangles, 2)
      sums(triangles(:, t)) = sums(triangles(:, t)) + kites(:, t)
    end do
    call check(all(kites > 0) .and. all(near(sums, areas)) .and. near(sum(areas), 24.0_real64), "kites")
    call mesh%get("edge_triangles", sides)
    call check(minval(sides(1, :)) == 1 .and. minval(sides(2, :)) == 0, "none is 0")
    call mesh%get_relative_lengths(h, hr)
    call check(size(hr) == size(sides, 2) .and. all(abs(hr - 1) < 0.5_real64), "hr")

    call mesh%get("input_vertices", sources)
    call mesh%get("vertex_tags", tags)
    call mesh%get("pinned_vertices", pinned)
    call check(all(sources(pinned) == [2]) .and. all(pack(sources, tags == 9) == [3]), "pins and tags")
    call mesh%get("constraint_tags", tags)
    call check(size(tags) > 5 .and. all(tags == 5), "constraint tags")

    call mesh%write("fortran.msh   ")
    call copy%read("fortran.msh")
    call copy%get("points", stored)
    call check(all(near(stored, points)), "round trip")
    call copy%copy(mesh)
    call mesh%destroy()
    call check(mesh%vertex_count() == 0 .and. copy%vertex_count() == size(areas), "copy")
    call copy%destroy()
    call h%destroy()
    call options%destroy()
  end subroutine a_model_gets_its_arrays

  subroutine the_report_finds_a_flat_triangle()
    type(covol_mesh) :: mesh
    type(covol_report) :: report, earlier
    character(len=:), allocatable :: text
    integer(int64), allocatable :: counts(:)
    integer, allocatable :: hidden(:)
    real(real64) :: value, position(2), low, high
    integer :: element, sizes(2)

    call mesh%triangulate(reshape([real(real64) :: 0, 0, 10, 0, 5, 2, 5, 1], [2, 4]), [real(real64) :: 0, 0, 0, -99])
    call mesh%get("hidden_vertices", hidden)
    call check(all(hidden == [4]), "hidden point")
    call report%create(mesh)
    call check(nint(report%figure("poorly_staggered")) == 1, "poorly staggered")
    call report%get_worst("qd", 1, element, value, position)
    call check(element == 1 .and. near(position(1), 5.0_real64), "worst element")
    call check(near(value, report%figure("qd_min")), "worst value")
    call report%get_histogram("angle", low, high, counts)
    call check(sum(counts) == 3 .and. counts(23) == 2 .and. nint(high - low) == size(counts), "histogram")
    call report%get_text("table", text)
    call check(index(text, "triangle 1 ") > 0, "table")
    call earlier%create(mesh)
    call report%set_before(earlier)
    call earlier%destroy()
    call report%get_text("json", text)
    call check(index(text, '"before"') > 0, "before and after")
    call report%write(mesh, "fortran.html")
    call mesh%plot("fortran.png")
    inquire (file="fortran.html", size=sizes(1))
    inquire (file="fortran.png", size=sizes(2))
    call check(all(sizes > 1000), "page and picture")
    call report%destroy()
    call mesh%destroy()
  end subroutine the_report_finds_a_flat_triangle

  subroutine errors_leave_things_as_they_were()
    type(covol_mesh) :: mesh
    type(covol_spacing) :: h
    type(covol_options) :: options
    real(real64), allocatable :: values(:)
    character(len=200) :: message
    integer :: stat

    call mesh%optimise(stat=stat, errmsg=message)
    call check(stat == covol_error_argument .and. index(message, "create it first") > 0, "no mesh")
    call mesh%create(box_points, box_triangles, stat=stat)
    call check(stat == covol_ok, "success")
    call mesh%get("weights", values)

    call mesh%create(box_points, box_triangles + 1, stat=stat, errmsg=message)
    call check(stat == covol_error_mesh .and. index(message, "triangle 2 names vertex 5") > 0, "index")
    call mesh%create(transpose(box_points), box_triangles, stat=stat, errmsg=message)
    call check(stat == covol_error_argument .and. index(message, "points has shape (4, 2)") > 0, "shape")
    call mesh%create(box_points, box_triangles, weights=values(:3), stat=stat, errmsg=message)
    call check(stat == covol_error_argument .and. index(message, "weights") > 0, "length")
    call mesh%read("absent.msh", stat=stat)
    call check(stat == covol_error_io, "file")
    call mesh%get("weigths", values, stat, message)
    call check(stat == covol_error_argument .and. index(message, '"weights"') > 0 .and. size(values) == 4, "name")
    call h%create_constant(-1.0_real64, stat)
    call check(stat == covol_error_spacing, "spacing")
    call mesh%optimise(h, stat=stat)
    call check(stat == covol_error_argument, "a spacing that was never made")
    call options%set("mode", 2, stat)
    call check(stat == covol_error_option, "option")

    call h%create_constant(1.0_real64)
    call options%set_progress(give_up)
    call mesh%optimise(h, options, stat)
    call check(stat == covol_error_cancelled .and. mesh%triangle_count() == 2, "cancel")
    call options%destroy()
    call h%destroy()
    call mesh%destroy()
  end subroutine errors_leave_things_as_they_were

end program api
