# Has cargo build the libraries, and lays them out in COVOL_STAGE under their installed names.

find_program(COVOL_CARGO cargo HINTS "$ENV{HOME}/.cargo/bin" REQUIRED)
find_program(COVOL_RUSTC rustc HINTS "$ENV{HOME}/.cargo/bin" REQUIRED)
set(COVOL_CARGO_TARGET_DIR "${PROJECT_BINARY_DIR}/cargo" CACHE PATH "Where cargo builds")
set(COVOL_STAGE "${PROJECT_BINARY_DIR}/lib")

include("${CMAKE_CURRENT_LIST_DIR}/rust-target.cmake")
covol_rust_target(rust_target)
set(target_flags "")
set(environment "")
set(COVOL_CARGO_OUTPUT "${COVOL_CARGO_TARGET_DIR}/release")
if(rust_target)
  message(STATUS "covol: building for ${rust_target}")
  set(target_flags --target "${rust_target}")
  covol_rust_environment(environment "${rust_target}")
  set(COVOL_CARGO_OUTPUT "${COVOL_CARGO_TARGET_DIR}/${rust_target}/release")
endif()

# The static library needs only what Rust's standard library does, so an empty crate can be asked.
file(WRITE "${PROJECT_BINARY_DIR}/probe/empty.rs" "")
execute_process(
  COMMAND "${COVOL_RUSTC}" ${target_flags} --crate-type staticlib --print native-static-libs empty.rs
  WORKING_DIRECTORY "${PROJECT_BINARY_DIR}/probe"
  ERROR_VARIABLE probe_output
  RESULT_VARIABLE probe_status)
if(NOT probe_status EQUAL 0)
  message(FATAL_ERROR "rustc cannot build for this target; add it with rustup, or set COVOL_RUST_TARGET:\n${probe_output}")
endif()
file(REMOVE_RECURSE "${PROJECT_BINARY_DIR}/probe")
string(REGEX MATCH "native-static-libs: ([^\n]*)" matched "${probe_output}")
separate_arguments(COVOL_NATIVE_LIBS NATIVE_COMMAND "${CMAKE_MATCH_1}")

set(features "")
if(NOT COVOL_PROGRAM)
  set(features --no-default-features)
endif()

set(shared_name "libcovol${CMAKE_SHARED_LIBRARY_SUFFIX}")
file(MAKE_DIRECTORY "${COVOL_STAGE}")
add_custom_target(covol_cargo ALL
  COMMAND "${CMAKE_COMMAND}" -E env --unset=CARGO_BUILD_TARGET ${environment}
    "${COVOL_CARGO}" build --release --locked ${features} ${target_flags} --target-dir "${COVOL_CARGO_TARGET_DIR}"
  COMMAND "${CMAKE_COMMAND}" -E copy_if_different "${COVOL_CARGO_OUTPUT}/libcovol.a" "${COVOL_STAGE}"
  COMMAND "${CMAKE_COMMAND}" -E copy_if_different "${COVOL_CARGO_OUTPUT}/${shared_name}" "${COVOL_STAGE}/${COVOL_SONAME}"
  COMMAND "${CMAKE_COMMAND}" -E create_symlink "${COVOL_SONAME}" "${COVOL_STAGE}/${shared_name}"
  BYPRODUCTS "${COVOL_STAGE}/libcovol.a" "${COVOL_STAGE}/${COVOL_SONAME}"
  WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
  USES_TERMINAL
  VERBATIM)
