# The targets `package`, a binary archive, and `package_source`, which builds with no network.

set(CPACK_GENERATOR TGZ)
set(CPACK_SOURCE_GENERATOR TGZ)
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_PACKAGE_FILE_NAME "covol-${PROJECT_VERSION}-${CMAKE_SYSTEM_NAME}-${CMAKE_SYSTEM_PROCESSOR}")
set(CPACK_SOURCE_PACKAGE_FILE_NAME "covol-${PROJECT_VERSION}-source")
# vendor.cmake chooses the files, so that no build or stray result gets in.
set(CPACK_SOURCE_INSTALLED_DIRECTORIES "${PROJECT_SOURCE_DIR}/include" /include)
set(CPACK_SOURCE_IGNORE_FILES "")
set(CPACK_INSTALL_SCRIPTS "${CMAKE_CURRENT_LIST_DIR}/vendor.cmake")
set(CPACK_COVOL_CARGO "${COVOL_CARGO}")
include(CPack)
