# The targets `package` (a .deb) and `package_source` (an archive).
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The acefmm authors")
set(CPACK_PACKAGE_DESCRIPTION "C and Fortran libraries for ACE and MLFMA products and point sums, replacements
for fmmlib3d and FMM3D, and the radar cross section solver acefmm-rcs.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# Even a program started without mpirun needs Open MPI's daemon.
set(CPACK_DEBIAN_PACKAGE_DEPENDS openmpi-bin)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "gfortran, pkg-config")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS gmsh)

set(CPACK_SOURCE_GENERATOR TGZ)
set(CPACK_SOURCE_PACKAGE_FILE_NAME acefmm-${PROJECT_VERSION})
foreach(folder SOURCE BINARY)
  string(REGEX REPLACE "[][+.*?^$()|]" "\\\\\\0" acefmm_${folder}_pattern "${PROJECT_${folder}_DIR}/")
endforeach()
set(CPACK_SOURCE_IGNORE_FILES "^${acefmm_SOURCE_pattern}(\\.git|build[^/]*)(/|$)" "^${acefmm_BINARY_pattern}")
include(CPack)
