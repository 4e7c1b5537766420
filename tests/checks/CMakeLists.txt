# The tools that the other tests judge by must themselves fail on NaN.
acefmm_add_c_test(assertions LABELS quick)

add_executable(test_checks_fortran assertions.f90)
target_link_libraries(test_checks_fortran PRIVATE test_fortran_checks)
acefmm_add_test(checks.tools LABELS quick COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/tools.sh
  $<TARGET_FILE_DIR:test_checks_fortran> 1 ${CMAKE_COMMAND})
acefmm_add_test(checks.layout LABELS quick COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/layout.sh)
