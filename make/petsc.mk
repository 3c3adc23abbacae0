# make petsc         solves the 3D cantilever on PETSc, with RANKS=2 and ARGUMENTS='-size 64,32,32' if you like
# make test-petsc    tests it on a small mesh
#
# Both install PETSc if it is missing, by Debian's name for it.

PETSC_BUILD := $(CURDIR)/$(BUILD)/petsc
PETSC_EXAMPLE = $(MAKE) --no-print-directory -C examples/embedded/petsc BUILD="$(PETSC_BUILD)" SAOI_PREFIX="$(CURDIR)/$(BUILD)/stage"

.PHONY: petsc test-petsc petsc-libraries

petsc: petsc-libraries
	@$(PETSC_EXAMPLE) run

test-petsc: petsc-libraries
	@$(PETSC_EXAMPLE) -B CFLAGS='-O2 -Wall -Wextra -Werror'
	sh tests/petsc.sh "$(PETSC_BUILD)/cantilever"

petsc-libraries:
	@sh make/require.sh pkg-config mpicc mpirun
	@pkg-config --exists PETSc || sh make/require.sh petsc-dev
	@$(MAKE) --no-print-directory -s install-embed PREFIX=$(BUILD)/stage DESTDIR=
