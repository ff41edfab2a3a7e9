# Defines covol::covol and covol::static, for the build tree and for an installed package alike.

if(APPLE)
  set(COVOL_SONAME libcovol.0.dylib)
else()
  set(COVOL_SONAME libcovol.so.0)
endif()

function(covol_import_targets library_dir include_dir native_libs)
  add_library(covol::covol SHARED IMPORTED ${ARGN})
  set_target_properties(covol::covol PROPERTIES
    IMPORTED_LOCATION "${library_dir}/${COVOL_SONAME}"
    IMPORTED_SONAME "${COVOL_SONAME}"
    INTERFACE_INCLUDE_DIRECTORIES "${include_dir}")

  add_library(covol::static STATIC IMPORTED ${ARGN})
  set_target_properties(covol::static PROPERTIES
    IMPORTED_LOCATION "${library_dir}/libcovol.a"
    INTERFACE_INCLUDE_DIRECTORIES "${include_dir}"
    INTERFACE_LINK_LIBRARIES "${native_libs}")
endfunction()
