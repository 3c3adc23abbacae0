/* Von Mises' stress at the centre of each element, times sqrt(density) so that a void has none.
 * Both functions follow elasticity_analyse at the same densities. */
#ifndef STRESS_H
#define STRESS_H

#include "elasticity.h"

PetscErrorCode stress_compute(Elasticity *model, Vec density, Vec stress);

/* The derivative of sum(weight stress) by each density, from one adjoint solve. NaN if that fails. */
PetscErrorCode stress_weighted_gradient(Elasticity *model, Vec density, Vec weight, Vec gradient);

#endif
