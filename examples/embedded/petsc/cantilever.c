/* The stiffest cantilever in three dimensions. The design is a Vec, and each rank optimizes its own part. */
static const char help[] =
    "mpirun -n 3 ./cantilever [options, and PETSc's own]\n"
    "  -size 48,24,24         elements along x, y and z; multigrid likes multiples of 8\n"
    "  -volume 0.2            the share of the box that may be filled\n"
    "  -radius 1.8            of the density filter, in elements\n"
    "  -analyses 60           the most, counting those before a restart\n"
    "  -saoi 'name=value ...' options for the optimizer\n"
    "  -checkpoint path       saves the run after each analysis\n"
    "  -restart               goes on from that checkpoint, on as many ranks\n"
    "  -output cantilever.vti the densities, for ParaView\n";

#include <saoi_mpi.h>

#include "elasticity.h"
#include "filter.h"

/* The library refuses a collective call on all ranks, so all of them come here together. */
#define SaoiCall(call) PetscCheck((call) >= 0, PETSC_COMM_WORLD, PETSC_ERR_LIB, "%s", saoi_last_error())

typedef struct {
    PetscInt size[3], analyses;
    PetscReal volume, radius;
    char saoi[1024], checkpoint[PETSC_MAX_PATH_LEN], output[PETSC_MAX_PATH_LEN];
    PetscBool restart;
} Options;

static PetscErrorCode read_options(Options *options)
{
    PetscInt axes = 3;

    PetscFunctionBeginUser;
    *options = (Options){.size = {48, 24, 24}, .analyses = 60, .volume = 0.2, .radius = 1.8, .output = "cantilever.vti"};
    PetscCall(PetscOptionsGetIntArray(NULL, NULL, "-size", options->size, &axes, NULL));
    PetscCall(PetscOptionsGetInt(NULL, NULL, "-analyses", &options->analyses, NULL));
    PetscCall(PetscOptionsGetReal(NULL, NULL, "-volume", &options->volume, NULL));
    PetscCall(PetscOptionsGetReal(NULL, NULL, "-radius", &options->radius, NULL));
    PetscCall(PetscOptionsGetString(NULL, NULL, "-saoi", options->saoi, sizeof options->saoi, NULL));
    PetscCall(PetscOptionsGetString(NULL, NULL, "-checkpoint", options->checkpoint, sizeof options->checkpoint, NULL));
    PetscCall(PetscOptionsGetString(NULL, NULL, "-output", options->output, sizeof options->output, NULL));
    PetscCall(PetscOptionsGetBool(NULL, NULL, "-restart", &options->restart, NULL));
    PetscCheck(options->volume > 0 && options->volume <= 1, PETSC_COMM_WORLD, PETSC_ERR_USER_INPUT, "-volume must be above 0 and at most 1");
    PetscCheck(options->radius > 0, PETSC_COMM_WORLD, PETSC_ERR_USER_INPUT, "-radius must be above 0");
    PetscCheck(options->checkpoint[0] || !options->restart, PETSC_COMM_WORLD, PETSC_ERR_USER_INPUT, "-restart needs -checkpoint");
    PetscFunctionReturn(0);
}

/* Creates or loads the optimizer, and sets the design to the first point that it asks for. */
static PetscErrorCode begin(const Options *options, Vec design, saoi **optimizer, int *request)
{
    PetscScalar *x, *lower, *upper;
    const double *first;
    int64_t saved;
    PetscInt n;
    char limit[32];

    PetscFunctionBeginUser;
    PetscCall(VecSet(design, options->volume));
    PetscCall(VecGetLocalSize(design, &n));
    PetscCall(VecGetArray(design, &x));
    if (options->restart) {
        SaoiCall(saoi_load_mpi(PETSC_COMM_WORLD, options->checkpoint, optimizer));
        SaoiCall(saoi_get_sizes(*optimizer, &saved, NULL));
        PetscCheck(saved == n, PETSC_COMM_SELF, PETSC_ERR_USER_INPUT, "the checkpoint is of another -size");
    } else {
        PetscCall(PetscCalloc2(n, &lower, n, &upper));
        for (PetscInt e = 0; e < n; e++)
            upper[e] = 1;
        SaoiCall(saoi_create_mpi(PETSC_COMM_WORLD, n, 1, x, lower, upper, optimizer));
        PetscCall(PetscFree2(lower, upper));
    }
    PetscCall(PetscSNPrintf(limit, sizeof limit, "%" PetscInt_FMT, options->analyses));
    SaoiCall(saoi_set_option(*optimizer, "max_evaluations", limit));
    SaoiCall(saoi_set_options(*optimizer, options->saoi));
    SaoiCall(*request = saoi_ask(*optimizer, &first));
    PetscCall(PetscArraycpy(x, first, n));
    PetscCall(VecRestoreArray(design, &x));
    PetscFunctionReturn(0);
}

