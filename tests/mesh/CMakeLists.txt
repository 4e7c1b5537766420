add_compile_definitions(SAMPLES="${CMAKE_CURRENT_SOURCE_DIR}/samples" GROUPED="${CMAKE_CURRENT_SOURCE_DIR}/grouped"
  EXPORTS="${CMAKE_CURRENT_SOURCE_DIR}/exports.geo" SHARED="${PROJECT_SOURCE_DIR}/../shared")
foreach(name shapes numbers formats contents damage compressed repair subdivide groups_read groups_repair api public_files)
  acefmm_add_c_test(${name} LABELS quick)
endforeach()
acefmm_add_c_test(exports)
if(ZLIB_FOUND)
  target_compile_definitions(test_mesh_compressed PRIVATE ACEFMM_HAS_ZLIB)
endif()
