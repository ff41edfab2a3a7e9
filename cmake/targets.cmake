# Defines the covol:: targets, for the build tree and for an installed package alike.

if(APPLE)
  set(COVOL_SONAME libcovol.1.dylib)
  # CMake gives a program a run path only for a library whose name says that it needs one.
  set(COVOL_INSTALL_NAME "@rpath/${COVOL_SONAME}")
else()
  set(COVOL_SONAME libcovol.so.1)
  set(COVOL_INSTALL_NAME "${COVOL_SONAME}")
endif()

# covol_add_jigsaw(TARGET HEADERS) makes a shared library that stands in for libjigsaw. HEADERS is the
# folder with your own lib_jigsaw.h.
function(covol_add_jigsaw target headers)
  if(NOT EXISTS "${headers}/lib_jigsaw.h")
    message(FATAL_ERROR "covol: there is no lib_jigsaw.h in \"${headers}\"")
  endif()
  get_target_property(source covol::covol COVOL_JIGSAW_SOURCE)
  add_library(${target} SHARED "${source}")
  target_include_directories(${target} SYSTEM PUBLIC "${headers}")
  target_link_libraries(${target} PRIVATE covol::covol)
endfunction()

function(covol_import_targets library_dir include_dir jigsaw_source native_libs)
  add_library(covol::covol SHARED IMPORTED ${ARGN})
  set_target_properties(covol::covol PROPERTIES
    IMPORTED_LOCATION "${library_dir}/${COVOL_SONAME}"
    IMPORTED_SONAME "${COVOL_INSTALL_NAME}"
    COVOL_JIGSAW_SOURCE "${jigsaw_source}"
    INTERFACE_INCLUDE_DIRECTORIES "${include_dir}")

  add_library(covol::static STATIC IMPORTED ${ARGN})
  set_target_properties(covol::static PROPERTIES
    IMPORTED_LOCATION "${library_dir}/libcovol.a"
    INTERFACE_INCLUDE_DIRECTORIES "${include_dir}"
    INTERFACE_LINK_LIBRARIES "${native_libs}")

  add_library(covol::cxx INTERFACE IMPORTED ${ARGN})
  set_target_properties(covol::cxx PROPERTIES
    INTERFACE_COMPILE_FEATURES cxx_std_17
    INTERFACE_LINK_LIBRARIES covol::covol)

  # MPI is the caller's own, and may be found later or come with the compiler.
  add_library(covol::mpi INTERFACE IMPORTED ${ARGN})
  if(CMAKE_CXX_COMPILER_LOADED)
    target_compile_features(covol::mpi INTERFACE cxx_std_17)
  endif()
  target_link_libraries(covol::mpi INTERFACE covol::covol
    $<TARGET_NAME_IF_EXISTS:MPI::MPI_C> $<TARGET_NAME_IF_EXISTS:MPI::MPI_CXX>)
endfunction()

# Compiles the Fortran module as the target covol_fortran.
function(covol_build_fortran source)
  set(modules "${CMAKE_CURRENT_BINARY_DIR}/covol_modules")
  file(MAKE_DIRECTORY "${modules}")
  add_library(covol_fortran STATIC "${source}")
  set_target_properties(covol_fortran PROPERTIES
    Fortran_MODULE_DIRECTORY "${modules}" Fortran_FORMAT FREE POSITION_INDEPENDENT_CODE ON)
  # With -pedantic, flang warns of the standard TRANSFER that carries a callback's object through C.
  target_compile_options(covol_fortran PRIVATE $<$<Fortran_COMPILER_ID:LLVMFlang>:-w>)
  target_include_directories(covol_fortran PUBLIC "${modules}")
endfunction()

# Defines the Fortran targets from the target of the compiled module, and the source of covol_mpi.
function(covol_import_fortran module mpi_source)
  add_library(covol::fortran INTERFACE IMPORTED ${ARGN})
  add_library(covol::fortran_static INTERFACE IMPORTED ${ARGN})
  target_link_libraries(covol::fortran INTERFACE ${module} covol::covol)
  target_link_libraries(covol::fortran_static INTERFACE ${module} covol::static)

  # It is compiled only if something links it, so a project without MPI needs none.
  if(NOT TARGET covol_fortran_mpi)
    set(modules "${CMAKE_CURRENT_BINARY_DIR}/covol_mpi_modules")
    file(MAKE_DIRECTORY "${modules}")
    add_library(covol_fortran_mpi STATIC EXCLUDE_FROM_ALL "${mpi_source}")
    set_target_properties(covol_fortran_mpi PROPERTIES
      Fortran_MODULE_DIRECTORY "${modules}" Fortran_FORMAT FREE POSITION_INDEPENDENT_CODE ON)
    target_include_directories(covol_fortran_mpi PUBLIC "${modules}")
    target_link_libraries(covol_fortran_mpi PUBLIC covol::fortran $<TARGET_NAME_IF_EXISTS:MPI::MPI_Fortran>)
  endif()
  add_library(covol::fortran_mpi INTERFACE IMPORTED ${ARGN})
  target_link_libraries(covol::fortran_mpi INTERFACE covol_fortran_mpi)
endfunction()
