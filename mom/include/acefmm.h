/* All of acefmm's C interface. */
#ifndef ACEFMM_H
#define ACEFMM_H

#include "acefmm/core.h"
#include "acefmm/mesh.h"
#include "acefmm/rwg.h"
#include "acefmm/scatter.h"
#include "acefmm/sum.h"

#endif
