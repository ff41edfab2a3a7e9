!> Optimises start.msh to the sizes in spacing.msh, writes out.msh, and fetches what a model needs.
program optimise
  use, intrinsic :: iso_fortran_env, only: real64
  use covol, only: covol_mesh, covol_spacing
  implicit none
  type(covol_mesh) :: mesh
  type(covol_spacing) :: h
  real(real64), allocatable :: areas(:), dual_lengths(:)
  integer, allocatable :: edges(:, :)

  call mesh%read("start.msh")
  call h%read("spacing.msh")
  call mesh%optimise(spacing=h)
  call mesh%write("out.msh")

  call mesh%get("cell_areas", areas)
  call mesh%get("edges", edges)
  call mesh%get("dual_lengths", dual_lengths)
  print *, size(areas), "cells,", size(edges, 2), "edges; the shortest dual edge is", minval(dual_lengths)

  call mesh%destroy()
  call h%destroy()
end program optimise
