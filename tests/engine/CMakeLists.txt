acefmm_add_c_test(potentials RANKS 1 3 7 LABELS quick)
acefmm_add_c_test(waves LABELS quick)
