/* The cantilever in linear elasticity, by trilinear elements and geometric multigrid. It is clamped
 * at x = 0, and a load of 1 pulls down along the bottom edge of its free end. */
#ifndef ELASTICITY_H
#define ELASTICITY_H

#include <petscksp.h>

#include "mesh.h"

#define POISSON 0.3

typedef struct {
    Mesh mesh;
    PetscScalar element[24][24]; /* the stiffness of a solid cube */
    Mat stiffness;
    Vec load, displacement, adjoint;
    KSP solver;
} Elasticity;

PetscErrorCode elasticity_create(const Mesh *mesh, Elasticity *model);
PetscErrorCode elasticity_destroy(Elasticity *model);

/* The compliance, which is NaN if the solver fails, and its derivative by each density. */
PetscErrorCode elasticity_analyse(Elasticity *model, Vec density, PetscReal *compliance, Vec gradient);

/* Corner c of an element is this far along the axis from its first. */
int corner_offset(int corner, int axis);

/* The displacements of the corners of element (i, j, k), from a ghosted array. */
void element_displacements(PetscScalar ****u, PetscInt i, PetscInt j, PetscInt k, PetscReal own[24]);

/* u'Kv of a solid element, and the derivative by its density of the factor on that. */
PetscReal solid_product(const Elasticity *model, const PetscReal u[24], const PetscReal v[24]);
PetscReal modulus_slope(PetscReal density);

#endif