/* Where other codes call MMA. The values are those of the whole problem, and the arrays this rank's. */
static PetscErrorCode update(saoi *optimizer, Vec design, double f, Vec gradient, double c, Vec jacobian, int *request)
{
    const PetscScalar *gf, *gc;
    PetscScalar *x;

    PetscFunctionBeginUser;
    PetscCall(VecGetArray(design, &x));
    PetscCall(VecGetArrayRead(gradient, &gf));
    PetscCall(VecGetArrayRead(jacobian, &gc));
    SaoiCall(*request = saoi_update(optimizer, x, &f, gf, &c, gc));
    PetscCall(VecRestoreArrayRead(jacobian, &gc));
    PetscCall(VecRestoreArrayRead(gradient, &gf));
    PetscCall(VecRestoreArray(design, &x));
    PetscFunctionReturn(0);
}

static PetscErrorCode optimize(const Options *options, const Mesh *mesh, Elasticity *model, Mat filter)
{
    Vec design, density, by_density, gradient, jacobian;
    Vec *const fields[] = {&design, &density, &by_density, &gradient, &jacobian};
    PetscReal compliance, volume;
    PetscInt elements, iterations;
    saoi_counts counts;
    saoi *optimizer;
    int request = SAOI_DONE;

    PetscFunctionBeginUser;
    for (size_t k = 0; k < PETSC_STATIC_ARRAY_LENGTH(fields); k++)
        PetscCall(DMCreateGlobalVector(mesh->elements, fields[k]));
    /* The constraint is mean(density) / limit - 1 <= 0, whose gradient never changes. */
    PetscCall(VecGetSize(design, &elements));
    PetscCall(VecSet(by_density, 1 / (options->volume * elements)));
    PetscCall(MatMultTranspose(filter, by_density, jacobian));

    PetscCall(begin(options, design, &optimizer, &request));
    PetscCall(PetscPrintf(PETSC_COMM_WORLD, "analysis    compliance  volume  solver's iterations\n"));
    while (request != SAOI_DONE) {
        PetscCall(MatMult(filter, design, density));
        PetscCall(VecMean(density, &volume));
        PetscCall(elasticity_analyse(model, density, &compliance, by_density));
        PetscCall(MatMultTranspose(filter, by_density, gradient));
        PetscCall(update(optimizer, design, compliance, gradient, volume / options->volume - 1, jacobian, &request));
        if (options->checkpoint[0])
            SaoiCall(saoi_save(optimizer, options->checkpoint));

        SaoiCall(saoi_get_counts(optimizer, &counts));
        PetscCall(KSPGetIterationNumber(model->solver, &iterations));
        PetscCall(PetscPrintf(PETSC_COMM_WORLD, "%8d %13.6f %7.4f %20d\n", (int)counts.values, compliance, volume, (int)iterations));
    }

    PetscCall(PetscPrintf(PETSC_COMM_WORLD, "%s\n", saoi_get_message(optimizer)));
    SaoiCall(saoi_get_solution(optimizer, NULL, &compliance, NULL, NULL));
    PetscCall(MatMult(filter, design, density));
    PetscCall(VecMean(density, &volume));
    PetscCall(PetscPrintf(PETSC_COMM_WORLD, "objective %.6f\nvolume %.6f\n", compliance, volume));
    PetscCall(mesh_write(mesh, density, "density", options->output));

    saoi_destroy(optimizer);
    for (size_t k = 0; k < PETSC_STATIC_ARRAY_LENGTH(fields); k++)
        PetscCall(VecDestroy(fields[k]));
    PetscFunctionReturn(0);
}

int main(int count, char **words)
{
    Options options;
    Elasticity model;
    Mesh mesh;
    Mat filter;

    PetscCall(PetscInitialize(&count, &words, NULL, help));
    PetscCall(read_options(&options));
    PetscCall(mesh_create(options.size, filter_reach(options.radius), &mesh));
    PetscCall(filter_create(&mesh, options.radius, &filter));
    PetscCall(elasticity_create(&mesh, &model));
    PetscCall(optimize(&options, &mesh, &model, filter));
    PetscCall(elasticity_destroy(&model));
    PetscCall(MatDestroy(&filter));
    PetscCall(mesh_destroy(&mesh));
    return PetscFinalize();
}
