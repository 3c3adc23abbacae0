# What differs between systems, and between Fortran compilers. The Makefile reads this first.

HASH := \#
SYSTEM := $(or $(RUST_TARGET),$(shell uname -s))

ifneq ($(findstring indows,$(SYSTEM))$(findstring _NT,$(SYSTEM)),)
OBJECT_FORMAT := coff
EXE := .exe
SONAME := saoi.dll
CARGO_SHARED := saoi.dll
SHARED_FOLDER = bin
STATIC_LIBS := -lkernel32 -lntdll -luserenv -lws2_32 -ldbghelp -Wl,--gc-sections
else ifneq ($(findstring arwin,$(SYSTEM)),)
OBJECT_FORMAT := macho
SONAME := libsaoi.0.dylib
CARGO_SHARED := libsaoi.dylib
NAME_SHARED := install_name_tool -id @rpath/$(SONAME)
STATIC_LIBS := -lm -Wl,-dead_strip
# The kit refers to its defaults weakly, which this linker allows only for symbols that are named.
KIT_LIBS := $(foreach name,grads special curvatures,-Wl,-U,_saoi_kit_default_$(name))
else
OBJECT_FORMAT := elf
SONAME := libsaoi.so.0
CARGO_SHARED := libsaoi.so
# libgfortran refers to the mutex functions weakly, so a fully static program has to ask for them.
STATIC_LIBS := -lpthread -ldl -lm -Wl,--gc-sections -Wl,-u,pthread_mutex_destroy
endif
SHARED_FOLDER ?= $(LIB)

# Modules and run-time libraries suit one compiler only. So a build keeps its compiler until another
# is named, and then its Fortran is compiled again.
COMPILER_USED := $(BUILD)/fortran-compiler
ifeq ($(origin FC),default)
FC := $(or $(shell cat $(COMPILER_USED) 2>/dev/null),gfortran)
endif

$(COMPILER_USED): compiler
	@mkdir -p $(@D)
	@[ "$$(cat $@ 2>/dev/null)" = "$(FC)" ] || { rm -f $(@D)/*/*.mod && echo "$(FC)" > $@; }

# A C user's `make install` leaves out what needs Fortran, unless a compiler is there or was asked for.
IS_FC_ASKED_FOR := $(filter command,$(origin FC))$(filter-out gfortran,$(FC))
HAS_FORTRAN := $(and $(FC),$(or $(IS_FC_ASKED_FOR),$(shell command -v gfortran)))

# The rest is expanded late, as the compiler may have to be installed first.
# $(call dialect,what --version says) gives the ending of the variables that hold its flags.
dialect = $(if $(findstring Intel Corporation,$(1)),intel,$(if $(findstring flang,$(1)),flang,gnu))
DIALECT = $(call dialect,$(shell $(FC) --version 2>/dev/null))
FORTRAN_FLAGS = -O2 -fPIC $(FORTRAN_FLAGS_$(DIALECT))
# The folder for modules follows this flag.
MODULE_FLAG = $(if $(filter intel,$(DIALECT)),-module ,-J)
# Local arrays must not be static, since threads would share them.
REENTRANT = $(REENTRANT_$(DIALECT))
# For another compiler that links the kit.
FORTRAN_LIBS = $(FORTRAN_LIBS_$(DIALECT))

FORTRAN_FLAGS_gnu = -Wall -Wextra $(if $(WERROR),-Werror)
REENTRANT_gnu := -frecursive
FORTRAN_LIBS_gnu := -lgfortran

FORTRAN_FLAGS_flang = $(if $(WERROR),-Werror)
# flang shows its folders only in the link line that it would run.
FLANG_FOLDERS = $(patsubst "-L%",%,$(filter "-L%",$(shell $(FC) -$(HASH)$(HASH)$(HASH) /dev/null 2>&1)))
FLANG_RUNTIME = $(firstword $(wildcard $(FLANG_FOLDERS:=/libflang_rt.runtime.*)))
FORTRAN_LIBS_flang = $(addprefix -L,$(dir $(FLANG_RUNTIME))) -lflang_rt.runtime

FORTRAN_FLAGS_intel = -fp-model=precise -warn all,noexternals,nointerfaces -nogen-interfaces $(if $(WERROR),-warn errors)
REENTRANT_intel := -recursive
INTEL_FOLDER = $(abspath $(dir $(shell $(FC) -print-file-name=libifcoremt.so)))
FORTRAN_LIBS_intel = -L$(INTEL_FOLDER) -Wl,-rpath,$(INTEL_FOLDER) -lifport -lifcoremt -limf -lsvml -lirc
