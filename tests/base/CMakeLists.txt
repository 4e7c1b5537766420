acefmm_add_c_test(exchange RANKS 1 3 LABELS quick)
acefmm_add_c_test(control_groups LABELS quick)
acefmm_add_c_test(address_space)
