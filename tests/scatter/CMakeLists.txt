acefmm_add_c_test(far_field LABELS quick)
acefmm_add_c_test(entry_store LABELS quick)
acefmm_add_c_test(spheres RANKS 1 3)
acefmm_add_c_test(mistakes RANKS 1 3 LABELS quick)
acefmm_add_c_test(stopping RANKS 1 3)
acefmm_add_c_test(resuming RANKS 1 3)
acefmm_add_c_test(progress RANKS 1 3)
acefmm_add_c_test(faults RANKS 1 3)

# The Mie series without the library's internals, for hosts of the shared library.
add_library(acefmm_test_mie STATIC ../support/mie.c)
target_include_directories(acefmm_test_mie PRIVATE .. ${PROJECT_SOURCE_DIR}/c_core)
