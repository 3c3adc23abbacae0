/* The stiffest cantilever in three dimensions, or the lightest that keeps every stress within a limit.
 * The design is a Vec, and each rank optimizes its own part. */
static const char help[] =
    "mpirun -n 3 ./cantilever [options, and PETSc's own]\n"
    "  -size 48,24,24         elements along x, y and z; multigrid likes multiples of 8\n"
    "  -volume 0.2            the share of the box that may be filled\n"
    "  -stress 0              if above 0, the limit in every element; -volume is then the start\n"
    "  -radius 1.8            of the density filter, in elements\n"
    "  -analyses 60           the most, counting those before a restart; 500 with -stress\n"
    "  -saoi 'name=value ...' options for the optimizer\n"
    "  -checkpoint path       saves the run after each analysis\n"
    "  -restart               goes on from that checkpoint, on as many ranks\n"
    "  -output cantilever.vti the densities, for ParaView\n"
    "  -stresses stress.vti   with -stress, the stresses over their limit\n";

#include <saoi_mpi.h>

#include "elasticity.h"
#include "filter.h"
#include "stress.h"

/* The library refuses a collective call on all ranks, so all of them come here together. */
#define SaoiCall(call) PetscCheck((call) >= 0, PETSC_COMM_WORLD, PETSC_ERR_LIB, "%s", saoi_last_error())

typedef struct {
    PetscInt size[3], analyses;
    PetscReal volume, stress, radius;
    char saoi[1024], checkpoint[PETSC_MAX_PATH_LEN], output[PETSC_MAX_PATH_LEN], stresses[PETSC_MAX_PATH_LEN];
    PetscBool restart;
} Options;

static PetscErrorCode read_options(Options *options)
{
    PetscInt axes = 3;

    PetscFunctionBeginUser;
    *options = (Options){.size = {48, 24, 24}, .volume = 0.2, .radius = 1.8, .output = "cantilever.vti", .stresses = "stress.vti"};
    PetscCall(PetscOptionsGetReal(NULL, NULL, "-stress", &options->stress, NULL));
    options->analyses = options->stress > 0 ? 500 : 60;
    PetscCall(PetscOptionsGetIntArray(NULL, NULL, "-size", options->size, &axes, NULL));
    PetscCall(PetscOptionsGetInt(NULL, NULL, "-analyses", &options->analyses, NULL));
    PetscCall(PetscOptionsGetReal(NULL, NULL, "-volume", &options->volume, NULL));
    PetscCall(PetscOptionsGetReal(NULL, NULL, "-radius", &options->radius, NULL));
    PetscCall(PetscOptionsGetString(NULL, NULL, "-saoi", options->saoi, sizeof options->saoi, NULL));
    PetscCall(PetscOptionsGetString(NULL, NULL, "-checkpoint", options->checkpoint, sizeof options->checkpoint, NULL));
    PetscCall(PetscOptionsGetString(NULL, NULL, "-output", options->output, sizeof options->output, NULL));
    PetscCall(PetscOptionsGetString(NULL, NULL, "-stresses", options->stresses, sizeof options->stresses, NULL));
    PetscCall(PetscOptionsGetBool(NULL, NULL, "-restart", &options->restart, NULL));
    PetscCheck(options->volume > 0 && options->volume <= 1, PETSC_COMM_WORLD, PETSC_ERR_USER_INPUT, "-volume must be above 0 and at most 1");
    PetscCheck(options->stress >= 0, PETSC_COMM_WORLD, PETSC_ERR_USER_INPUT, "-stress must not be negative");
    PetscCheck(options->radius > 0, PETSC_COMM_WORLD, PETSC_ERR_USER_INPUT, "-radius must be above 0");
    PetscCheck(options->checkpoint[0] || !options->restart, PETSC_COMM_WORLD, PETSC_ERR_USER_INPUT, "-restart needs -checkpoint");
    PetscFunctionReturn(0);
}

