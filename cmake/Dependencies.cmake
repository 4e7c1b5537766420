# Finds what acefmm stands on, and gathers it in the target acefmm_dependencies.
find_package(MPI REQUIRED COMPONENTS C Fortran)
find_package(OpenMP REQUIRED COMPONENTS C)
find_package(LAPACK REQUIRED)
find_path(FFTW_INCLUDE_DIR fftw3.h REQUIRED)
find_library(FFTW_LIBRARY fftw3 REQUIRED)
find_library(FFTWF_LIBRARY fftw3f REQUIRED)
# Debian's ScaLAPACK CMake package points at a file that does not exist.
find_library(SCALAPACK_LIBRARY NAMES scalapack-openmpi scalapack REQUIRED)

add_library(acefmm_dependencies INTERFACE)
target_include_directories(acefmm_dependencies SYSTEM INTERFACE ${FFTW_INCLUDE_DIR})
target_link_libraries(acefmm_dependencies INTERFACE
  ${SCALAPACK_LIBRARY} LAPACK::LAPACK ${FFTW_LIBRARY} ${FFTWF_LIBRARY} MPI::MPI_C OpenMP::OpenMP_C m)

# The same as plain files, for users of the static libraries: their projects may enable only C or only Fortran,
# and could then not find these packages again.
set(acefmm_dependency_files ${SCALAPACK_LIBRARY} ${LAPACK_LINKER_FLAGS} ${LAPACK_LIBRARIES} ${FFTW_LIBRARY}
  ${FFTWF_LIBRARY} ${MPI_C_LIBRARIES} ${OpenMP_C_LIBRARIES} -lm)
list(REMOVE_DUPLICATES acefmm_dependency_files)
