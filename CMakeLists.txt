cmake_minimum_required(VERSION 3.20)

file(STRINGS "${CMAKE_CURRENT_LIST_DIR}/Cargo.toml" version_line REGEX "^version = " LIMIT_COUNT 1)
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" version "${version_line}")
project(covol VERSION ${version} LANGUAGES C
  DESCRIPTION "Orthogonal primal-dual grids for unstructured ocean models")

# Inside another project, build only what it can link, and leave its install alone.
string(COMPARE EQUAL "${CMAKE_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}" is_top_level)
if(is_top_level)
  include(CheckLanguage)
  check_language(Fortran)
endif()
set(has_fortran OFF)
if(CMAKE_Fortran_COMPILER_LOADED OR (is_top_level AND CMAKE_Fortran_COMPILER))
  set(has_fortran ON)
endif()
option(COVOL_FORTRAN "Build the Fortran module" ${has_fortran})
option(COVOL_PROGRAM "Build the covol program" ${is_top_level})
option(COVOL_INSTALL "Make the install and package targets" ${is_top_level})
option(COVOL_JIGSAW_LINK "Install links named jigsaw and marche to the program" OFF)
set(COVOL_JIGSAW_HEADERS "" CACHE PATH "The folder with JIGSAW's lib_jigsaw.h, to build a stand-in for libjigsaw")
set(COVOL_JIGSAW_NAME jigsaw CACHE STRING "The name of that library")

include(cmake/targets.cmake)
include(cmake/cargo.cmake)
covol_import_targets("${COVOL_STAGE}" "${PROJECT_SOURCE_DIR}/include" "${PROJECT_SOURCE_DIR}/src/ffi/libjigsaw.c"
  "${COVOL_NATIVE_LIBS}" GLOBAL)
add_dependencies(covol::covol covol_cargo)
add_dependencies(covol::static covol_cargo)

if(COVOL_JIGSAW_HEADERS)
  covol_add_jigsaw(covol_jigsaw "${COVOL_JIGSAW_HEADERS}")
  set_target_properties(covol_jigsaw PROPERTIES
    OUTPUT_NAME "${COVOL_JIGSAW_NAME}" INSTALL_RPATH "$<IF:$<PLATFORM_ID:Darwin>,@loader_path,$ORIGIN>")
endif()

# One file in order of use, so that any build system can compile the module.
set(joined "")
foreach(part _c _support _answers _boxes _diagnostics _arrays _settings _bathymetries _spacings _domains
    _mesh_queries _meshes _grids _partitions _diagrams _remaps _reports _checklists "")
  file(READ "${PROJECT_SOURCE_DIR}/fortran/covol${part}.f90" text)
  string(APPEND joined "${text}\n")
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "fortran/covol${part}.f90")
endforeach()
set(COVOL_FORTRAN_SOURCE "${PROJECT_BINARY_DIR}/covol.f90")
file(CONFIGURE OUTPUT "${COVOL_FORTRAN_SOURCE}" CONTENT "@joined@" @ONLY)
if(COVOL_FORTRAN)
  enable_language(Fortran)
  covol_build_fortran("${COVOL_FORTRAN_SOURCE}")
  covol_import_fortran(covol_fortran "${PROJECT_SOURCE_DIR}/fortran/covol_mpi.f90" GLOBAL)
endif()

if(COVOL_INSTALL)
  include(cmake/install.cmake)
  if(is_top_level)
    include(cmake/package.cmake)
  endif()
endif()
