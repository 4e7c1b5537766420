# After so long a test counts as hung. Sanitizers slow some tests tenfold.
set(acefmm_test_seconds 300)
if(ACEFMM_SANITIZE)
  set(acefmm_test_seconds 900)
endif()

# Tests share cores, so a waiting rank or thread gives its core away.
file(STRINGS ${CMAKE_CURRENT_LIST_DIR}/mpirun.env acefmm_test_environment REGEX "^[A-Z]")
list(APPEND acefmm_test_environment OMP_WAIT_POLICY=passive OMPI_MCA_mpi_yield_when_idle=1)

# acefmm_add_test(<name> COMMAND <program> <arguments>... [RANKS <count>...] [LABELS <label>...])
# Adds <name> as a plain run, or <name>.<count> under mpirun for each rank count. Exit status 77 means skipped.
function(acefmm_add_test name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "COMMAND;RANKS;LABELS")
  list(POP_FRONT arg_COMMAND program)
  if(TARGET ${program})
    set(program $<TARGET_FILE:${program}>)
  endif()
  set(tests)
  if(NOT arg_RANKS)
    add_test(NAME ${name} COMMAND ${program} ${arg_COMMAND})
    set(tests ${name})
  endif()
  foreach(ranks ${arg_RANKS})
    add_test(NAME ${name}.${ranks} COMMAND ${MPIEXEC_EXECUTABLE} -n ${ranks} ${program} ${arg_COMMAND})
    list(APPEND tests ${name}.${ranks})
  endforeach()
  set_tests_properties(${tests} PROPERTIES
    ENVIRONMENT "${acefmm_test_environment}" LABELS "${arg_LABELS}" SKIP_RETURN_CODE 77 TIMEOUT ${acefmm_test_seconds})
endfunction()

# acefmm_add_c_test(<name> [RANKS ...] [LABELS ...]) builds <name>.c of this folder and adds it as <folder>.<name>.
function(acefmm_add_c_test name)
  get_filename_component(folder ${CMAKE_CURRENT_SOURCE_DIR} NAME)
  add_executable(test_${folder}_${name} ${name}.c)
  target_link_libraries(test_${folder}_${name} PRIVATE acefmm_test_support)
  acefmm_add_test(${folder}.${name} COMMAND test_${folder}_${name} ${ARGN})
endfunction()
