/* The cantilever in linear elasticity, by trilinear elements and geometric multigrid. It is clamped
 * at x = 0, and a load of 1 pulls down along the bottom edge of its free end. */
#ifndef ELASTICITY_H
#define ELASTICITY_H

#include <petscksp.h>

#include "mesh.h"

typedef struct {
    Mesh mesh;
    PetscScalar element[24][24]; /* the stiffness of a solid cube */
    Mat stiffness;
    Vec load, displacement;
    KSP solver;
} Elasticity;

PetscErrorCode elasticity_create(const Mesh *mesh, Elasticity *model);
PetscErrorCode elasticity_destroy(Elasticity *model);

/* The compliance, which is NaN if the solver fails, and its derivative by each density. */
PetscErrorCode elasticity_analyse(Elasticity *model, Vec density, PetscReal *compliance, Vec gradient);

#endif
