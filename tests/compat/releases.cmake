# Builds the frozen hosts of a release twice. The "source" build uses today's headers, module and libraries. The
# "binary" build is the program that a user of that release has: it is compiled with the release's own headers and
# module, linked to stand-ins for the release's libraries, and loads today's libraries only when it runs.

# Frozen code cannot be mended when a compiler gains a warning. It is also too small to be worth optimising.
add_compile_options(-w -O0)

# A stand-in has a library's name and symbols, which is all that linking takes from it.
function(add_stand_in library file_name)
  set(target compat_${release}_${library})
  add_library(${target} SHARED ${ARGN})
  set_target_properties(${target} PROPERTIES OUTPUT_NAME ${file_name} SOVERSION ${soversion}
    LIBRARY_OUTPUT_DIRECTORY ${output}/stand_ins C_VISIBILITY_PRESET default)
endfunction()

# Unpacks the release's interface, and makes a stand-in for each of its libraries. The one for Fortran is the real
# library, since the compiled module and the tables of its types come only from its source.
function(add_stand_ins)
  set(interface ${output}/interface)
  file(ARCHIVE_EXTRACT INPUT ${frozen}/interface.tar.gz DESTINATION ${interface})
  foreach(list acefmm relink)
    file(STRINGS ${interface}/.ci/symbols/${list}.txt functions)
    list(TRANSFORM functions REPLACE ".+" "void \\0(void) {}\n")
    string(CONCAT text ${functions})
    file(CONFIGURE OUTPUT ${output}/${list}.c CONTENT "${text}")
  endforeach()
  add_stand_in(acefmm acefmm ${output}/acefmm.c)
  target_include_directories(compat_${release}_acefmm INTERFACE ${interface}/c_core/include ${interface}/mom/include)
  foreach(library legacy fmm3d)
    add_stand_in(${library} acefmm-${library} ${output}/relink.c)
  endforeach()

  file(GLOB sources ${interface}/fortran_iface/*.[fF]90)
  add_stand_in(fortran acefmm-fortran ${sources})
  set_target_properties(compat_${release}_fortran PROPERTIES Fortran_MODULE_DIRECTORY ${output}/modules)
  target_include_directories(compat_${release}_fortran PUBLIC ${output}/modules ${interface}/fortran_iface)
  target_link_libraries(compat_${release}_fortran PUBLIC compat_${release}_acefmm)
endfunction()

# The release's lists have gfortran's names for procedures.
function(add_interface_tests)
  if(NOT CMAKE_Fortran_COMPILER_ID STREQUAL "GNU")
    return()
  endif()
  acefmm_add_test(compat.${release}.symbols COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/symbols.sh
    ${output}/interface/.ci/symbols ${CMAKE_CURRENT_BINARY_DIR} $<TARGET_FILE:compat_${release}_fortran>
    $<TARGET_FILE:acefmm> $<TARGET_FILE:acefmm_fortran> $<TARGET_FILE:acefmm_legacy> $<TARGET_FILE:acefmm_fmm3d>)
  acefmm_add_test(compat.${release}.signatures COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/signatures.sh
    ${CMAKE_C_COMPILER} ${CMAKE_Fortran_COMPILER} ${output}/interface ${output}/modules
    ${PROJECT_SOURCE_DIR} $<TARGET_PROPERTY:acefmm_fortran,Fortran_MODULE_DIRECTORY>)
endfunction()

# compat_release(<release> SOVERSION <n> REFERENCE <source>... [JUDGE <source>]) begins the tests of the folder
# <release>. Every host is linked with the REFERENCE sources. JUDGE is the program compat_<release>_judge.
function(compat_release release)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "SOVERSION;JUDGE" "REFERENCE")
  set(soversion ${arg_SOVERSION})
  set(frozen ${CMAKE_CURRENT_SOURCE_DIR}/${release})
  set(output ${CMAKE_CURRENT_BINARY_DIR}/${release})
  foreach(name release frozen output)
    set(${name} ${${name}} PARENT_SCOPE)
  endforeach()
  add_stand_ins()

  set(reference compat_${release}_reference)
  list(TRANSFORM arg_REFERENCE PREPEND ${frozen}/)
  add_library(${reference} STATIC ${arg_REFERENCE})
  set_target_properties(${reference} PROPERTIES Fortran_MODULE_DIRECTORY ${output}/reference)
  target_include_directories(${reference} PUBLIC ${output}/reference)
  target_link_libraries(${reference} PUBLIC m)
  if(arg_JUDGE)
    add_executable(compat_${release}_judge ${frozen}/${arg_JUDGE})
    target_link_libraries(compat_${release}_judge PRIVATE ${reference})
  endif()
  add_interface_tests()
endfunction()

# Runs a host in the release's folder. Only the binary build on one rank is `quick`: there the sanitizers see any
# access past the end of a struct that has since grown.
function(add_host_tests name build)
  set(test compat.${release}.${build}.${name})
  acefmm_add_test(${test} COMMAND compat_${release}_${build}_${name} RANKS ${ARGN})
  list(TRANSFORM ARGN PREPEND ${test}. OUTPUT_VARIABLE tests)
  if(NOT tests)
    set(tests ${test})
  endif()
  set_tests_properties(${tests} PROPERTIES WORKING_DIRECTORY ${frozen})
  if(build STREQUAL "binary")
    list(GET tests 0 first)
    set_tests_properties(${first} PROPERTIES LABELS quick)
  endif()
endfunction()

# compat_host(<name> <library> SOURCES <source>... [DEFINE <macro>] [LINK <target>] [RANKS 1 <count>...]
#             [SAME_OUTPUT])
# The library is acefmm, fortran, legacy or fmm3d. With SAME_OUTPUT, both builds must also print the same.
function(compat_host name library)
  cmake_parse_arguments(PARSE_ARGV 2 arg "SAME_OUTPUT" "DEFINE;LINK" "SOURCES;RANKS")
  list(TRANSFORM arg_SOURCES PREPEND ${frozen}/)
  foreach(build source binary)
    set(${build} compat_${release}_${build}_${name})
    add_executable(${${build}} ${arg_SOURCES})
    target_compile_definitions(${${build}} PRIVATE ${arg_DEFINE})
    target_link_libraries(${${build}} PRIVATE compat_${release}_reference ${arg_LINK})
    set_target_properties(${${build}} PROPERTIES OUTPUT_NAME ${name} RUNTIME_OUTPUT_DIRECTORY ${output}/${build})
    add_host_tests(${name} ${build} ${arg_RANKS})
  endforeach()
  target_link_libraries(${source} PRIVATE acefmm::${library})
  target_link_libraries(${binary} PRIVATE compat_${release}_${library})
  add_dependencies(${binary} acefmm::${library})
  # Only today's libraries are on its path, and every symbol is looked up at the start.
  set_target_properties(${binary} PROPERTIES SKIP_BUILD_RPATH ON)
  target_link_options(${binary} PRIVATE LINKER:-rpath,$<TARGET_FILE_DIR:acefmm>,-z,now)
  if(arg_SAME_OUTPUT)
    acefmm_add_test(compat.${release}.${name} LABELS quick
      COMMAND bash -c "diff <(\"$0\") <(\"$1\")" $<TARGET_FILE:${binary}> $<TARGET_FILE:${source}>)
  endif()
endfunction()

# compat_script(<name> <script> <argument>...) runs a script of the release's folder.
function(compat_script name script)
  acefmm_add_test(compat.${release}.${name} COMMAND ${frozen}/${script} ${ARGN})
endfunction()
