/* What the library finds doubtful in calls that succeed. It warns of that, and keeps it for
   acefmm_rwg_get_verdict. */
#ifndef API_VERDICT_H
#define API_VERDICT_H

#include "api/near_samples.h"

/* Collective. Compares the sample of the host's near values with the kernel of the far product. */
acefmm_status verdict_on_near_values(acefmm_rwg *h, const near_sampler *sampler);

/* The least error that the near values leave in a product, as far as that comparison shows. */
double verdict_product_error(const acefmm_rwg *h);

/* After a solve by GMRES that aimed at `residual`, where zero is the default. `error` is from
   system/solution_check.h. */
void verdict_on_solve(acefmm_rwg *h, double residual, double error);

#endif
