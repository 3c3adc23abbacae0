# make               builds the libraries, the legacy link kit and the command
# make run           solves the two-bar truss; with DIR=path, the problem in that folder
# make examples      solves every legacy example and compares it with its known optimum
# make test          runs the tests, Python's too; make/platforms.mk has those for flang, macOS and Windows
# make install       installs under PREFIX, staged in DESTDIR if that is set; LIBDIR=lib64 moves the libraries
#
# PROFILE=dev builds faster and runs slower. NO_INSTALL=1 prints the command
# that installs a missing tool, and stops. FC names the Fortran compiler, gfortran
# or flang, and RUST_TARGET another system to build for.

PREFIX ?= /usr/local
LIBDIR := lib
# The tests share one build of the library and its dependencies.
PROFILE ?= $(if $(filter test%,$(MAKECMDGOALS)),dev,release)
CARGO ?= cargo

VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml | head -n 1)
BUILD := build/$(RUST_TARGET:%=%/)$(PROFILE)
include make/system.mk
export FC PROFILE NO_INSTALL

CARGO_FLAGS := --locked --package saoi --profile $(PROFILE) $(if $(RUST_TARGET),--target $(RUST_TARGET),$(if $(filter dev,$(PROFILE)),--features shared-build))
CARGO_OUT := $(or $(CARGO_TARGET_DIR),target)/$(RUST_TARGET:%=%/)$(if $(filter dev,$(PROFILE)),debug,$(PROFILE))
RUST_SOURCES := Cargo.toml Cargo.lock build.rs $(shell find src -type f)
COMMAND := $(if $(wildcard src/bin/saoi),$(BUILD)/saoi$(EXE))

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
.PHONY: all run examples test install install-library install-command compiler clean

all: $(BUILD)/libsaoi.a $(COMMAND)

run:
	@$(MAKE) --no-print-directory -f examples/Makefile DIR="$(or $(DIR),examples/twobar)"

examples:
	@$(MAKE) --no-print-directory -C examples

test:
	@sh make/require.sh $(TEST_TOOLS)
	$(CARGO) test --locked --no-fail-fast --features shared-build

install: install-library install-command

install-library: $(BUILD)/libsaoi.a
	@$(call put,$(BUILD)/libsaoi.a,$(LIB))
	@$(call put,$(BUILD)/$(SONAME),$(SHARED_FOLDER),755)
	@$(call put,include/*,include)
	@# The archive has a second name, so that a plain -l flag can choose it.
ifeq ($(OBJECT_FORMAT),coff)
	@$(call put,$(BUILD)/libsaoi.dll.a,$(LIB))
	@cp $(BUILD)/libsaoi.a "$(ROOT)/$(LIB)/libsaoi-static.a"
else
	@ln -sf $(SONAME) "$(ROOT)/$(LIB)/$(CARGO_SHARED)"
	@ln -sf libsaoi.a "$(ROOT)/$(LIB)/libsaoi-static.a"
endif

install-command: $(COMMAND)
	@$(if $(COMMAND),$(call put,$(COMMAND),bin,755))

# One run of rustc gives the archive, the shared library, and the crate for the Rust example.
$(BUILD)/libsaoi.a: $(RUST_SOURCES) make/archive.sh include/saoi.h
	$(CARGO) rustc $(CARGO_FLAGS) --lib --crate-type rlib,staticlib,cdylib -- $(NAME_SHARED)
	@mkdir -p $(@D)
	@cp "$(CARGO_OUT)/$(CARGO_SHARED)" $(BUILD)/$(SONAME)
	@cp "$(CARGO_OUT)/libsaoi.rlib" $(if $(filter coff,$(OBJECT_FORMAT)),"$(CARGO_OUT)/libsaoi.dll.a") $(@D)
	@sh make/archive.sh $(OBJECT_FORMAT) "$(CARGO_OUT)/libsaoi.a" $@

$(BUILD)/saoi$(EXE): $(RUST_SOURCES) $(shell find fortran include -type f)
	$(CARGO) build $(CARGO_FLAGS) --bin saoi
	@mkdir -p $(@D)
	@cp "$(CARGO_OUT)/saoi$(EXE)" $@

compiler:
	@sh make/require.sh $(firstword $(FC))

clean:
	rm -rf build
	@$(MAKE) --no-print-directory -C examples clean

include $(filter-out make/system.mk,$(sort $(wildcard make/*.mk)))
