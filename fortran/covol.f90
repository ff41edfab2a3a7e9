!> covol: orthogonal primal-dual grids for unstructured ocean models.
!>
!> Indices start at 1, and 0 means none. A procedure that can fail takes optional `stat` and
!> `errmsg`; without `stat`, an error stops the program with its message.
module covol
  use covol_bathymetries, only: covol_bathymetry
  use covol_c, only: covol_version, covol_ok, &
    covol_error_argument, covol_error_cancelled, covol_error_format, covol_error_internal, covol_error_io, &
    covol_error_mesh, covol_error_option, covol_error_spacing, covol_error_too_large, covol_error_unsupported, &
    covol_error_domain, covol_error_out_of_memory, &
    covol_change_inlet_closed, covol_change_islet_dropped, covol_change_passage_opened, &
    covol_change_line_dropped, covol_change_line_moved, covol_change_lines_merged, covol_change_point_moved, &
    covol_change_pinch_closed, covol_change_pond_dropped, covol_change_spit_thickened, covol_change_strait_widened, &
    covol_verdict_doubtful, covol_verdict_failed, covol_verdict_met
  use covol_checklists, only: covol_checklist
  use covol_diagnostics, only: covol_diagnostic, covol_get_error, covol_get_warnings, covol_list_warnings
  use covol_diagrams, only: covol_diagram
  use covol_domains, only: covol_domain
  use covol_grids, only: covol_grid
  use covol_meshes, only: covol_mesh
  use covol_partitions, only: covol_parts
  use covol_remaps, only: covol_remap
  use covol_reports, only: covol_report
  use covol_settings, only: covol_options, covol_progress_callback, covol_progress_function, covol_writer
  use covol_spacings, only: covol_spacing, covol_spacing_batch, covol_spacing_callback, covol_spacing_function
  use covol_support, only: from_c
  implicit none
  public
  private :: covol_version, from_c

contains

  !> The library's version, such as "1.2.3".
  recursive subroutine covol_get_version(text)
    character(len=:), allocatable, intent(out) :: text
    call from_c(covol_version(), text)
  end subroutine covol_get_version

end module covol
