#include "elasticity.h"

/* The modulus of void keeps the matrix regular, so the densities may go down to 0. */
static const PetscReal void_modulus = 1e-6;

int corner_offset(int corner, int axis)
{
    return corner >> axis & 1;
}

/* The integral over the cube of dN_a/dx_p dN_b/dx_q, which is a product over the three axes. */
static PetscReal integral(int a, int p, int b, int q)
{
    PetscReal product = 1;
    for (int axis = 0; axis < 3; axis++) {
        const int slope_a = 2 * corner_offset(a, axis) - 1, slope_b = 2 * corner_offset(b, axis) - 1;
        if (axis == p || axis == q)
            product *= (axis == p ? slope_a : 0.5) * (axis == q ? slope_b : 0.5);
        else
            product *= slope_a == slope_b ? 1.0 / 3 : 1.0 / 6;
    }
    return product;
}

static void integrate_element(PetscScalar element[24][24])
{
    const PetscReal shear = 0.5 / (1 + POISSON), lame = 2 * shear * POISSON / (1 - 2 * POISSON);
    for (int row = 0; row < 24; row++)
        for (int column = 0; column < 24; column++) {
            const int a = row / 3, p = row % 3, b = column / 3, q = column % 3;
            element[row][column] = lame * integral(a, p, b, q) + shear * integral(a, q, b, p);
            for (int axis = 0; axis < 3 && p == q; axis++)
                element[row][column] += shear * integral(a, axis, b, axis);
        }
}

static PetscErrorCode set_load(Elasticity *model)
{
    DMDALocalInfo own;
    PetscScalar ****load;

    PetscFunctionBeginUser;
    PetscCall(DMDAGetLocalInfo(model->mesh.nodes, &own));
    PetscCall(DMDAVecGetArrayDOF(model->mesh.nodes, model->load, &load));
    FOR_OWNED(own, i, j, k)
        if (i == own.mx - 1 && k == 0)
            load[k][j][i][2] = (j == 0 || j == own.my - 1 ? -0.5 : -1.0) / (own.my - 1);
    PetscCall(DMDAVecRestoreArrayDOF(model->mesh.nodes, model->load, &load));
    PetscFunctionReturn(0);
}

/* The mesh is halved while it can be, and while each rank keeps two layers of elements. */
static PetscErrorCode count_levels(DM nodes, PetscInt *levels)
{
    PetscInt size[3], ranks[3];

    PetscFunctionBeginUser;
    PetscCall(DMDAGetInfo(nodes, NULL, &size[0], &size[1], &size[2], &ranks[0], &ranks[1], &ranks[2], NULL, NULL, NULL, NULL, NULL, NULL));
    for (*levels = 1;; ++*levels)
        for (int axis = 0; axis < 3; axis++) {
            const PetscInt elements = size[axis] - 1, stride = (PetscInt)1 << *levels;
            if (elements % stride != 0 || elements / stride < 2 * ranks[axis])
                PetscFunctionReturn(0);
        }
}

static PetscErrorCode create_solver(Elasticity *model)
{
    PetscInt levels = 1;
    PC multigrid;

    PetscFunctionBeginUser;
    PetscCall(KSPCreate(PETSC_COMM_WORLD, &model->solver));
    PetscCall(KSPSetType(model->solver, KSPFGMRES));
    PetscCall(KSPSetTolerances(model->solver, 1e-6, PETSC_DEFAULT, PETSC_DEFAULT, 1000));
    PetscCall(KSPSetInitialGuessNonzero(model->solver, PETSC_TRUE));
    /* The DMDA gives the interpolations only. Galerkin's coarse matrices know where the material is. */
    PetscCall(KSPSetDM(model->solver, model->mesh.nodes));
    PetscCall(KSPSetDMActive(model->solver, PETSC_FALSE));
    PetscCall(count_levels(model->mesh.nodes, &levels));
    PetscCall(KSPGetPC(model->solver, &multigrid));
    PetscCall(PCSetType(multigrid, PCMG));
    PetscCall(PCMGSetLevels(multigrid, levels, NULL));
    PetscCall(PCMGSetGalerkin(multigrid, PC_MG_GALERKIN_BOTH));
    PetscCall(KSPSetFromOptions(model->solver));
    PetscFunctionReturn(0);
}

PetscErrorCode elasticity_create(const Mesh *mesh, Elasticity *model)
{
    PetscFunctionBeginUser;
    model->mesh = *mesh;
    integrate_element(model->element);
    PetscCall(DMCreateMatrix(mesh->nodes, &model->stiffness));
    PetscCall(DMCreateGlobalVector(mesh->nodes, &model->load));
    PetscCall(DMCreateGlobalVector(mesh->nodes, &model->displacement));
    PetscCall(DMCreateGlobalVector(mesh->nodes, &model->adjoint));
    PetscCall(set_load(model));
    PetscCall(create_solver(model));
    PetscFunctionReturn(0);
}

