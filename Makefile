# make               builds the libraries, the legacy link kit and the command
# make run           solves the two-bar truss; with DIR=path, the problem in that folder
# make examples      solves every legacy example and compares it with its known optimum
# make check         the edit loop: formatting, and the tests of the optimizer itself
# make test          all tests but the slow ones of make/slow-tests.mk and those for other systems in make/platforms.mk
# make dist          writes a wheel and a tarball for users who have no Rust
# make install       installs under PREFIX, staged in DESTDIR if that is set; LIBDIR=lib64 moves the libraries
#
# PROFILE=dev builds faster and runs slower. NO_INSTALL=1 prints the command
# that installs a missing tool, and stops. FC names the Fortran compiler, gfortran,
# flang or ifx, and RUST_TARGET another system to build for. Without a Fortran
# compiler, `make install` installs what C and C++ need.

PREFIX ?= /usr/local
LIBDIR := lib
IS_TESTING := $(filter check test%,$(MAKECMDGOALS))
PROFILE ?= $(if $(IS_TESTING),dev,release)
CARGO ?= cargo

VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml | head -n 1)
BUILD := build/$(RUST_TARGET:%=%/)$(PROFILE)
include make/system.mk
export FC PROFILE NO_INSTALL CARGO_TARGETS

# Cargo picks the dependencies' features by all that it is asked to build. Every test asks for the
# same packages, so that the library is compiled once for all of them.
TESTED := --workspace --exclude saoi-bench
CARGO_TEST = $(CARGO) test --locked --no-fail-fast --profile $(PROFILE) $(TESTED)
ifeq ($(CARGO_TARGETS),)
CARGO_TARGETS := $(if $(IS_TESTING),$(TESTED) --lib --bins --examples)
endif
CARGO_FLAGS := --locked --profile $(PROFILE) $(or $(CARGO_TARGETS),--package saoi) $(RUST_TARGET:%=--target %)
CARGO_OUT := $(or $(CARGO_TARGET_DIR),target)/$(RUST_TARGET:%=%/)$(if $(filter dev,$(PROFILE)),debug,$(PROFILE))
RUST_SOURCES := Cargo.toml Cargo.lock build.rs $(shell find src fortran include -type f)
COMMAND := $(BUILD)/saoi$(EXE)

# Commands that the tests need; the files in make/ add theirs.
TEST_TOOLS := $(firstword $(FC)) pkg-config g++

ABSOLUTE_PREFIX := $(if $(filter /%,$(firstword $(PREFIX))),,$(CURDIR)/)$(PREFIX)
ROOT := $(DESTDIR)$(ABSOLUTE_PREFIX)

# The libraries' folder under the prefix, so that an installed copy can be moved.
LIB := $(shell prefix="$(ABSOLUTE_PREFIX)" folder="$(LIBDIR)"; folder=$${folder%/}; echo "$${folder$(HASH)"$${prefix%/}"/}")
ifneq ($(filter /%,$(LIB))$(findstring ..,$(LIB)),)
$(error LIBDIR=$(LIBDIR) must lie under PREFIX=$(PREFIX), or be relative to it)
endif

# $(call put,files,folder under the prefix[,mode]) leaves an unchanged file alone.
put = install -d "$(ROOT)/$(2)" && install -C -m $(or $(3),644) $(1) "$(ROOT)/$(2)"

# $(call fill,template,file to write,further sed arguments) replaces the @NAMES@.
fill = sed -e "s|@PREFIX@|$$(printf %s "$(ABSOLUTE_PREFIX)" | sed 's/[ &|]/\\&/g; s/\\ /\\\\ /g')|" \
	-e 's|@LIB@|$(LIB)|' -e 's|@VERSION@|$(VERSION)|' -e 's|@STATIC_LIBS@|$(STATIC_LIBS)|' $(3) $(1) > $(2)

.DEFAULT_GOAL := $(if $(DIR),run,all)
.DELETE_ON_ERROR:
.PHONY: all run examples check test install install-library install-command compiler clean

all: $(BUILD)/libsaoi.a $(COMMAND)

run:
	@$(MAKE) --no-print-directory -f examples/Makefile DIR="$(or $(DIR),examples/twobar)"

examples:
	@$(MAKE) --no-print-directory -C examples

check:
	$(CARGO) fmt --all --check
	$(CARGO_TEST) --test core --test methods --test generated $(ARGS)

test:
	@sh make/require.sh $(TEST_TOOLS)
	$(CARGO_TEST)

install: install-library install-command

install-library: $(BUILD)/libsaoi.a
	@$(call put,$(BUILD)/libsaoi.a,$(LIB))
	@$(call put,$(BUILD)/$(SONAME),$(SHARED_FOLDER),755)
	@$(call put,include/*,include)
	@$(call put,LICENSE-APACHE LICENSE-MIT CHANGELOG.md,share/doc/saoi)
	@# The archive has a second name, so that a plain -l flag can choose it.
ifeq ($(OBJECT_FORMAT),coff)
	@$(call put,$(BUILD)/libsaoi.dll.a,$(LIB))
	@cp $(BUILD)/libsaoi.a "$(ROOT)/$(LIB)/libsaoi-static.a"
else
	@ln -sf $(SONAME) "$(ROOT)/$(LIB)/$(CARGO_SHARED)"
	@ln -sf libsaoi.a "$(ROOT)/$(LIB)/libsaoi-static.a"
endif

install-command: $(COMMAND)
	@$(call put,$(COMMAND),bin,755)

# One run of Cargo gives the archive, the shared library, the crate for the Rust example, and the command.
# The tests have those already, and name the libraries' folder as COMPILED.
LIBRARIES := $(or $(COMPILED),$(CARGO_OUT))
$(BUILD)/libsaoi.a: $(if $(COMPILED),$(COMPILED)/libsaoi.a,$(RUST_SOURCES)) make/archive.sh
	$(if $(COMPILED),,$(CARGO) build $(CARGO_FLAGS))
	@mkdir -p $(@D) && rm -f $(COMMAND)
	@cp "$(LIBRARIES)/$(CARGO_SHARED)" $(BUILD)/$(SONAME)
	@$(if $(NAME_SHARED),$(NAME_SHARED) $(BUILD)/$(SONAME))
	@cp "$(LIBRARIES:%/deps=%)/saoi$(EXE)" "$(LIBRARIES)/libsaoi.rlib" \
		$(if $(filter coff,$(OBJECT_FORMAT)),"$(LIBRARIES)/libsaoi.dll.a") $(@D)
	@sh make/archive.sh $(OBJECT_FORMAT) "$(LIBRARIES)/libsaoi.a" $@

$(COMMAND): $(BUILD)/libsaoi.a ;

compiler:
	@sh make/require.sh $(firstword $(FC))

clean:
	rm -rf build
	@$(MAKE) --no-print-directory -C examples clean

include $(patsubst %,make/%.mk,embed legacy python dist slow-tests platforms petsc bench papers)
