acefmm_add_c_test(octree RANKS 1 3 7 LABELS quick)
target_link_libraries(test_tree_octree PRIVATE test_engine_support)