/* Creates or loads the optimizer, and sets the design to the first point that it asks for. */
static PetscErrorCode begin(const Options *options, Vec design, saoi **optimizer, int *request)
{
    PetscScalar *x, *lower, *upper;
    const double *first;
    int64_t saved, groups;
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
        SaoiCall(saoi_get_local_sizes(*optimizer, &groups, NULL));
        PetscCheck(groups == (options->stress > 0), PETSC_COMM_WORLD, PETSC_ERR_USER_INPUT, "-stress must be given as before the restart");
        if (groups)
            SaoiCall(saoi_reanalyse(*optimizer));
    } else {
        PetscCall(PetscCalloc2(n, &lower, n, &upper));
        for (PetscInt e = 0; e < n; e++)
            upper[e] = 1;
        /* With stresses, each rank has the constraints of its own elements, as one group. */
        const int64_t m = options->stress > 0 ? n : 1;
        SaoiCall(saoi_create_mpi(PETSC_COMM_WORLD, n, m, x, lower, upper, optimizer));
        if (options->stress > 0)
            SaoiCall(saoi_set_local_constraints(*optimizer, 1, &m));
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

static PetscErrorCode stiffest(const Options *options, const Mesh *mesh, Elasticity *model, Mat filter)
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

/* Copies an array of the optimizer's into this rank's part of a field. */
static PetscErrorCode fill(Vec field, const double *values)
{
    PetscScalar *own;
    PetscInt n;

    PetscFunctionBeginUser;
    PetscCall(VecGetLocalSize(field, &n));
    PetscCall(VecGetArray(field, &own));
    PetscCall(PetscArraycpy(own, values, n));
    PetscCall(VecRestoreArray(field, &own));
    PetscFunctionReturn(0);
}

/* The weights follow from the values, so this loop asks and tells. */
static PetscErrorCode lightest(const Options *options, const Mesh *mesh, Elasticity *model, Mat filter)
{
    Vec design, density, by_density, gradient, excess, weight, row;
    Vec *const fields[] = {&design, &density, &by_density, &gradient, &excess, &weight, &row};
    PetscReal compliance, volume, worst;
    const double *x, *w, *gf, *told;
    saoi_counts counts;
    PetscInt elements;
    saoi *optimizer;
    int request = SAOI_DONE;

    PetscFunctionBeginUser;
    for (size_t k = 0; k < PETSC_STATIC_ARRAY_LENGTH(fields); k++)
        PetscCall(DMCreateGlobalVector(mesh->elements, fields[k]));
    PetscCall(VecGetSize(design, &elements));
    PetscCall(VecSet(by_density, 1.0 / elements));
    PetscCall(MatMultTranspose(filter, by_density, gradient));
    PetscCall(VecGetArrayRead(gradient, &gf));

    PetscCall(begin(options, design, &optimizer, &request));
    PetscCall(PetscPrintf(PETSC_COMM_WORLD, "analysis  volume  stress / limit\n"));
    do {
        SaoiCall(request = saoi_ask(optimizer, &x));
        if (request == SAOI_GRADIENTS) {
            SaoiCall(saoi_get_weights(optimizer, &w));
            PetscCall(fill(weight, w));
            PetscCall(stress_weighted_gradient(model, density, weight, by_density));
            PetscCall(VecScale(by_density, 1 / options->stress));
            PetscCall(MatMultTranspose(filter, by_density, row));
            PetscCall(VecGetArrayRead(row, &told));
            SaoiCall(saoi_tell_gradients(optimizer, gf, told));
            PetscCall(VecRestoreArrayRead(row, &told));
            if (options->checkpoint[0])
                SaoiCall(saoi_save(optimizer, options->checkpoint));
            continue;
        }
        /* The result is analysed too, for the files. */
        PetscCall(fill(design, x));
        PetscCall(MatMult(filter, design, density));
        PetscCall(VecMean(density, &volume));
        PetscCall(elasticity_analyse(model, density, &compliance, by_density));
        PetscCall(stress_compute(model, density, excess));
        PetscCall(VecScale(excess, 1 / options->stress));
        PetscCall(VecMax(excess, NULL, &worst));
        if (request == SAOI_VALUES) {
            PetscCall(VecShift(excess, -1));
            PetscCall(VecGetArrayRead(excess, &told));
            SaoiCall(saoi_tell_values(optimizer, isnan(compliance) ? NAN : volume, told));
            PetscCall(VecRestoreArrayRead(excess, &told));
            SaoiCall(saoi_get_counts(optimizer, &counts));
            PetscCall(PetscPrintf(PETSC_COMM_WORLD, "%8d %7.4f %15.4f\n", (int)counts.values, volume, worst));
        } else {
            PetscCall(PetscPrintf(PETSC_COMM_WORLD, "%s\nobjective %.6f\nusage %.6f\n", saoi_get_message(optimizer), volume, worst));
            PetscCall(mesh_write(mesh, density, "density", options->output));
            PetscCall(mesh_write(mesh, excess, "usage", options->stresses));
        }
    } while (request != SAOI_DONE);

    saoi_destroy(optimizer);
    PetscCall(VecRestoreArrayRead(gradient, &gf));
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
    PetscCall((options.stress > 0 ? lightest : stiffest)(&options, &mesh, &model, filter));
    PetscCall(elasticity_destroy(&model));
    PetscCall(MatDestroy(&filter));
    PetscCall(mesh_destroy(&mesh));
    return PetscFinalize();
}
