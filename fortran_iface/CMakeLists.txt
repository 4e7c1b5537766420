# The module acefmm and the Fortran 77 entry points. The sources are in an order in which they compile.
find_package(OpenMP REQUIRED COMPONENTS Fortran)
add_library(acefmm_fortran SHARED
  c_types.f90 c_files.f90 failures.f90 scalars.f90 arrays.f90 registry.f90
  rwg_c_calls.f90 rwg_description.f90 rwg_handle.f90 rwg_callbacks.f90 rwg_rows.f90 rwg_vectors.f90
  rwg_generics.F90
  kernels.f90 sum_c_calls.f90 sum_handle.f90 sum_generics.F90
  scatter_c_calls.f90 scatter_description.f90 scatter_handle.f90 scatter_results.f90
  mesh_files.f90 acefmm.f90 f77_support.f90 f77.F90)
add_library(acefmm::fortran ALIAS acefmm_fortran)
set(module_directory ${CMAKE_CURRENT_BINARY_DIR}/modules)
set_target_properties(acefmm_fortran PROPERTIES
  OUTPUT_NAME acefmm-fortran Fortran_MODULE_DIRECTORY ${module_directory})
target_include_directories(acefmm_fortran PUBLIC
  $<BUILD_INTERFACE:${module_directory}> $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}>)
target_compile_options(acefmm_fortran PRIVATE $<$<Fortran_COMPILER_ID:GNU>:-std=f2008>)
target_link_libraries(acefmm_fortran PUBLIC acefmm PRIVATE OpenMP::OpenMP_Fortran)
