# The installed tree. Nothing in it names its own place, so it can be moved.

include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

install(DIRECTORY include/ DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")
install(DIRECTORY "${COVOL_STAGE}/" DESTINATION "${CMAKE_INSTALL_LIBDIR}" USE_SOURCE_PERMISSIONS)
install(FILES CHANGELOG.md LICENSE-APACHE LICENSE-MIT README.md DESTINATION "${CMAKE_INSTALL_DOCDIR}")
install(DIRECTORY examples DESTINATION "${CMAKE_INSTALL_DOCDIR}")
install(DIRECTORY docs/pictures DESTINATION "${CMAKE_INSTALL_DOCDIR}/docs" FILES_MATCHING PATTERN "*.png")

# The headers are not installed beside the manual, so its links to them change.
file(RELATIVE_PATH to_headers "${CMAKE_INSTALL_FULL_DOCDIR}/docs" "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
file(GLOB pages CONFIGURE_DEPENDS RELATIVE "${PROJECT_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}/docs/*.md")
foreach(page IN LISTS pages)
  file(READ "${PROJECT_SOURCE_DIR}/${page}" text)
  string(REPLACE "](../include/" "](${to_headers}/" text "${text}")
  file(WRITE "${PROJECT_BINARY_DIR}/manual/${page}" "${text}")
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${page}")
  install(FILES "${PROJECT_BINARY_DIR}/manual/${page}" DESTINATION "${CMAKE_INSTALL_DOCDIR}/docs")
endforeach()

install(FILES "${COVOL_FORTRAN_SOURCE}" fortran/covol_mpi.f90 src/ffi/libjigsaw.c
  DESTINATION "${CMAKE_INSTALL_DATADIR}/covol")
if(COVOL_JIGSAW_HEADERS)
  install(TARGETS covol_jigsaw LIBRARY DESTINATION "${CMAKE_INSTALL_LIBDIR}")
endif()
if(COVOL_PROGRAM)
  install(PROGRAMS "${COVOL_CARGO_OUTPUT}/covol" DESTINATION "${CMAKE_INSTALL_BINDIR}")
  if(COVOL_JIGSAW_LINK)
    foreach(name jigsaw marche)
      file(CREATE_LINK covol "${PROJECT_BINARY_DIR}/${name}" SYMBOLIC)
      install(FILES "${PROJECT_BINARY_DIR}/${name}" DESTINATION "${CMAKE_INSTALL_BINDIR}")
    endforeach()
  endif()
endif()

function(install_pkg_config package flags libraries)
  foreach(folder LIBDIR INCLUDEDIR DATADIR)
    file(RELATIVE_PATH relative_${folder} "${CMAKE_INSTALL_PREFIX}" "${CMAKE_INSTALL_FULL_${folder}}")
  endforeach()
  file(RELATIVE_PATH to_prefix "${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig" "${CMAKE_INSTALL_PREFIX}")
  string(REGEX REPLACE "/$" "" to_prefix "${to_prefix}")
  configure_file(cmake/covol.pc.in ${package}.pc @ONLY)
  install(FILES "${PROJECT_BINARY_DIR}/${package}.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")
endfunction()

list(JOIN COVOL_NATIVE_LIBS " " native_libraries)
install_pkg_config(covol [[-I${includedir}]] [[-L${libdir} -lcovol]])
# A linker that is offered both libraries takes the shared one, even after pkg-config --static.
install_pkg_config(covol-static [[-I${includedir}]] "\${libdir}/libcovol.a ${native_libraries}")

# Module files suit one compiler only, so they go in a folder named for it.
set(compiler none)
if(COVOL_FORTRAN)
  set(compiler "${CMAKE_Fortran_COMPILER_ID}-${CMAKE_Fortran_COMPILER_VERSION}")
  install(TARGETS covol_fortran ARCHIVE DESTINATION "${CMAKE_INSTALL_LIBDIR}")
  install(DIRECTORY "${PROJECT_BINARY_DIR}/covol_modules/" DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}/covol/${compiler}")
  install_pkg_config(covol-fortran "-I\${includedir}/covol/${compiler}" [[-L${libdir} -lcovol_fortran -lcovol]])
endif()

set(package_dir "${CMAKE_INSTALL_LIBDIR}/cmake/covol")
configure_package_config_file(cmake/covol-config.cmake.in covol-config.cmake
  INSTALL_DESTINATION "${package_dir}"
  PATH_VARS CMAKE_INSTALL_LIBDIR CMAKE_INSTALL_INCLUDEDIR CMAKE_INSTALL_DATADIR)
write_basic_package_version_file(covol-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES
  "${PROJECT_BINARY_DIR}/covol-config.cmake"
  "${PROJECT_BINARY_DIR}/covol-config-version.cmake"
  cmake/targets.cmake
  DESTINATION "${package_dir}")
