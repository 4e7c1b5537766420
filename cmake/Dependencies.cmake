# Finds what acefmm stands on, and gathers it in the target acefmm_dependencies.
find_package(MPI REQUIRED COMPONENTS C Fortran)
find_package(OpenMP REQUIRED COMPONENTS C)
find_package(LAPACK REQUIRED)
include(${CMAKE_CURRENT_LIST_DIR}/Fftw.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/Scalapack.cmake)

add_library(acefmm_dependencies INTERFACE)
target_include_directories(acefmm_dependencies SYSTEM INTERFACE ${FFTW_INCLUDE_DIR})
target_link_libraries(acefmm_dependencies INTERFACE
  ${SCALAPACK_LIBRARY} LAPACK::LAPACK ${FFTW_LIBRARY} ${FFTWF_LIBRARY} MPI::MPI_C OpenMP::OpenMP_C
  ${CMAKE_DL_LIBS} m)

# The same as plain files, for users of the static libraries: their projects may enable only C or only Fortran,
# and could then not find these packages again.
set(acefmm_dependency_files ${SCALAPACK_LIBRARY} ${LAPACK_LINKER_FLAGS} ${LAPACK_LIBRARIES} ${FFTW_LIBRARY}
  ${FFTWF_LIBRARY} ${MPI_C_LIBRARIES} ${OpenMP_C_LIBRARIES} -ldl -lm)

# Optional. cmake/Sources.cmake tells the one source file that uses it.
find_package(ZLIB)
if(ZLIB_FOUND)
  target_link_libraries(acefmm_dependencies INTERFACE ZLIB::ZLIB)
  list(APPEND acefmm_dependency_files ${ZLIB_LIBRARIES})
else()
  message(STATUS "Without zlib, acefmm will refuse compressed mesh files")
endif()
list(REMOVE_DUPLICATES acefmm_dependency_files)
