# The tests are built as wary hosts build theirs.
set(CMAKE_Fortran_MODULE_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/modules)
if(CMAKE_Fortran_COMPILER_ID STREQUAL GNU)
  add_compile_options(-O0 -ffpe-trap=invalid,zero,overflow -fcheck=all,no-array-temps -finit-real=snan
    -Wno-unused-parameter -Wno-maybe-uninitialized -Wno-uninitialized)
endif()

add_library(test_fortran_checks STATIC checks.f90)
target_include_directories(test_fortran_checks PUBLIC ${CMAKE_Fortran_MODULE_DIRECTORY})
target_link_libraries(test_fortran_checks PUBLIC acefmm::fortran example_mom)
add_library(test_fortran_reference STATIC reference.f90)
target_compile_options(test_fortran_reference PRIVATE -O2)
target_link_libraries(test_fortran_reference PUBLIC test_fortran_checks MPI::MPI_Fortran)

function(add_program name source)
  add_executable(test_fortran_${name} ${source})
  target_link_libraries(test_fortran_${name} PRIVATE test_fortran_checks)
endfunction()

# Runs a program that reads the dense reference, on 1 and 3 ranks.
function(add_reference_test name source)
  add_program(${name} ${source})
  target_link_libraries(test_fortran_${name} PRIVATE test_fortran_reference)
  acefmm_add_test(fortran.${name} COMMAND test_fortran_${name} RANKS 1 3 ${ARGN})
  set_tests_properties(fortran.${name}.1 fortran.${name}.3 PROPERTIES FIXTURES_REQUIRED fortran_reference)
endfunction()

foreach(name make_reference serial_host sums mesh_files no_ierr pair_signs ground_plane)
  add_program(${name} ${name}.f90)
endforeach()
target_link_libraries(test_fortran_make_reference PRIVATE test_fortran_reference)
target_link_libraries(test_fortran_sums PRIVATE MPI::MPI_Fortran)
acefmm_add_test(fortran.make_reference COMMAND test_fortran_make_reference LABELS quick)
set_tests_properties(fortran.make_reference PROPERTIES FIXTURES_SETUP fortran_reference)
acefmm_add_test(fortran.serial_host COMMAND test_fortran_serial_host)
acefmm_add_test(fortran.serial_host COMMAND test_fortran_serial_host RANKS 3)
acefmm_add_test(fortran.sums COMMAND test_fortran_sums RANKS 1 3)
acefmm_add_test(fortran.mesh_files COMMAND test_fortran_mesh_files ${PROJECT_SOURCE_DIR}/examples/cube.obj
  LABELS quick)
acefmm_add_test(fortran.no_ierr COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/stops.sh "nodes has shape (2,3)"
  ${MPIEXEC_EXECUTABLE} -n 3 $<TARGET_FILE:test_fortran_no_ierr>)
foreach(ranks 1 3)
  set(warns ${CMAKE_CURRENT_SOURCE_DIR}/warns.sh)
  acefmm_add_test(fortran.pair_signs.${ranks} COMMAND ${warns} "signs are applied twice"
    ${MPIEXEC_EXECUTABLE} -n ${ranks} $<TARGET_FILE:test_fortran_pair_signs>)
  acefmm_add_test(fortran.ground_plane.${ranks} COMMAND ${warns} "ground plane at z = 0"
    ${MPIEXEC_EXECUTABLE} -n ${ranks} $<TARGET_FILE:test_fortran_ground_plane>)
endforeach()
add_program(scattering scattering.f90)
target_link_libraries(test_fortran_scattering PRIVATE acefmm_test_mie)
foreach(ranks 1 3)
  acefmm_add_test(fortran.scattering RANKS ${ranks}
    COMMAND test_fortran_scattering ${PROJECT_SOURCE_DIR}/examples/cube.obj scattering.${ranks}.state)
endforeach()
acefmm_add_test(fortran.twins COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/twins.sh ${PROJECT_SOURCE_DIR}
  ${CMAKE_C_COMPILER} LABELS quick)

foreach(name tables near_field conventions mpi_hosts)
  add_reference_test(${name} ${name}.f90)
endforeach()
add_reference_test(vectors vectors.f90 LABELS quick)
add_reference_test(mistakes mistakes.f90 LABELS quick)

set(z_kind 8)
set(c_kind 4)
foreach(letter z c)
  add_reference_test(f77_${letter} fortran77.F)
  set_tests_properties(fortran.f77_${letter}.1 fortran.f77_${letter}.3 PROPERTIES
    FAIL_REGULAR_EXPRESSION "acefmm: warning")
  set(prefix ACEFMM_F77_${letter})
  target_compile_definitions(test_fortran_f77_${letter} PRIVATE WP=${${letter}_kind} CREATE=${prefix}CREATE
    CONVENTIONS=${prefix}CONVENTIONS FILL=${prefix}FILL SET_VALUES=${prefix}VALUES MULTIPLY=${prefix}MULTIPLY
    SOLVE=${prefix}SOLVE)
  target_compile_options(test_fortran_f77_${letter} PRIVATE $<$<Fortran_COMPILER_ID:GNU>:-ffixed-line-length-none>)
endforeach()
