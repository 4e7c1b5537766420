add_library(test_integrals_support STATIC bodies.c reference.c)
target_link_libraries(test_integrals_support PUBLIC acefmm_test_support)

acefmm_add_c_test(pairs)
acefmm_add_c_test(products)
acefmm_add_c_test(sphere LABELS quick)
foreach(name pairs products sphere)
  target_link_libraries(test_integrals_${name} PRIVATE test_integrals_support)
endforeach()
