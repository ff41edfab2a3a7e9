# C and Fortran programs against the installed package. `ctests/run` drives this.
cmake_minimum_required(VERSION 3.20)
project(covol_tests LANGUAGES C Fortran)
find_package(covol REQUIRED COMPONENTS fortran)
find_program(COVOL covol REQUIRED)
find_program(VALGRIND valgrind REQUIRED)
enable_testing()

set(CMAKE_C_STANDARD 99)
string(APPEND CMAKE_C_FLAGS " -g -Wall -Wextra -Wpedantic -Wconversion -Werror")
string(APPEND CMAKE_Fortran_FLAGS
  " -g -std=f2008 -Wall -Wextra -Werror -ffpe-trap=invalid,zero,overflow -fcheck=all")
set(examples "${PROJECT_SOURCE_DIR}/../examples")

function(program name library)
  add_executable(${name} ${ARGN})
  target_link_libraries(${name} PRIVATE ${library} m)
endfunction()

function(test_program name library)
  program(${name} ${library} ${ARGN})
  add_test(NAME ${name} COMMAND ${name})
endfunction()

function(test_memory name)
  add_test(NAME ${name}_valgrind COMMAND "${VALGRIND}" --quiet --error-exitcode=1 --leak-check=full
    --errors-for-leak-kinds=definite,indirect --show-leak-kinds=definite,indirect $<TARGET_FILE:${name}>)
endfunction()

configure_file("${examples}/data/coral-sea.nc" . COPYONLY)
add_library(checks STATIC checks.f90)

test_program(c_api covol::covol api.c)
test_program(c_api_static covol::static api.c)
test_program(c_misuse covol::covol misuse.c)
test_program(c_host covol::covol host.c)
test_program(fortran_api "covol::fortran;checks" api.f90)
test_program(c_generate covol::covol generate.c)
test_program(fortran_generate "covol::fortran;checks" generate.f90)
test_program(example_bay covol::fortran "${examples}/bay.f90")
set_tests_properties(example_bay PROPERTIES PASS_REGULAR_EXPRESSION "poorly staggered: 0\n")
test_program(example_globe covol::fortran "${examples}/globe.f90")
set_tests_properties(example_globe PROPERTIES PASS_REGULAR_EXPRESSION "cover 510064472 square")
test_program(c_grid covol::covol grid.c)
test_program(fortran_grid "covol::fortran;checks" grid.f90)
test_program(fortran_stops covol::fortran stops.f90)
set_tests_properties(fortran_stops PROPERTIES
  PASS_REGULAR_EXPRESSION "covol: absent.msh: cannot read" FAIL_REGULAR_EXPRESSION "went on")
test_memory(c_api)
test_memory(c_misuse)
test_memory(c_generate)
test_memory(c_grid)
test_memory(fortran_api)
test_memory(fortran_grid)

find_package(MPI REQUIRED COMPONENTS Fortran)
add_subdirectory("${examples}/shallow_water" model)
foreach(model shallow_water shallow_water_mpi)
  target_compile_options(${model} PRIVATE -O2 -fcheck=no-array-temps)
endforeach()
add_test(NAME outside_readers COMMAND python3 -B "${PROJECT_SOURCE_DIR}/outside_readers.py" "${COVOL}")
add_test(NAME shallow_water COMMAND "${PROJECT_SOURCE_DIR}/shallow-water"
  $<TARGET_FILE:shallow_water> $<TARGET_FILE:shallow_water_mpi> "${MPIEXEC_EXECUTABLE}")

program(example_c covol::covol "${examples}/optimise.c")
program(example_fortran covol::fortran "${examples}/optimise.f90")
add_test(NAME examples_match_the_program COMMAND "${PROJECT_SOURCE_DIR}/same-mesh"
  "${examples}/data" "${COVOL}" $<TARGET_FILE:example_c> $<TARGET_FILE:example_fortran>)
add_test(NAME exports COMMAND "${PROJECT_SOURCE_DIR}/exports"
  $<TARGET_FILE:covol::covol> "$<TARGET_PROPERTY:covol::covol,INTERFACE_INCLUDE_DIRECTORIES>/covol.h")
