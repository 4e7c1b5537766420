# The C library. Every .c file under c_core and mom, other than the command's, belongs to it; a *.simd.c file
# is compiled once for each instruction set and precision.

set(acefmm_plain_bytes 16)
set(acefmm_avx2_bytes 32)
set(acefmm_avx512_bytes 64)
set(acefmm_avx2_flags -mavx2 -mfma)
if(ACEFMM_EMULATE_AVX512)
  set(acefmm_avx512_flags -mavx2 -mfma -Wno-psabi)
else()
  set(acefmm_avx512_flags -mavx512f -mavx512dq -mavx512vl -mfma)
endif()
set(acefmm_single_bytes 4)
set(acefmm_double_bytes 8)

function(acefmm_add_library)
  set(root ${PROJECT_SOURCE_DIR})
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${root}/c_core/*.c ${root}/mom/*.c)
  list(FILTER sources EXCLUDE REGEX "/mom/rcs/")
  set(simd_sources ${sources})
  list(FILTER simd_sources INCLUDE REGEX "\\.simd\\.c$")
  list(FILTER sources EXCLUDE REGEX "\\.simd\\.c$")

  # What code that sees the internal headers needs.
  add_library(acefmm_private INTERFACE)
  target_include_directories(acefmm_private INTERFACE
    ${root}/c_core ${root}/c_core/include ${root}/mom ${root}/mom/include)
  target_compile_definitions(acefmm_private INTERFACE ACEFMM_VERSION="${PROJECT_VERSION}"
    $<$<BOOL:${ACEFMM_EMULATE_AVX512}>:ACEFMM_EMULATE_AVX512>)
  target_link_libraries(acefmm_private INTERFACE acefmm_dependencies)

  add_library(acefmm_objects OBJECT ${sources})
  target_link_libraries(acefmm_objects PRIVATE acefmm_private)
  if(ZLIB_FOUND)
    set_property(SOURCE ${root}/mom/mesh/read/stream.c APPEND PROPERTY COMPILE_DEFINITIONS ACEFMM_HAS_ZLIB)
  endif()
  set(objects $<TARGET_OBJECTS:acefmm_objects>)
  foreach(isa ${ACEFMM_ISAS})
    string(TOUPPER ${isa} isa_macro)
    target_compile_definitions(acefmm_private INTERFACE ACEFMM_HAS_${isa_macro})
    foreach(precision single double)
      set(target acefmm_${isa}_${precision})
      add_library(${target} OBJECT ${simd_sources})
      target_link_libraries(${target} PRIVATE acefmm_private)
      target_compile_options(${target} PRIVATE ${acefmm_${isa}_flags})
      target_compile_definitions(${target} PRIVATE SIMD_SUFFIX=${isa}_${precision}
        VECTOR_BYTES=${acefmm_${isa}_bytes} REAL_BYTES=${acefmm_${precision}_bytes})
      list(APPEND objects $<TARGET_OBJECTS:${target}>)
    endforeach()
  endforeach()

  # For the tests, which use internal functions too.
  add_library(acefmm_internal STATIC ${objects})
  target_link_libraries(acefmm_internal PUBLIC acefmm_private)

  add_library(acefmm SHARED ${objects})
  add_library(acefmm::acefmm ALIAS acefmm)
  set_target_properties(acefmm PROPERTIES ACEFMM_OBJECTS "${objects}")
  set_property(TARGET acefmm APPEND PROPERTY ACEFMM_OBJECTS ${acefmm_own_fftw})
  target_include_directories(acefmm INTERFACE
    $<BUILD_INTERFACE:${root}/c_core/include> $<BUILD_INTERFACE:${root}/mom/include>)
  target_link_libraries(acefmm PRIVATE ${acefmm_own_fftw} acefmm_dependencies)
endfunction()
