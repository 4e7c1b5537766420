add_library(test_solve_support STATIC model.c)
target_link_libraries(test_solve_support PUBLIC acefmm_test_support)

foreach(name gmres sweep)
  acefmm_add_c_test(${name} RANKS 1 3 LABELS quick)
  target_link_libraries(test_solve_${name} PRIVATE test_solve_support)
endforeach()
