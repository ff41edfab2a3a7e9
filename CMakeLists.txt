cmake_minimum_required(VERSION 3.20)

file(STRINGS "${CMAKE_CURRENT_LIST_DIR}/Cargo.toml" version_line REGEX "^version = " LIMIT_COUNT 1)
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" version "${version_line}")
project(covol VERSION ${version} LANGUAGES C)

include(CheckLanguage)
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

check_language(Fortran)
set(has_fortran OFF)
if(CMAKE_Fortran_COMPILER)
  set(has_fortran ON)
endif()
option(COVOL_FORTRAN "Build the Fortran module" ${has_fortran})
option(COVOL_PROGRAM "Build the covol program" ON)

include(cmake/targets.cmake)
include(cmake/cargo.cmake)
covol_import_targets("${COVOL_STAGE}" "${PROJECT_SOURCE_DIR}/include" "${COVOL_NATIVE_LIBS}" GLOBAL)
add_dependencies(covol::covol covol_cargo)
add_dependencies(covol::static covol_cargo)

set(package_dir "${CMAKE_INSTALL_LIBDIR}/cmake/covol")
install(DIRECTORY include/ DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")
install(DIRECTORY "${COVOL_STAGE}/" DESTINATION "${CMAKE_INSTALL_LIBDIR}" USE_SOURCE_PERMISSIONS)
install(FILES LICENSE-APACHE LICENSE-MIT README.md DESTINATION "${CMAKE_INSTALL_DOCDIR}")
install(DIRECTORY docs DESTINATION "${CMAKE_INSTALL_DOCDIR}")
if(COVOL_PROGRAM)
  install(PROGRAMS "${COVOL_CARGO_OUTPUT}/covol" DESTINATION "${CMAKE_INSTALL_BINDIR}")
endif()

# Module files suit one compiler only, so each has its own folder, and the source is installed too.
file(GLOB fortran_sources CONFIGURE_DEPENDS fortran/*.f90)
install(FILES ${fortran_sources} DESTINATION "${CMAKE_INSTALL_DATADIR}/covol/fortran")
set(module_dir "${CMAKE_INSTALL_INCLUDEDIR}/covol")
if(COVOL_FORTRAN)
  enable_language(Fortran)
  string(APPEND module_dir "/${CMAKE_Fortran_COMPILER_ID}-${CMAKE_Fortran_COMPILER_VERSION}")
  add_library(covol_fortran STATIC ${fortran_sources})
  add_library(covol::fortran ALIAS covol_fortran)
  set_target_properties(covol_fortran PROPERTIES
    Fortran_MODULE_DIRECTORY "${PROJECT_BINARY_DIR}/modules"
    POSITION_INDEPENDENT_CODE ON)
  target_include_directories(covol_fortran PUBLIC "${PROJECT_BINARY_DIR}/modules")
  target_link_libraries(covol_fortran PUBLIC covol::covol)
  install(TARGETS covol_fortran ARCHIVE DESTINATION "${CMAKE_INSTALL_LIBDIR}")
  install(DIRECTORY "${PROJECT_BINARY_DIR}/modules/" DESTINATION "${module_dir}")
endif()

configure_package_config_file(cmake/covol-config.cmake.in covol-config.cmake
  INSTALL_DESTINATION "${package_dir}"
  PATH_VARS CMAKE_INSTALL_LIBDIR CMAKE_INSTALL_INCLUDEDIR module_dir)
write_basic_package_version_file(covol-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES
  "${PROJECT_BINARY_DIR}/covol-config.cmake"
  "${PROJECT_BINARY_DIR}/covol-config-version.cmake"
  cmake/targets.cmake
  DESTINATION "${package_dir}")
