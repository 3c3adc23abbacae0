# make        builds the cantilever; pkg-config must find PETSc (real, in double precision) and saoi.
# make run    solves it on RANKS ranks, and writes cantilever.vti for ParaView.
#
# SAOI_PREFIX=dir uses the library that is installed there. In saoi's checkout, `make petsc` at the top does all.

BUILD ?= build
RANKS ?= 2
CFLAGS ?= -O2 -Wall -Wextra
MPIRUN ?= mpirun --oversubscribe $(if $(filter 0,$(shell id -u)),--allow-run-as-root)
LIBRARIES = $(shell $(if $(SAOI_PREFIX),PKG_CONFIG_PATH="$(SAOI_PREFIX)/lib/pkgconfig:$$PKG_CONFIG_PATH") pkg-config --cflags --libs saoi PETSc)

.PHONY: run clean

$(BUILD)/cantilever: $(wildcard *.c *.h)
	@mkdir -p "$(BUILD)"
	mpicc $(CFLAGS) $(filter %.c,$^) -o "$@" $(LIBRARIES) -lm

run: $(BUILD)/cantilever
	cd "$(BUILD)" && $(MPIRUN) -n $(RANKS) ./cantilever $(ARGUMENTS)

clean:
	rm -rf "$(BUILD)"
