cmake_minimum_required(VERSION 3.21)
project(acefmm VERSION 0.1.0 LANGUAGES C Fortran
        DESCRIPTION "Distributed wideband fast multipole products for method-of-moments codes")

include(cmake/Settings.cmake)
include(cmake/Dependencies.cmake)
include(cmake/Sources.cmake)

# Each folder joins the build when it has a CMakeLists.txt.
acefmm_add_library()
foreach(folder mom/rcs fortran_iface fortran_iface/relink)
  if(EXISTS ${PROJECT_SOURCE_DIR}/${folder}/CMakeLists.txt)
    add_subdirectory(${folder})
  endif()
endforeach()
include(cmake/Install.cmake)

if(ACEFMM_BUILD_TESTS)
  enable_testing()
  include(cmake/Testing.cmake)
  foreach(folder tests examples)
    if(EXISTS ${PROJECT_SOURCE_DIR}/${folder}/CMakeLists.txt)
      add_subdirectory(${folder})
    endif()
  endforeach()
endif()
if(PROJECT_IS_TOP_LEVEL)
  include(cmake/Packages.cmake)
endif()
