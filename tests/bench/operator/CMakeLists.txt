foreach(name sweep speed)
  add_executable(bench_operator_${name} ${name}.c)
  target_link_libraries(bench_operator_${name} PRIVATE acefmm_test_body)
endforeach()
