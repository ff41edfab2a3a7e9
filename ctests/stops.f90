!> Without `stat`, an error stops the program with its message.
program stops
  use covol, only: covol_mesh
  implicit none
  type(covol_mesh) :: mesh
  call mesh%read("absent.msh")
  print *, "went on"
end program stops
