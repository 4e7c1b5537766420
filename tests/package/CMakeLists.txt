foreach(name install manual)
  acefmm_add_test(package.${name} COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/${name}.sh ${PROJECT_BINARY_DIR})
  set_property(TEST package.${name} APPEND PROPERTY ENVIRONMENT CC=${CMAKE_C_COMPILER} FC=${CMAKE_Fortran_COMPILER})
  # A host that is not built with the sanitizers cannot load a library that is.
  set_property(TEST package.${name} PROPERTY DISABLED ${ACEFMM_SANITIZE})
endforeach()
