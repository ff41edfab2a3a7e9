# Run by CPack in the folder that it is about to archive. For the source archive, fills that with
# the project and every crate that it needs.

if(NOT CPACK_PACKAGE_FILE_NAME MATCHES "-source$")
  return()
endif()
set(project "${CMAKE_CURRENT_LIST_DIR}/..")
file(GLOB parts RELATIVE "${project}" "${project}/*.toml" "${project}/LICENSE-*")
list(APPEND parts .clang-format CHANGELOG.md CMakeLists.txt Cargo.lock README.md build.rs
  benches cmake ctests data docs examples fortran include python src tests)
list(TRANSFORM parts PREPEND "${project}/")
file(COPY ${parts} DESTINATION "${CMAKE_CURRENT_BINARY_DIR}")

execute_process(
  COMMAND "${CPACK_COVOL_CARGO}" vendor --locked --quiet --respect-source-config
    --manifest-path "${project}/Cargo.toml" "${CMAKE_CURRENT_BINARY_DIR}/vendor"
  OUTPUT_QUIET
  COMMAND_ERROR_IS_FATAL ANY)
file(WRITE "${CMAKE_CURRENT_BINARY_DIR}/.cargo/config.toml" [[
[source.crates-io]
replace-with = "vendored"

[source.vendored]
directory = "vendor"
]])
