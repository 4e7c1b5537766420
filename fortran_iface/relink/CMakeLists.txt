# The sums come from libacefmm's public interface. Pools and teams are not public, so each library has its own
# build of them, whose two public functions are renamed. Starting and ending MPI is left to libacefmm, as is mapping
# OpenBLAS's buffers: a weak name that nothing defines stands for that call.
set(base pool.c status.c team.c agreement.c collective.c mailbox.c roll_call.c process.c cores.c control_group.c
  launcher.c warning.c address_space.c)
list(TRANSFORM base PREPEND ${PROJECT_SOURCE_DIR}/c_core/base/)
set_source_files_properties(${base} session.c PROPERTIES
  COMPILE_DEFINITIONS "acefmm_error_message=relink_error_message;acefmm_version=relink_version;blas_memory_alloc=relink_no_blas")

# Hosts call these through implicit interfaces, so no header declares them.
set(entry_points fmm3d.c emfmm3d.c fmmlib3d.c)
set_source_files_properties(${entry_points} PROPERTIES COMPILE_OPTIONS -Wno-missing-prototypes)

function(acefmm_add_relink_library name release)
  add_library(acefmm_${name} SHARED ${entry_points} evaluate.c plans.c session.c ${base})
  add_library(acefmm::${name} ALIAS acefmm_${name})
  target_include_directories(acefmm_${name} PRIVATE ${PROJECT_SOURCE_DIR}/c_core ..)
  target_compile_definitions(acefmm_${name} PRIVATE FMM3D_RELEASE=${release} ACEFMM_VERSION="${PROJECT_VERSION}")
  target_link_libraries(acefmm_${name} PRIVATE acefmm MPI::MPI_C OpenMP::OpenMP_C ${CMAKE_DL_LIBS} m)
endfunction()

acefmm_add_relink_library(legacy 1)
acefmm_add_relink_library(fmm3d 2)
