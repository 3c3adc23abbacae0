#include "filter.h"

PetscInt filter_reach(PetscReal radius)
{
    return (PetscInt)PetscCeilReal(radius) - 1;
}

PetscErrorCode filter_create(const Mesh *mesh, PetscReal radius, Mat *filter)
{
    const PetscInt reach = filter_reach(radius);
    DMDALocalInfo own;
    Vec sums;

    PetscFunctionBeginUser;
    PetscCall(DMCreateMatrix(mesh->elements, filter));
    PetscCall(DMDAGetLocalInfo(mesh->elements, &own));
    FOR_OWNED(own, i, j, k) {
        const MatStencil row = {.i = i, .j = j, .k = k};
        for (PetscInt c = PetscMax(k - reach, 0); c <= PetscMin(k + reach, own.mz - 1); c++)
            for (PetscInt b = PetscMax(j - reach, 0); b <= PetscMin(j + reach, own.my - 1); b++)
                for (PetscInt a = PetscMax(i - reach, 0); a <= PetscMin(i + reach, own.mx - 1); a++) {
                    const MatStencil column = {.i = a, .j = b, .k = c};
                    const PetscReal distance = PetscSqrtReal(PetscSqr(a - i) + PetscSqr(b - j) + PetscSqr(c - k));
                    const PetscScalar weight = PetscMax(radius - distance, 0);
                    PetscCall(MatSetValuesStencil(*filter, 1, &row, 1, &column, &weight, INSERT_VALUES));
                }
    }
    PetscCall(MatAssemblyBegin(*filter, MAT_FINAL_ASSEMBLY));
    PetscCall(MatAssemblyEnd(*filter, MAT_FINAL_ASSEMBLY));

    PetscCall(DMCreateGlobalVector(mesh->elements, &sums));
    PetscCall(MatGetRowSum(*filter, sums));
    PetscCall(VecReciprocal(sums));
    PetscCall(MatDiagonalScale(*filter, sums, NULL));
    PetscCall(VecDestroy(&sums));
    PetscFunctionReturn(0);
}
