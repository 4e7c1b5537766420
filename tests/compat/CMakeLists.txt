# What was written against a release must go on working. docs/contributing.md explains these tests, and how to add
# a release.
include(releases.cmake)

compat_release(0.1 SOVERSION 0 REFERENCE verdicts.c direct.c ribbon.c reference_calls.f90 JUDGE mie.c)
compat_host(c_layout acefmm SOURCES c_layout.c)
compat_host(c_mesh acefmm SOURCES c_mesh.c)
compat_host(c_sums acefmm SOURCES c_sums.c RANKS 1 3)
compat_host(c_operator acefmm SOURCES c_operator.c RANKS 1 3)
compat_host(constants fortran SOURCES constants.f)
compat_host(module_types fortran SOURCES module_types.f90 SAME_OUTPUT)
foreach(kind 4 8)
  compat_host(module_sums_${kind} fortran SOURCES module_sums.F90 DEFINE WP=${kind} LINK MPI::MPI_Fortran RANKS 1 3)
  compat_host(module_operator_${kind} fortran SOURCES module_operator.F90 DEFINE WP=${kind} RANKS 1 3)
  compat_host(f77_operator_${kind} fortran SOURCES f77_operator.F DEFINE WP=${kind} RANKS 1 3)
endforeach()
compat_host(legacy legacy SOURCES relinked_host.F90 DEFINE INTEGER_BYTES=4)
compat_host(fmm3d fmm3d SOURCES relinked_host.F90 DEFINE INTEGER_BYTES=8)
foreach(library legacy fmm3d)
  compat_script(${library}_variables relink_variables.sh $<TARGET_FILE:compat_0.1_binary_${library}>
    ${MPIEXEC_EXECUTABLE})
endforeach()
foreach(script flags outputs resume)
  foreach(ranks 1 3)
    compat_script(${script}.${ranks} ${script}.sh $<TARGET_FILE:acefmm-rcs> $<TARGET_FILE:compat_0.1_judge>
      ${CMAKE_COMMAND} ${MPIEXEC_EXECUTABLE} ${ranks})
  endforeach()
endforeach()
compat_script(installed installed.sh ${CMAKE_COMMAND} ${PROJECT_BINARY_DIR})

acefmm_add_test(compat.frozen COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/frozen.sh LABELS quick)
acefmm_add_test(compat.structs LABELS quick COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/structs.sh ${CMAKE_C_COMPILER}
  ${PROJECT_SOURCE_DIR}/c_core/include ${PROJECT_SOURCE_DIR}/mom/include)
