# Other compilers and systems. These need Debian and micromamba; `make test` needs neither.
#
# make test-flang      the link kit, the Fortran module and the command with flang
# make test-targets    checks that the library and the command compile for macOS and Windows
# make test-wine       builds for Windows with MinGW, and runs programs under Wine
# make test-platforms  all three

FLANG ?= flang-22
MINGW := x86_64-w64-mingw32
CHECKED_TARGETS := aarch64-apple-darwin x86_64-pc-windows-msvc

# conda-forge has a compiler, the standard library's sources and its builds for those targets in one version.
CROSS_VERSION := 1.94.0
CROSS_RUST := $(CURDIR)/build/rust-$(CROSS_VERSION)
CROSS_PACKAGES := rust rust-src $(addprefix rust-std-,x86_64-unknown-linux-gnu $(CHECKED_TARGETS))
CROSS := PATH="$(CROSS_RUST)/bin:$$PATH" CARGO_TARGET_DIR="$(CURDIR)/build/cross"

.PHONY: test-platforms test-flang test-targets test-wine

test-platforms: test-flang test-targets test-wine

test-flang:
	@sh make/require.sh $(FLANG) pkg-config
	sh tests/platforms/flang.sh $(FLANG)
	SAOI_TEST_FC=$(FLANG) $(CARGO) test --locked --test cli old_folders

# Nothing is linked, so the build script is passed over, and with it the need for a C compiler.
test-targets: build/rust-$(CROSS_VERSION)/bin/cargo
	for target in $(CHECKED_TARGETS); do \
		$(CROSS) RUSTFLAGS="-D warnings" cargo check --locked --package saoi --target $$target \
			--config "target.$$target.saoi_float_environment.rustc-link-lib=[]" || exit; \
	done

test-wine: build/rust-$(CROSS_VERSION)/bin/cargo
	@sh make/require.sh $(MINGW)-gfortran wine pkg-config
	$(CROSS) sh tests/platforms/wine.sh $(MINGW)

build/rust-$(CROSS_VERSION)/bin/cargo:
	micromamba create --yes --quiet --no-deps --channel conda-forge --prefix "$(CROSS_RUST)" \
		$(CROSS_PACKAGES:%=%=$(CROSS_VERSION))
