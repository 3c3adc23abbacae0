# make              here: solves every legacy example and compares it with its known optimum,
#                   and then runs the programs in embedded/, which call the library
#                   in an example's folder: solves that one
# make DIR=path     solves the problem in a folder of your own
#
# OPTIONS="preset=auto outermax=50" passes options; FFLAGS, CFLAGS and LDLIBS are honoured.
# SAOI_PREFIX=dir uses an installed library in place of this checkout's.

EXAMPLES := $(dir $(lastword $(MAKEFILE_LIST)))
PROFILE ?= release
STAGE := build/$(PROFILE)/stage
LIBRARY := $(or $(SAOI_PREFIX),$(EXAMPLES)../$(STAGE))

# An example's own Makefile states its optimum and includes this file.
DIR ?= $(if $(OPTIMUM),.)

ifeq ($(origin FC),default)
FC := gfortran
endif
export FC CC FFLAGS CFLAGS LDLIBS NO_INSTALL

.PHONY: solve library clean

solve: library
ifeq ($(DIR),)
	@sh $(EXAMPLES)table.sh "$(LIBRARY)" $(OPTIONS)
	@$(MAKE) --no-print-directory -s -C $(EXAMPLES)embedded $(if $(SAOI_PREFIX),SAOI_PREFIX="$$(cd "$(SAOI_PREFIX)" && pwd)")
else
	@sh $(EXAMPLES)solve.sh "$(LIBRARY)" "$(DIR:~/%=$(HOME)/%)" $(OPTIONS)
endif

library:
ifeq ($(SAOI_PREFIX),)
	@sh $(EXAMPLES)../make/require.sh $(firstword $(FC)) pkg-config
	@$(MAKE) --no-print-directory -s -C $(EXAMPLES).. install-legacy PREFIX=$(STAGE) DESTDIR=
endif

clean:
	rm -f $(if $(OPTIMUM),*.out,$(EXAMPLES)*/*.out)
	$(if $(OPTIMUM),,rm -rf $(EXAMPLES)embedded/build)
