# The examples, each built as a host would build it and run as a test.
set(CMAKE_Fortran_MODULE_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/modules)

# A dense solver that knows nothing of acefmm. The Fortran tests take it as their reference.
add_library(example_mom STATIC porting/mesh.f90 porting/bodies.f90 porting/integrals.f90 porting/matrix.f90
  porting/fields.f90 porting/bicgstab.f90 porting/input.f90)
target_include_directories(example_mom PUBLIC ${CMAKE_Fortran_MODULE_DIRECTORY})

# Builds example_<name> from <name>.<extension>. Its modules stay apart, as two examples may share their names.
function(acefmm_add_example source)
  cmake_path(GET source STEM name)
  add_executable(example_${name} ${source})
  set_target_properties(example_${name} PROPERTIES Fortran_MODULE_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/${name})
  target_link_libraries(example_${name} PRIVATE ${ARGN})
endfunction()

acefmm_add_example(porting/dense.f90 example_mom)
acefmm_add_example(porting/swapped.f90 example_mom acefmm::fortran)
acefmm_add_example(own_near_list.f90 example_mom acefmm::fortran)
acefmm_add_example(fortran77.f acefmm::fortran)
acefmm_add_example(distributed.f90 acefmm::fortran MPI::MPI_Fortran)
acefmm_add_example(point_sums.f90 acefmm::fortran)
acefmm_add_example(own_kernel.f90 acefmm::fortran)
acefmm_add_example(from_c.c acefmm::acefmm)
acefmm_add_example(rcs_curve.f90 acefmm::fortran)
acefmm_add_example(backscatter.c acefmm::acefmm)
target_compile_options(example_fortran77 PRIVATE $<$<Fortran_COMPILER_ID:GNU>:-Wno-unused-parameter>)

acefmm_add_test(examples.porting COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/porting/compare.sh
  $<TARGET_FILE:example_dense> ${MPIEXEC_EXECUTABLE} -n 2 $<TARGET_FILE:example_swapped>)
acefmm_add_test(examples.own_near_list COMMAND example_own_near_list)
acefmm_add_test(examples.fortran77 COMMAND example_fortran77 LABELS quick)
acefmm_add_test(examples.distributed COMMAND example_distributed RANKS 3 LABELS quick)
acefmm_add_test(examples.point_sums COMMAND example_point_sums RANKS 2)
acefmm_add_test(examples.own_kernel COMMAND example_own_kernel LABELS quick)
acefmm_add_test(examples.from_c COMMAND example_from_c ${CMAKE_CURRENT_SOURCE_DIR}/cube.obj)
# tests/rcs/examples.sh runs rcs_curve and backscatter.
# Both describe one dipole. CTest ignores the exit status of a test that passes by its output.
set_tests_properties(examples.fortran77 examples.distributed.3 PROPERTIES
  PASS_REGULAR_EXPRESSION "impedance, ohms: +18[56]\\.[0-9] +1[56]\\.[0-9]"
  FAIL_REGULAR_EXPRESSION "Sanitizer|runtime error")

if(EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/rcs/CMakeLists.txt)
  add_subdirectory(rcs)
endif()
