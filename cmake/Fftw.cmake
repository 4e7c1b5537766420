# Finds FFTW, and sets acefmm_own_fftw to static libraries of it that can go inside libacefmm, if there are any.
#
# FFTW has one planner for the whole process. A host that shared it could void the library's plans with
# fftw_cleanup, race with it from another thread, or change its results through wisdom. A copy whose names are local
# to the library is out of the host's reach.
option(ACEFMM_OWN_FFTW "Link a private copy of FFTW into the library where that is possible" ON)
find_path(FFTW_INCLUDE_DIR fftw3.h REQUIRED)
find_library(FFTW_LIBRARY fftw3 REQUIRED)
find_library(FFTWF_LIBRARY fftw3f REQUIRED)

function(acefmm_find_own_fftw result)
  include(CheckCSourceCompiles)
  set(archives ${FFTW_LIBRARY} ${FFTWF_LIBRARY})
  list(TRANSFORM archives REPLACE "\\.so[.0-9]*$" ".a")
  set(CMAKE_REQUIRED_QUIET ON)
  set(CMAKE_REQUIRED_INCLUDES ${FFTW_INCLUDE_DIR})
  set(CMAKE_REQUIRED_LINK_OPTIONS -shared LINKER:--exclude-libs,ALL LINKER:--no-undefined)
  set(CMAKE_REQUIRED_LIBRARIES ${archives} m)
  string(MD5 key "${archives}") # the answer is cached
  check_c_source_compiles("#include <fftw3.h>
    int main(void) { return !fftw_plan_dft_1d(1, 0, 0, 1, 0) + !fftwf_plan_dft_1d(1, 0, 0, 1, 0); }"
    ACEFMM_FFTW_FITS_${key})
  if(ACEFMM_FFTW_FITS_${key})
    set(${result} ${archives} PARENT_SCOPE)
  else()
    message(WARNING "No static FFTW built with -fPIC lies beside ${FFTW_LIBRARY}, so acefmm will share FFTW with its "
      "host, which must then not call fftw_cleanup while an acefmm object lives. Build FFTW with --with-pic, or "
      "accept this with -DACEFMM_OWN_FFTW=OFF.")
  endif()
endfunction()

set(acefmm_own_fftw)
if(ACEFMM_OWN_FFTW)
  acefmm_find_own_fftw(acefmm_own_fftw)
endif()
