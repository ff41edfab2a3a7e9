# Defines the covol:: targets, for the build tree and for an installed package alike.

if(APPLE)
  set(COVOL_SONAME libcovol.1.dylib)
  # CMake gives a program a run path only for a library whose name says that it needs one.
  set(COVOL_INSTALL_NAME "@rpath/${COVOL_SONAME}")
else()
  set(COVOL_SONAME libcovol.so.1)
  set(COVOL_INSTALL_NAME "${COVOL_SONAME}")
endif()

function(covol_import_targets library_dir include_dir native_libs)
  add_library(covol::covol SHARED IMPORTED ${ARGN})
  set_target_properties(covol::covol PROPERTIES
    IMPORTED_LOCATION "${library_dir}/${COVOL_SONAME}"
    IMPORTED_SONAME "${COVOL_INSTALL_NAME}"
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

# Defines covol::fortran and covol::fortran_static from the target of the compiled module.
function(covol_import_fortran module)
  add_library(covol::fortran INTERFACE IMPORTED ${ARGN})
  add_library(covol::fortran_static INTERFACE IMPORTED ${ARGN})
  target_link_libraries(covol::fortran INTERFACE ${module} covol::covol)
  target_link_libraries(covol::fortran_static INTERFACE ${module} covol::static)
endfunction()
