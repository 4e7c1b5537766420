# run.sh builds the libFuzzer program. This test keeps its harness working with any compiler.
acefmm_add_c_test(mutations LABELS quick)
target_sources(test_fuzz_mutations PRIVATE mesh_file.c)
target_compile_definitions(test_fuzz_mutations PRIVATE SAMPLES="${PROJECT_SOURCE_DIR}/tests/mesh/samples"
  GROUPED="${PROJECT_SOURCE_DIR}/tests/mesh/grouped")
