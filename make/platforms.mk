# Other compilers and systems. These need Debian and micromamba; `make test` needs neither.
#
# make test-flang      the link kit, the Fortran module and the command with flang
# make test-ifx        the same with Intel's ifx, and programs that mix it with gfortran
# make test-mpi-abi    saoi_mpi.h under the standard ABI of MPI 5, with MPICH
# make test-targets    checks that the library and the command compile for macOS and Windows
# make test-wine       builds for Windows with MinGW, and runs programs under Wine
# make test-platforms  all of these; after `make test` it builds nothing anew for Linux

FLANG ?= flang-22
MINGW := x86_64-w64-mingw32
CHECKED_TARGETS := aarch64-apple-darwin x86_64-pc-windows-msvc

# conda-forge has a compiler, the standard library's sources and its builds for those targets in one version.
CROSS_VERSION := 1.94.0
CROSS_RUST := $(CURDIR)/build/rust-$(CROSS_VERSION)
CROSS_PACKAGES := rust rust-src $(addprefix rust-std-,x86_64-unknown-linux-gnu $(CHECKED_TARGETS))
# Only small problems are solved, so the quickest build is the best. RUSTC_BOOTSTRAP is for building the
# standard library; with it everywhere, all targets share one build of the macros.
CROSS := PATH="$(CROSS_RUST)/bin:$$PATH" CARGO_TARGET_DIR="$(CURDIR)/build/cross" \
	CARGO_PROFILE_DEV_OPT_LEVEL=0 CARGO_INCREMENTAL=0 RUSTC_BOOTSTRAP=1

IFX := $(CURDIR)/build/ifx-2026.2.0
MPICH := $(CURDIR)/build/mpich-5.0.2

# $(call fetch,folder,packages and flags)
define fetch
@command -v micromamba >/dev/null || { echo "saoi needs micromamba, which is not installed, to fetch $(notdir $(1))" >&2; exit 1; }
micromamba create --yes --quiet --override-channels --channel conda-forge --prefix "$(1)" $(2)
endef

.PHONY: test-platforms test-flang test-ifx test-mpi-abi test-targets test-wine platform-tools

# Side by side, since each has long stretches on one core. The tools come first, as installers take a lock.
test-platforms: platform-tools
	$(MAKE) test-wine & wine=$$!; $(MAKE) test-flang test-ifx test-mpi-abi test-targets; rest=$$?; wait $$wine && exit $$rest

platform-tools: build/rust-$(CROSS_VERSION)/bin/cargo
	@sh make/require.sh $(FLANG) $(MINGW)-gfortran wine pkg-config

test-flang:
	@sh make/require.sh $(FLANG) pkg-config
	sh tests/platforms/compiler.sh $(FLANG) -fdefault-integer-8
	SAOI_TEST_FC=$(FLANG) $(CARGO_TEST) --test cli old_folders

test-ifx: build/$(notdir $(IFX))/ready
	@sh make/require.sh gfortran pkg-config
	PATH="$(IFX)/bin:$$PATH" sh tests/platforms/ifx.sh "$(IFX)/lib"
	SAOI_TEST_FC="$(IFX)/bin/ifx" $(CARGO_TEST) --test cli -- old_folders hidden_symbols comments_of_c

test-mpi-abi: build/$(notdir $(MPICH))/ready
	@sh make/require.sh pkg-config
	PATH="$(MPICH)/bin:$$PATH" sh tests/platforms/mpi_abi.sh "$(MPICH)/lib"

# Nothing is linked, so the build script is passed over, and with it the need for a C compiler.
test-targets: build/rust-$(CROSS_VERSION)/bin/cargo
	$(CROSS) SAOI_SOURCES=unchecked RUSTFLAGS="-D warnings" cargo check --locked --package saoi $(foreach target,$(CHECKED_TARGETS), \
		--target $(target) --config "target.$(target).saoi_float_environment.rustc-link-lib=[]")

test-wine: build/rust-$(CROSS_VERSION)/bin/cargo
	@sh make/require.sh $(MINGW)-gfortran wine pkg-config
	$(CROSS) sh tests/platforms/wine.sh $(MINGW)

build/rust-$(CROSS_VERSION)/bin/cargo:
	$(call fetch,$(CROSS_RUST),--no-deps $(CROSS_PACKAGES:%=%=$(CROSS_VERSION)))

# Without its dependencies and its settings, ifx links with the system's GCC, as it does on a cluster.
build/ifx-%/ready:
	$(call fetch,$(IFX),--no-deps $(addsuffix =$*,ifx_impl_linux-64 intel-fortran-rt intel-cmplr-lib-rt))
	@rm "$(IFX)/bin/ifx.cfg" && touch $@

build/mpich-%/ready:
	$(call fetch,$(MPICH),mpich=$*)
	@touch $@
