cmake_minimum_required(VERSION 3.21)
project(acefmm VERSION 0.1.0 LANGUAGES C Fortran
        DESCRIPTION "Distributed wideband fast multipole products for method-of-moments codes")

include(cmake/Settings.cmake)
include(cmake/Dependencies.cmake)
include(cmake/Sources.cmake)

acefmm_add_library()
add_subdirectory(mom/rcs)
add_subdirectory(fortran_iface)
add_subdirectory(fortran_iface/relink)
include(cmake/Install.cmake)

if(ACEFMM_BUILD_TESTS)
  enable_testing()
  include(cmake/Testing.cmake)
  add_subdirectory(tests)
  add_subdirectory(examples)
endif()
if(PROJECT_IS_TOP_LEVEL)
  include(cmake/Packages.cmake)
endif()
