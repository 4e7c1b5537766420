acefmm_add_c_test(shapes LABELS quick)
