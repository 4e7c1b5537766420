add_compile_definitions(GROUPED="${PROJECT_SOURCE_DIR}/tests/mesh/grouped")
include_directories(../mesh)
foreach(name models saving)
  acefmm_add_c_test(${name} LABELS quick)
endforeach()
acefmm_add_c_test(remeshing)

# name.ranks: as the scripts of tests/rcs.
foreach(test command.1 command.3 formats.1 process.1 process.3 outputs.1 outputs.3)
  string(REPLACE "." ";" parts ${test})
  list(POP_FRONT parts name ranks)
  acefmm_add_test(cad.${test} COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/${name}.sh
    $<TARGET_FILE_DIR:acefmm-rcs> ${ranks} ${CMAKE_COMMAND} ${MPIEXEC_EXECUTABLE})
endforeach()
acefmm_add_test(cad.example COMMAND ${PROJECT_SOURCE_DIR}/examples/rcs/rocket.sh ${PROJECT_BINARY_DIR})
