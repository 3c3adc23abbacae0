#include "stress.h"

/* It keeps the slope of sqrt(density) finite in a void. */
static const PetscReal least_density = 1e-9;

/* The stress of a solid element with the displacements u, and its derivative by each of them. */
static PetscReal solid_stress(const PetscReal u[24], PetscReal slope[24])
{
    const PetscReal twice_shear = 1 / (1 + POISSON);
    PetscReal deviator[3][3] = {{0}}, mean = 0, square = 1e-30;
    for (int a = 0; a < 24; a++)
        for (int q = 0; q < 3; q++) {
            const PetscReal half = twice_shear * u[a] * (2 * corner_offset(a / 3, q) - 1) / 8;
            deviator[a % 3][q] += half;
            deviator[q][a % 3] += half;
            mean += a % 3 == q ? 2 * half / 3 : 0;
        }
    for (int p = 0; p < 3; p++) {
        deviator[p][p] -= mean;
        for (int q = 0; q < 3; q++)
            square += 1.5 * deviator[p][q] * deviator[p][q];
    }
    for (int a = 0; a < 24; a++) {
        slope[a] = 0;
        for (int q = 0; q < 3; q++)
            slope[a] += 1.5 * twice_shear * deviator[a % 3][q] * (2 * corner_offset(a / 3, q) - 1) / 4 / PetscSqrtReal(square);
    }
    return PetscSqrtReal(square);
}

/* The entries of a field of the nodes that this rank's elements touch. */
typedef struct {
    Vec local;
    PetscScalar ****at;
} Ghosted;

/* Without a field, it is all 0. */
static PetscErrorCode open_ghosted(DM nodes, Vec field, Ghosted *ghosted)
{
    PetscFunctionBeginUser;
    PetscCall(DMGetLocalVector(nodes, &ghosted->local));
    PetscCall(field ? DMGlobalToLocal(nodes, field, INSERT_VALUES, ghosted->local) : VecZeroEntries(ghosted->local));
    PetscCall(DMDAVecGetArrayDOF(nodes, ghosted->local, &ghosted->at));
    PetscFunctionReturn(0);
}

/* Adds it to the total, if there is one. */
static PetscErrorCode close_ghosted(DM nodes, Ghosted *ghosted, Vec total)
{
    PetscFunctionBeginUser;
    PetscCall(DMDAVecRestoreArrayDOF(nodes, ghosted->local, &ghosted->at));
    if (total)
        PetscCall(DMLocalToGlobal(nodes, ghosted->local, ADD_VALUES, total));
    PetscCall(DMRestoreLocalVector(nodes, &ghosted->local));
    PetscFunctionReturn(0);
}

PetscErrorCode stress_compute(Elasticity *model, Vec density, Vec stress)
{
    const DM nodes = model->mesh.nodes, elements = model->mesh.elements;
    PetscScalar ***rho, ***sigma;
    PetscReal own[24], slope[24];
    DMDALocalInfo box;
    Ghosted u;

    PetscFunctionBeginUser;
    PetscCall(DMDAGetLocalInfo(elements, &box));
    PetscCall(open_ghosted(nodes, model->displacement, &u));
    PetscCall(DMDAVecGetArrayRead(elements, density, &rho));
    PetscCall(DMDAVecGetArray(elements, stress, &sigma));
    FOR_OWNED(box, i, j, k) {
        element_displacements(u.at, i, j, k, own);
        sigma[k][j][i] = PetscSqrtReal(rho[k][j][i] + least_density) * solid_stress(own, slope);
    }
    PetscCall(DMDAVecRestoreArray(elements, stress, &sigma));
    PetscCall(DMDAVecRestoreArrayRead(elements, density, &rho));
    PetscCall(close_ghosted(nodes, &u, NULL));
    PetscFunctionReturn(0);
}

/* With K a = sum(weight d stress / du), the derivative is weight d stress / d density - a' (dK / d density) u. */
PetscErrorCode stress_weighted_gradient(Elasticity *model, Vec density, Vec weight, Vec gradient)
{
    const DM nodes = model->mesh.nodes, elements = model->mesh.elements;
    PetscScalar ***rho, ***w, ***by_density;
    PetscReal own[24], other[24];
    KSPConvergedReason reason;
    Ghosted u, load, adjoint;
    DMDALocalInfo box;
    Vec right_side;

    PetscFunctionBeginUser;
    PetscCall(DMDAGetLocalInfo(elements, &box));
    PetscCall(DMDAVecGetArrayRead(elements, density, &rho));
    PetscCall(DMDAVecGetArrayRead(elements, weight, &w));
    PetscCall(DMDAVecGetArray(elements, gradient, &by_density));
    PetscCall(open_ghosted(nodes, model->displacement, &u));
    PetscCall(open_ghosted(nodes, NULL, &load));
    FOR_OWNED(box, i, j, k) {
        const PetscReal root = PetscSqrtReal(rho[k][j][i] + least_density);
        element_displacements(u.at, i, j, k, own);
        by_density[k][j][i] = w[k][j][i] * solid_stress(own, other) / (2 * root);
        for (int a = 0; a < 24; a++) {
            const PetscInt column = i + corner_offset(a / 3, 0);
            if (column > 0)
                load.at[k + corner_offset(a / 3, 2)][j + corner_offset(a / 3, 1)][column][a % 3] += w[k][j][i] * root * other[a];
        }
    }
    PetscCall(DMGetGlobalVector(nodes, &right_side));
    PetscCall(VecZeroEntries(right_side));
    PetscCall(close_ghosted(nodes, &load, right_side));
    PetscCall(VecZeroEntries(model->adjoint));
    PetscCall(KSPSolve(model->solver, right_side, model->adjoint));
    PetscCall(KSPGetConvergedReason(model->solver, &reason));
    PetscCall(DMRestoreGlobalVector(nodes, &right_side));

    PetscCall(open_ghosted(nodes, model->adjoint, &adjoint));
    FOR_OWNED(box, i, j, k) {
        element_displacements(u.at, i, j, k, own);
        element_displacements(adjoint.at, i, j, k, other);
        by_density[k][j][i] -= reason > 0 ? modulus_slope(rho[k][j][i]) * solid_product(model, other, own) : NAN;
    }
    PetscCall(close_ghosted(nodes, &adjoint, NULL));
    PetscCall(close_ghosted(nodes, &u, NULL));
    PetscCall(DMDAVecRestoreArray(elements, gradient, &by_density));
    PetscCall(DMDAVecRestoreArrayRead(elements, weight, &w));
    PetscCall(DMDAVecRestoreArrayRead(elements, density, &rho));
    PetscFunctionReturn(0);
}
