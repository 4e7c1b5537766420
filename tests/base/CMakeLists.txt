acefmm_add_c_test(exchange RANKS 1 3 LABELS quick)
