add_library(test_solve_support STATIC model.c scatterer.c)
target_link_libraries(test_solve_support PUBLIC acefmm_test_support)

function(add_solve_test name)
  acefmm_add_c_test(${name} ${ARGN})
  target_link_libraries(test_solve_${name} PRIVATE test_solve_support)
endfunction()

add_solve_test(gmres RANKS 1 3 LABELS quick)
add_solve_test(sweep RANKS 1 3 LABELS quick)
add_solve_test(dense_lu RANKS 1 3 4 LABELS quick)
add_solve_test(preconditioner RANKS 1 3)
add_solve_test(faults RANKS 1 3 LABELS quick)
