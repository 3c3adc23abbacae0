/* A box of unit cubes, shared out over the ranks. A rank owns the elements whose first corner it owns. */
#ifndef MESH_H
#define MESH_H

#include <petscdmda.h>

typedef struct {
    DM nodes;    /* three displacements each */
    DM elements; /* one number each, and ghosts as far as the filter reaches */
} Mesh;

/* Runs the indices i, j and k over the entries that this rank owns, given a DMDALocalInfo. */
#define FOR_OWNED(info, i, j, k)                                    \
    for (PetscInt k = (info).zs; k < (info).zs + (info).zm; k++)     \
        for (PetscInt j = (info).ys; j < (info).ys + (info).ym; j++) \
            for (PetscInt i = (info).xs; i < (info).xs + (info).xm; i++)

PetscErrorCode mesh_create(const PetscInt size[3], PetscInt ghosts, Mesh *mesh);
PetscErrorCode mesh_destroy(Mesh *mesh);

/* Writes a field of the elements for ParaView. The path ends in .vti. */
PetscErrorCode mesh_write(const Mesh *mesh, Vec field, const char *name, const char *path);

#endif
