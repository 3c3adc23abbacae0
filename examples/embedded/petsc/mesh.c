#include "mesh.h"

PetscErrorCode mesh_create(const PetscInt size[3], PetscInt ghosts, Mesh *mesh)
{
    const DMBoundaryType none = DM_BOUNDARY_NONE;
    const PetscInt *node_counts[3];
    PetscInt ranks[3], *counts[3];

    PetscFunctionBeginUser;
    PetscCall(DMDACreate3d(PETSC_COMM_WORLD, none, none, none, DMDA_STENCIL_BOX, size[0] + 1, size[1] + 1, size[2] + 1,
                           PETSC_DECIDE, PETSC_DECIDE, PETSC_DECIDE, 3, 1, NULL, NULL, NULL, &mesh->nodes));
    PetscCall(DMSetUp(mesh->nodes));

    PetscCall(DMDAGetInfo(mesh->nodes, NULL, NULL, NULL, NULL, &ranks[0], &ranks[1], &ranks[2], NULL, NULL, NULL, NULL, NULL, NULL));
    PetscCall(DMDAGetOwnershipRanges(mesh->nodes, &node_counts[0], &node_counts[1], &node_counts[2]));
    for (int axis = 0; axis < 3; axis++) {
        PetscCall(PetscMalloc1(ranks[axis], &counts[axis]));
        PetscCall(PetscArraycpy(counts[axis], node_counts[axis], ranks[axis]));
        counts[axis][ranks[axis] - 1]--;
    }
    PetscCall(DMDACreate3d(PETSC_COMM_WORLD, none, none, none, DMDA_STENCIL_BOX, size[0], size[1], size[2], ranks[0],
                           ranks[1], ranks[2], 1, ghosts, counts[0], counts[1], counts[2], &mesh->elements));
    PetscCall(DMSetUp(mesh->elements));
    for (int axis = 0; axis < 3; axis++)
        PetscCall(PetscFree(counts[axis]));
    PetscFunctionReturn(0);
}

PetscErrorCode mesh_destroy(Mesh *mesh)
{
    PetscFunctionBeginUser;
    PetscCall(DMDestroy(&mesh->elements));
    PetscCall(DMDestroy(&mesh->nodes));
    PetscFunctionReturn(0);
}

/* Rank 0 gets the whole field, with x running fastest. */
static PetscErrorCode gather(DM elements, Vec field, Vec *whole)
{
    VecScatter to_first;
    Vec natural;

    PetscFunctionBeginUser;
    PetscCall(DMDACreateNaturalVector(elements, &natural));
    PetscCall(DMDAGlobalToNaturalBegin(elements, field, INSERT_VALUES, natural));
    PetscCall(DMDAGlobalToNaturalEnd(elements, field, INSERT_VALUES, natural));
    PetscCall(VecScatterCreateToZero(natural, &to_first, whole));
    PetscCall(VecScatterBegin(to_first, natural, *whole, INSERT_VALUES, SCATTER_FORWARD));
    PetscCall(VecScatterEnd(to_first, natural, *whole, INSERT_VALUES, SCATTER_FORWARD));
    PetscCall(VecScatterDestroy(&to_first));
    PetscCall(VecDestroy(&natural));
    PetscFunctionReturn(0);
}

/* PETSc's own viewer would write the elements as points, in pieces with gaps between the ranks. */
PetscErrorCode mesh_write(const Mesh *mesh, Vec field, const char *name, const char *path)
{
    const MPI_Comm all = PETSC_COMM_WORLD;
    const PetscScalar *values;
    DMDALocalInfo box;
    PetscInt count;
    char extent[64];
    FILE *file;
    Vec whole = NULL;

    PetscFunctionBeginUser;
    PetscCall(gather(mesh->elements, field, &whole));
    PetscCall(DMDAGetLocalInfo(mesh->elements, &box));
    PetscCall(PetscSNPrintf(extent, sizeof extent, "0 %d 0 %d 0 %d", (int)box.mx, (int)box.my, (int)box.mz));
    PetscCall(PetscFOpen(all, path, "w", &file));
    PetscCall(PetscFPrintf(all, file,
                           "<VTKFile type='ImageData' version='1.0'>\n"
                           "<ImageData WholeExtent='%s' Origin='0 0 0' Spacing='1 1 1'>\n<Piece Extent='%s'>\n"
                           "<CellData Scalars='%s'>\n<DataArray type='Float32' Name='%s' format='ascii'>\n",
                           extent, extent, name, name));
    PetscCall(VecGetLocalSize(whole, &count));
    PetscCall(VecGetArrayRead(whole, &values));
    for (PetscInt e = 0; e < count; e++)
        fprintf(file, "%.5f\n", values[e]);
    PetscCall(VecRestoreArrayRead(whole, &values));
    PetscCall(PetscFPrintf(all, file, "</DataArray>\n</CellData>\n</Piece>\n</ImageData>\n</VTKFile>\n"));
    PetscCall(PetscFClose(all, file));
    PetscCall(VecDestroy(&whole));
    PetscFunctionReturn(0);
}
