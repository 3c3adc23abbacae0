# make               builds the libraries, the legacy link kit and the command
# make run           solves the two-bar truss; with DIR=path, the problem in that folder
# make examples      solves every legacy example and compares it with its known optimum
# make test          runs every test
# make install       installs under PREFIX, staged in DESTDIR if that is set
#
# PROFILE=dev builds faster and runs slower. NO_INSTALL=1 prints the command
# that installs a missing tool, and stops.

PREFIX ?= /usr/local
PROFILE ?= release
CARGO ?= cargo
ifeq ($(origin FC),default)
FC := gfortran
endif
export FC PROFILE NO_INSTALL

VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml | head -n 1)
SONAME := libsaoi.so.0
BUILD := build/$(PROFILE)
CARGO_OUT := $(or $(CARGO_TARGET_DIR),target)/$(if $(filter dev,$(PROFILE)),debug,$(PROFILE))
RUST_SOURCES := Cargo.toml Cargo.lock build.rs $(shell find src -type f)
COMMAND := $(if $(wildcard src/bin/saoi),$(BUILD)/saoi)

# What a program needs beside libsaoi.a. libgfortran refers to the mutex
# functions weakly, so a fully static program has to ask for them.
STATIC_LIBS := -lpthread -ldl -lm -Wl,--gc-sections -Wl,-u,pthread_mutex_destroy

# Commands that the tests need; the files in make/ add theirs.
TEST_TOOLS := $(firstword $(FC)) pkg-config g++

ABSOLUTE_PREFIX := $(if $(filter /%,$(firstword $(PREFIX))),,$(CURDIR)/)$(PREFIX)
ROOT := $(DESTDIR)$(ABSOLUTE_PREFIX)

# $(call put,files,folder under the prefix[,mode]) leaves an unchanged file alone.
put = install -d "$(ROOT)/$(2)" && install -C -m $(or $(3),644) $(1) "$(ROOT)/$(2)"

# $(call fill,template,file to write,further sed arguments) replaces the @NAMES@.
fill = sed -e "s|@PREFIX@|$$(printf %s "$(ABSOLUTE_PREFIX)" | sed 's/[ &|]/\\&/g; s/\\ /\\\\ /g')|" \
	-e 's|@VERSION@|$(VERSION)|' -e 's|@STATIC_LIBS@|$(STATIC_LIBS)|' $(3) $(1) > $(2)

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
	$(CARGO) test --locked --no-fail-fast

install: install-library install-command

install-library: $(BUILD)/libsaoi.a
	@$(call put,$(BUILD)/libsaoi.a,lib)
	@$(call put,$(BUILD)/$(SONAME),lib,755)
	@$(call put,include/*,include)
	@ln -sf $(SONAME) "$(ROOT)/lib/libsaoi.so"
	@# A second name, so that a plain -l flag can choose the archive.
	@ln -sf libsaoi.a "$(ROOT)/lib/libsaoi-static.a"

install-command: $(COMMAND)
	@$(if $(COMMAND),$(call put,$(COMMAND),bin,755))

# One run of rustc gives the archive, the shared library, and the crate for the Rust example.
$(BUILD)/libsaoi.a: $(RUST_SOURCES)
	$(CARGO) rustc --locked --package saoi --lib --profile $(PROFILE) \
		--crate-type rlib,staticlib,cdylib -- -C link-arg=-Wl,-soname,$(SONAME)
	@mkdir -p $(@D)
	@cp "$(CARGO_OUT)/libsaoi.so" $(BUILD)/$(SONAME)
	@cp "$(CARGO_OUT)/libsaoi.rlib" $(@D)
	@# Without the standard library's debugging data, a program links much sooner.
	@strip -S -R .llvmbc -o $@ "$(CARGO_OUT)/libsaoi.a" 2>/dev/null || cp "$(CARGO_OUT)/libsaoi.a" $@

$(BUILD)/saoi: $(RUST_SOURCES) $(shell find fortran include -type f)
	$(CARGO) build --locked --package saoi --bin saoi --profile $(PROFILE)
	@mkdir -p $(@D)
	@cp "$(CARGO_OUT)/saoi" $@

compiler:
	@sh make/require.sh $(firstword $(FC))

clean:
	rm -rf build
	@$(MAKE) --no-print-directory -C examples clean

include $(sort $(wildcard make/*.mk))
