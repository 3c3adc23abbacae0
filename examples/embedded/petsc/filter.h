/* The density filter: a mean over the neighbours, whose weights fall linearly to 0 at the radius. */
#ifndef FILTER_H
#define FILTER_H

#include "mesh.h"

/* The layers of ghosts that this radius needs. */
PetscInt filter_reach(PetscReal radius);

/* density = filter x, and a gradient goes back through its transpose. */
PetscErrorCode filter_create(const Mesh *mesh, PetscReal radius, Mat *filter);

#endif
