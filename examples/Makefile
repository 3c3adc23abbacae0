# make              here: solves every legacy example and compares it with its known optimum,
#                   and then runs the programs in embedded/, which call the library
#                   in an example's folder: solves that one
# make DIR=path     solves the problem in a folder of your own
#
# The routines are built by `saoi run`. OPTIONS="preset=auto outermax=50" passes options;
# FFLAGS, CFLAGS and LDLIBS are honoured. SAOI_PREFIX=dir uses an installed copy in place of this checkout's.

EXAMPLES := $(dir $(lastword $(MAKEFILE_LIST)))
PROFILE ?= release
COMMAND := build/$(PROFILE)/saoi$(if $(filter Windows_NT,$(OS)),.exe)
SAOI := $(if $(SAOI_PREFIX),$(SAOI_PREFIX)/bin/saoi,$(EXAMPLES)../$(COMMAND))

# An example's own Makefile states its optimum and includes this file.
DIR ?= $(if $(OPTIMUM),.)
FOLDER := $(DIR:~/%=$(HOME)/%)

ifeq ($(origin FC),default)
FC := gfortran
endif
export FC CC FFLAGS CFLAGS LDLIBS NO_INSTALL

.PHONY: solve library clean

solve: library
ifeq ($(DIR),)
	@sh $(EXAMPLES)table.sh "$(SAOI)" $(OPTIONS)
	@$(MAKE) --no-print-directory -s -C $(EXAMPLES)embedded $(if $(SAOI_PREFIX),SAOI_PREFIX="$$(cd "$(SAOI_PREFIX)" && pwd)")
else
	@"$(SAOI)" run "$(FOLDER)" $(OPTIONS)
endif

library:
ifeq ($(SAOI_PREFIX),)
	@# A folder of C or C++ needs no Fortran compiler.
	@if [ -z "$(DIR)" ] || ls "$(FOLDER)" 2>/dev/null | grep -Eiq '\.f(or|tn|pp|[0-9][0-9])?$$'; then \
		sh $(EXAMPLES)../make/require.sh $(firstword $(FC)); fi
	@$(MAKE) --no-print-directory -s -C $(EXAMPLES).. $(COMMAND)
endif

clean:
	rm -f $(if $(OPTIMUM),*.out Analyses.csv,$(EXAMPLES)*/*.out $(EXAMPLES)*/Analyses.csv)
	$(if $(OPTIMUM),,rm -rf $(EXAMPLES)embedded/build)
