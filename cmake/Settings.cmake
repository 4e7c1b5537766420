# Build options and compiler flags.
option(ACEFMM_BUILD_TESTS "Build the tests, benchmarks and examples" ${PROJECT_IS_TOP_LEVEL})
option(ACEFMM_WERROR "Treat compiler warnings as errors" OFF)
option(ACEFMM_SANITIZE "Build with AddressSanitizer and UBSan" OFF)
option(ACEFMM_EMULATE_AVX512 "Run the 512-bit loops on AVX2 instructions, to test them on any x86 machine" OFF)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  set(ACEFMM_ISAS "plain;avx2;avx512" CACHE STRING "Instruction sets to build: a prefix of plain;avx2;avx512")
else()
  set(ACEFMM_ISAS "plain" CACHE STRING "Instruction sets to build")
endif()

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
# A parent project that names no build type still gets a fast library.
add_compile_options($<$<CONFIG:>:-O3>)
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ${PROJECT_IS_TOP_LEVEL})
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
set(CMAKE_ARCHIVE_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)

# No -ffast-math: on a link line it would switch off subnormals for the whole host. The specs file says
# -fcx-fortran-rules, in a form that clang-tidy and clangd can read past.
add_compile_options(
  "$<$<COMPILE_LANGUAGE:C>:-Wall;-Wextra;-Wpedantic;-Wshadow;-Wstrict-prototypes;-Wmissing-prototypes>"
  "$<$<COMPILE_LANGUAGE:C>:-ffp-contract=fast;-fno-math-errno>"
  "$<$<COMPILE_LANG_AND_ID:C,GNU>:-specs=${CMAKE_CURRENT_LIST_DIR}/complex.specs>"
  "$<$<COMPILE_LANG_AND_ID:C,Clang>:-Wno-pass-failed>" # `omp simd` is a hint
  "$<$<COMPILE_LANG_AND_ID:Fortran,GNU>:-Wall;-Wextra;-fimplicit-none>")
add_compile_definitions($<$<COMPILE_LANGUAGE:C>:_GNU_SOURCE>)
if(ACEFMM_WERROR)
  add_compile_options(-Werror)
endif()
if(ACEFMM_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all)
  add_link_options(-fsanitize=address,undefined)
  add_compile_definitions(ACEFMM_SANITIZE)
endif()
