# make dist    writes to dist/ a manylinux wheel and a tarball of the installed tree, whose users need no Rust.
#              Both run with glibc 2.17 or later. The tarball's Fortran module suits the FC that built it.

DIST := build/dist
DIST_NAME := saoi-$(VERSION)-linux-$(shell uname -m)
NOTICES := python/saoi/THIRD-PARTY-LICENSES.txt

# Zig links against the symbols of an old glibc. With the same settings for both, the wheel and the
# tarball share one compilation.
DIST_TARGET := $(shell uname -m)-unknown-linux-gnu
OLD_GLIBC := PATH="$(CURDIR)/$(DIST)/tools/bin:$$PATH" CARGO_TARGET_DIR=$(DIST)/target TARGET_CC="$(CURDIR)/make/zig-cc.sh" \
	CARGO_TARGET_$(shell echo $(DIST_TARGET) | tr a-z- A-Z_)_LINKER="$(CURDIR)/make/zig-cc.sh"

.PHONY: dist

$(DIST)/tools/ready: packaging/requirements.txt
	$(call environment,$(@D),$<)
	@touch $@

dist: $(DIST)/tools/ready
	@rm -rf dist $(DIST)/$(DIST_NAME) && mkdir dist
	$(DIST)/tools/bin/python -B make/licences.py $(DIST_TARGET) > $(NOTICES)
	$(OLD_GLIBC) maturin build --quiet --release --target $(DIST_TARGET) --compatibility manylinux2014 --out dist
	$(OLD_GLIBC) $(MAKE) --no-print-directory install PROFILE=release BUILD=$(DIST)/build RUST_TARGET=$(DIST_TARGET) \
		CARGO_TARGETS="--package saoi --package saoi-python" PREFIX=$(DIST)/$(DIST_NAME) LIBDIR=lib DESTDIR= FC="$(FC)"
	@# pkg-config finds the prefix from its files' own folder, so the tree may be unpacked anywhere.
	@sed -i 's|^prefix=.*|prefix=$${pcfiledir}/../..|' $(DIST)/$(DIST_NAME)/lib/pkgconfig/*.pc
	@mv $(NOTICES) $(DIST)/$(DIST_NAME)/share/doc/saoi
	tar -czf dist/$(DIST_NAME).tar.gz -C $(DIST) --owner=0 --group=0 $(DIST_NAME)
