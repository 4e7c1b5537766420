acefmm_add_test(package.install COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/install.sh ${PROJECT_BINARY_DIR})
set_property(TEST package.install APPEND PROPERTY ENVIRONMENT CC=${CMAKE_C_COMPILER} FC=${CMAKE_Fortran_COMPILER})
# A host that is not built with the sanitizers cannot load a library that is.
set_property(TEST package.install PROPERTY DISABLED ${ACEFMM_SANITIZE})
