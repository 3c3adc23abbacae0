# make    builds and runs the examples that call the library; those for MPI and Rust if they can be.
#         The one in petsc/ has a Makefile of its own.
#
# SAOI_PREFIX=dir uses an installed library in place of this checkout's. A copy of this folder
# elsewhere takes the one that pkg-config finds.
# PACKAGE=saoi-static links it statically.

PROFILE ?= release
PACKAGE ?= saoi
STAGE := build/$(PROFILE)/stage
USES_CHECKOUT := $(if $(SAOI_PREFIX),,$(wildcard ../../make/embed.mk))
LIBRARY := $(if $(USES_CHECKOUT),../../$(STAGE),$(SAOI_PREFIX))
CRATES := $(or $(CARGO_TARGET_DIR),../../target)/$(if $(filter dev,$(PROFILE)),debug,$(PROFILE))/deps

ifeq ($(origin FC),default)
FC := gfortran
endif
CFLAGS ?= -O2 -Wall -Wextra
CXXFLAGS ?= -O3 -Wall -Wextra
FFLAGS ?= -O2 $(if $(findstring gfortran,$(FC)),-Wall -Wextra)
MPIRUN ?= mpirun --oversubscribe $(if $(filter 0,$(shell id -u)),--allow-run-as-root)

# pkg-config escapes spaces for a shell to read, so make has to call it and not the shell.
SAOI = $(shell $(if $(LIBRARY),PKG_CONFIG_PATH="$(LIBRARY)/lib/pkgconfig:$(LIBRARY)/lib64/pkgconfig") pkg-config --cflags --libs $(PACKAGE))
has = $(shell command -v $(1))
PROGRAMS := twobar cantilever $(if $(call has,$(CXX)),hs71 mbb inverter) $(if $(call has,mpicc),beam)

.PHONY: run programs library clean

run: programs
	@cd build && for program in $(PROGRAMS); do \
		printf '\n== %s\n' $$program; \
		case $$program in \
		beam) $(MPIRUN) -n 2 ./beam ;; \
		mbb | inverter) ./$$program --coarse ;; \
		*) ./$$program ;; \
		esac || exit; \
	done
ifneq ($(USES_CHECKOUT),)
	@# As `cargo run --example tank`, without building the crate once more.
	@rustc --edition 2024 tank.rs -o build/tank --extern saoi=../../build/$(PROFILE)/libsaoi.rlib -L $(CRATES)
	@printf '\n== tank\n' && build/tank
endif

programs: $(PROGRAMS:%=build/%)

build/twobar: twobar.c library
	$(CC) $(CFLAGS) $< -o $@ $(SAOI) -lm
build/hs71: hs71.cpp library
	$(CXX) -std=c++17 $(CXXFLAGS) $< -o $@ $(SAOI)
build/mbb build/inverter: build/%: topology/%.cpp library
	$(CXX) -std=c++17 $(CXXFLAGS) $< -o $@ $(SAOI)
build/cantilever: cantilever.f90 library
	$(FC) $(FFLAGS) $< -o $@ $(SAOI)
build/beam: mpi/beam.c library
	mpicc $(CFLAGS) $< -o $@ $(SAOI) -lm

library:
	@mkdir -p build
ifneq ($(USES_CHECKOUT),)
	@sh ../../make/require.sh $(firstword $(FC)) pkg-config
	@$(MAKE) --no-print-directory -s -C ../.. install-embed PREFIX=$(STAGE) LIBDIR=lib DESTDIR= FC="$(FC)"
endif

clean:
	rm -rf build