PetscErrorCode elasticity_destroy(Elasticity *model)
{
    PetscFunctionBeginUser;
    PetscCall(KSPDestroy(&model->solver));
    PetscCall(VecDestroy(&model->displacement));
    PetscCall(VecDestroy(&model->adjoint));
    PetscCall(VecDestroy(&model->load));
    PetscCall(MatDestroy(&model->stiffness));
    PetscFunctionReturn(0);
}

/* The SIMP law. */
static PetscReal modulus(PetscReal density)
{
    return void_modulus + (1 - void_modulus) * density * density * density;
}

PetscReal modulus_slope(PetscReal density)
{
    return 3 * (1 - void_modulus) * density * density;
}

static PetscErrorCode assemble(Elasticity *model, const DMDALocalInfo *own, PetscScalar ***density)
{
    PetscFunctionBeginUser;
    PetscCall(MatZeroEntries(model->stiffness));
    FOR_OWNED(*own, i, j, k) {
        const PetscReal scale = modulus(density[k][j][i]);
        PetscScalar entries[24][24];
        MatStencil corners[8];
        for (int c = 0; c < 8; c++)
            corners[c] = (MatStencil){.i = i + corner_offset(c, 0), .j = j + corner_offset(c, 1), .k = k + corner_offset(c, 2)};
        /* A clamped node keeps only its diagonal. */
        for (int a = 0; a < 24; a++)
            for (int b = 0; b < 24; b++) {
                const int is_clamped = corners[a / 3].i == 0 || corners[b / 3].i == 0;
                entries[a][b] = is_clamped && a != b ? 0 : scale * model->element[a][b];
            }
        PetscCall(MatSetValuesBlockedStencil(model->stiffness, 8, corners, 8, corners, &entries[0][0], ADD_VALUES));
    }
    PetscCall(MatAssemblyBegin(model->stiffness, MAT_FINAL_ASSEMBLY));
    PetscCall(MatAssemblyEnd(model->stiffness, MAT_FINAL_ASSEMBLY));
    PetscFunctionReturn(0);
}

void element_displacements(PetscScalar ****u, PetscInt i, PetscInt j, PetscInt k, PetscReal own[24])
{
    for (int a = 0; a < 24; a++) {
        const PetscInt column = i + corner_offset(a / 3, 0);
        own[a] = column == 0 ? 0 : u[k + corner_offset(a / 3, 2)][j + corner_offset(a / 3, 1)][column][a % 3];
    }
}

PetscReal solid_product(const Elasticity *model, const PetscReal u[24], const PetscReal v[24])
{
    PetscReal product = 0;
    for (int a = 0; a < 24; a++)
        for (int b = 0; b < 24; b++)
            product += u[a] * model->element[a][b] * v[b];
    return product;
}

PetscErrorCode elasticity_analyse(Elasticity *model, Vec density, PetscReal *compliance, Vec gradient)
{
    const DM nodes = model->mesh.nodes, elements = model->mesh.elements;
    PetscScalar ***rho, ***slope, ****u, work;
    PetscReal energy = 0, moved[24];
    KSPConvergedReason reason;
    DMDALocalInfo own;
    Vec ghosted;

    PetscFunctionBeginUser;
    PetscCall(DMDAGetLocalInfo(elements, &own));
    PetscCall(DMDAVecGetArrayRead(elements, density, &rho));
    PetscCall(assemble(model, &own, rho));
    PetscCall(KSPSetOperators(model->solver, model->stiffness, model->stiffness));
    PetscCall(KSPSolve(model->solver, model->load, model->displacement));
    PetscCall(KSPGetConvergedReason(model->solver, &reason));

    PetscCall(DMGetLocalVector(nodes, &ghosted));
    PetscCall(DMGlobalToLocal(nodes, model->displacement, INSERT_VALUES, ghosted));
    PetscCall(DMDAVecGetArrayDOFRead(nodes, ghosted, &u));
    PetscCall(DMDAVecGetArray(elements, gradient, &slope));
    FOR_OWNED(own, i, j, k) {
        element_displacements(u, i, j, k, moved);
        const PetscReal solid = solid_product(model, moved, moved);
        energy += modulus(rho[k][j][i]) * solid;
        slope[k][j][i] = -modulus_slope(rho[k][j][i]) * solid;
    }
    PetscCall(DMDAVecRestoreArray(elements, gradient, &slope));
    PetscCall(DMDAVecRestoreArrayDOFRead(nodes, ghosted, &u));
    PetscCall(DMRestoreLocalVector(nodes, &ghosted));
    PetscCall(DMDAVecRestoreArrayRead(elements, density, &rho));

    /* The error of 2 f'u - u'Ku is of the second order in that of u. */
    PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &energy, 1, MPIU_REAL, MPIU_SUM, PETSC_COMM_WORLD));
    PetscCall(VecDot(model->load, model->displacement, &work));
    *compliance = reason > 0 ? 2 * work - energy : NAN;
    if (reason < 0)
        PetscCall(VecZeroEntries(model->displacement));
    PetscFunctionReturn(0);
}
