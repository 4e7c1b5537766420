# What `cmake --install` gives. Installed files find each other by relative paths, so a prefix can be moved.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

set(acefmm_module_folder ${CMAKE_INSTALL_INCLUDEDIR}/acefmm/fortran)
set(acefmm_cmake_folder ${CMAKE_INSTALL_LIBDIR}/cmake/acefmm)
set(acefmm_generated ${PROJECT_BINARY_DIR}/generated)

# Adds <target>_static. Its objects are joined into one, in which all but the exported names are made local, so
# that no internal name can clash with a host's.
function(acefmm_add_static_twin target exports)
  get_target_property(objects ${target} ACEFMM_OBJECTS)
  if(NOT objects)
    set(objects $<TARGET_OBJECTS:${target}>)
  endif()
  set(joined ${acefmm_generated}/${target}.o)
  list(TRANSFORM exports PREPEND --keep-global-symbol=)
  add_custom_command(OUTPUT ${joined} DEPENDS ${target} ${objects} COMMAND_EXPAND_LISTS VERBATIM
    COMMAND ${CMAKE_LINKER} -r -d -o ${joined} "${objects}"
    COMMAND ${CMAKE_OBJCOPY} --localize-hidden --wildcard ${exports} ${joined})
  add_library(${target}_static STATIC ${joined})
  set_target_properties(${target}_static PROPERTIES LINKER_LANGUAGE C
    INTERFACE_INCLUDE_DIRECTORIES $<TARGET_PROPERTY:${target},INTERFACE_INCLUDE_DIRECTORIES>)
endfunction()

function(acefmm_install_pkg_config module description include_folder libraries)
  cmake_path(ABSOLUTE_PATH include_folder BASE_DIRECTORY ${CMAKE_INSTALL_PREFIX})
  file(RELATIVE_PATH include_path ${CMAKE_INSTALL_FULL_LIBDIR} ${include_folder})
  list(JOIN libraries " " private_libraries)
  set(requires)
  set(search_path)
  if(module STREQUAL "acefmm")
    set(search_path "-Wl,-rpath,\${libdir}")
  else()
    set(requires "acefmm = ${PROJECT_VERSION}")
  endif()
  configure_file(${CMAKE_CURRENT_FUNCTION_LIST_DIR}/acefmm.pc.in ${acefmm_generated}/${module}.pc @ONLY)
  install(FILES ${acefmm_generated}/${module}.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
endfunction()

# Installs a shared library, and a static twin, as acefmm::<name>, acefmm::<name>_static and a pkg-config module.
# EXPORTS are patterns of the only symbols that they offer; NEEDS are what the static one needs beside acefmm.
function(acefmm_publish target name)
  cmake_parse_arguments(PARSE_ARGV 2 arg "" "DESCRIPTION;INCLUDES" "EXPORTS;NEEDS")
  string(REPLACE _ - module ${target})
  file(CONFIGURE OUTPUT ${acefmm_generated}/${module}.map CONTENT "{ global: ${arg_EXPORTS}; local: *; };\n")
  target_link_options(${target} PRIVATE LINKER:--version-script=${acefmm_generated}/${module}.map)
  target_include_directories(${target} INTERFACE $<INSTALL_INTERFACE:${arg_INCLUDES}>)
  set_target_properties(${target} PROPERTIES OUTPUT_NAME ${module} EXPORT_NAME ${name}
    VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR} LINK_DEPENDS ${acefmm_generated}/${module}.map
    INSTALL_RPATH $ORIGIN INSTALL_RPATH_USE_LINK_PATH ON)

  acefmm_add_static_twin(${target} "${arg_EXPORTS}")
  add_library(acefmm::${name}_static ALIAS ${target}_static)
  set_target_properties(${target}_static PROPERTIES OUTPUT_NAME ${module} EXPORT_NAME ${name}_static)
  if(NOT target STREQUAL "acefmm")
    target_link_libraries(${target}_static INTERFACE acefmm_static)
  endif()
  target_link_libraries(${target}_static INTERFACE ${arg_NEEDS})

  install(TARGETS ${target} ${target}_static EXPORT acefmm)
  acefmm_install_pkg_config(${module} "${arg_DESCRIPTION}" ${arg_INCLUDES} "${arg_NEEDS}")
endfunction()

acefmm_publish(acefmm acefmm DESCRIPTION "${PROJECT_DESCRIPTION}" INCLUDES ${CMAKE_INSTALL_INCLUDEDIR}
  EXPORTS acefmm_* NEEDS ${acefmm_dependency_files})
install(DIRECTORY c_core/include/ mom/include/ TYPE INCLUDE FILES_MATCHING PATTERN *.h)

# Hosts call what is named acefmm_*, the procedures behind its generic names, and what gfortran makes for types.
set(acefmm_fortran_exports *acefmm*)
if(CMAKE_Fortran_COMPILER_ID STREQUAL "GNU")
  set(acefmm_fortran_exports acefmm_* *_MOD_acefmm_* *_double_MOD_* *_single_MOD_* *_patterns_*_MOD_*
    *_MOD_problem_of_* *_MOD_create_problem *_MOD___*)
endif()
acefmm_publish(acefmm_fortran fortran DESCRIPTION "The Fortran module of acefmm" INCLUDES ${acefmm_module_folder}
  EXPORTS ${acefmm_fortran_exports} NEEDS ${OpenMP_Fortran_LIBRARIES})
# A compiled module suits one compiler only, so its source goes with it.
get_target_property(acefmm_modules acefmm_fortran Fortran_MODULE_DIRECTORY)
install(DIRECTORY ${acefmm_modules}/ DESTINATION ${acefmm_module_folder} FILES_MATCHING PATTERN acefmm*.mod)
install(DIRECTORY fortran_iface/ DESTINATION ${acefmm_module_folder}
  PATTERN relink EXCLUDE PATTERN CMakeLists.txt EXCLUDE)

acefmm_publish(acefmm_legacy legacy DESCRIPTION "acefmm in the place of fmmlib3d and FMM3D 1.x"
  INCLUDES ${CMAKE_INSTALL_INCLUDEDIR} EXPORTS *fmm3d*_)
acefmm_publish(acefmm_fmm3d fmm3d DESCRIPTION "acefmm in the place of FMM3D 2.1"
  INCLUDES ${CMAKE_INSTALL_INCLUDEDIR} EXPORTS *fmm3d*_)

set_target_properties(acefmm-rcs PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS acefmm-rcs)

install(EXPORT acefmm NAMESPACE acefmm:: FILE acefmmConfig.cmake DESTINATION ${acefmm_cmake_folder})
write_basic_package_version_file(${acefmm_generated}/acefmmConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${acefmm_generated}/acefmmConfigVersion.cmake DESTINATION ${acefmm_cmake_folder})

install(FILES LICENSE README.md TYPE DOC)
install(DIRECTORY docs TYPE DOC)
