! All that a host uses. Every name begins with acefmm_.
module acefmm
  use acefmm_c_types, only: acefmm_options, acefmm_rwg_info, acefmm_solve_options, acefmm_solve_report, &
                            acefmm_scatter_body, acefmm_scatter_forecast, acefmm_scatter_info, &
                            acefmm_scatter_progress, acefmm_scatter_report, acefmm_sum_info, acefmm_rwg_verdict, &
                            acefmm_mesh_options
  use acefmm_failures, only: acefmm_error_message
  use acefmm_kernels
  use acefmm_mesh_files
  use acefmm_rwg_callbacks
  use acefmm_rwg_description, only: acefmm_rwg_problem
  use acefmm_rwg_generics
  use acefmm_rwg_handle, only: acefmm_rwg, acefmm_rwg_destroy, acefmm_rwg_dismiss, acefmm_rwg_get_info, &
                               acefmm_rwg_get_verdict, acefmm_rwg_serve
  use acefmm_scalars, only: acefmm_rank, acefmm_version
  use acefmm_scatter_description, only: acefmm_scatter_problem
  use acefmm_scatter_handle, only: acefmm_scatter, acefmm_scatter_create, acefmm_scatter_destroy
  use acefmm_scatter_results
  use acefmm_sum_generics
  use acefmm_sum_handle, only: acefmm_sum, acefmm_sum_destroy, acefmm_sum_get_info
  implicit none
  include 'acefmm.fi'
  private :: kernel_for_c
end module acefmm
