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

# These are expanded late, as the compiler may have to be installed first.
IS_FLANG = $(findstring flang,$(shell $(FC) --version 2>/dev/null))
FORTRAN_FLAGS = -O2 -fPIC $(if $(IS_FLANG),,-Wall -Wextra) $(if $(WERROR),-Werror)
REENTRANT = $(if $(IS_FLANG),,-frecursive)

# For a C compiler that links the kit. flang shows its folders only in the link line that it would run.
FLANG_FOLDERS = $(patsubst "-L%",%,$(filter "-L%",$(shell $(FC) -$(HASH)$(HASH)$(HASH) /dev/null 2>&1)))
FLANG_RUNTIME = $(firstword $(wildcard $(FLANG_FOLDERS:=/libflang_rt.runtime.*)))
FORTRAN_LIBS = $(if $(IS_FLANG),$(addprefix -L,$(dir $(FLANG_RUNTIME))) -lflang_rt.runtime,-lgfortran)
