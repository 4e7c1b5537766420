acefmm_add_c_test(fan_defect LABELS quick)

# The script starts mpirun itself.
foreach(ranks 1 3)
  acefmm_add_test(system.defaults.${ranks} COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/defaults.sh
    $<TARGET_FILE_DIR:acefmm-rcs> ${ranks} ${CMAKE_COMMAND} ${MPIEXEC_EXECUTABLE})
endforeach()
