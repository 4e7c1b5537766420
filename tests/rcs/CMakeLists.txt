foreach(name arguments escaping far_field)
  acefmm_add_c_test(${name} LABELS quick)
  target_link_libraries(test_rcs_${name} PRIVATE acefmm_command)
endforeach()

# The examples and benchmarks use these two as well.
add_library(acefmm_test_tables OBJECT table.c)
target_link_libraries(acefmm_test_tables PUBLIC acefmm_test_support)
foreach(tool compare_mie compare_curves)
  add_executable(${tool} ${tool}.c)
  target_link_libraries(${tool} PRIVATE acefmm_test_tables)
endforeach()

# The scripts start mpirun themselves.
function(add_script_test name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "RANKS;LABELS")
  foreach(ranks ${arg_RANKS})
    acefmm_add_test(rcs.${name}.${ranks} LABELS ${arg_LABELS} COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/${name}.sh
      $<TARGET_FILE_DIR:acefmm-rcs> ${ranks} ${CMAKE_COMMAND} ${MPIEXEC_EXECUTABLE})
  endforeach()
endfunction()
add_script_test(spheres RANKS 1 3)
add_script_test(monostatic RANKS 1 3)
add_script_test(failures RANKS 1 3)
add_script_test(outputs RANKS 1 3 LABELS quick)
add_script_test(resume RANKS 3)
add_script_test(reference RANKS 1)
acefmm_add_test(rcs.almond_example COMMAND ${PROJECT_SOURCE_DIR}/examples/rcs/almond.sh ${PROJECT_BINARY_DIR})
set_tests_properties(rcs.almond_example PROPERTIES PROCESSORS 2)
