# The tests that are too slow for `make test`, or need more tools. `.ci/run` calls them all.
#
# make test-dist       the release build as users get it: the wheel, the tarball with the million-variable
#                      runs, and the benchmarks' counts against benches/figures.tsv
# make test-installs   cargo install and pip install, from the packaged crate and from a git URL
# make test-browser    the report in Chromium
# make test-benches    the comparisons' own tests, which need NLopt and Ipopt

UNPACKED := $(CURDIR)/$(DIST)/unpacked

.PHONY: test-dist test-wheel test-tarball test-figures test-installs test-browser test-benches

test-dist: dist
	@$(MAKE) --no-print-directory test-wheel test-tarball test-figures

test-wheel: $(TOOLS)/ready
	$(call install_wheel,$(TOOLS),dist)
	$(TOOLS)/bin/python -B -m pytest --quiet -m "not source" $(WITHOUT_CONDA) $(ARGS)

test-tarball:
	@sh make/require.sh $(TEST_TOOLS)
	@rm -rf "$(UNPACKED)" && mkdir -p "$(UNPACKED)"
	tar -xzf dist/$(DIST_NAME).tar.gz -C "$(UNPACKED)" --strip-components=1
	grep -q faer "$(UNPACKED)/share/doc/saoi/THIRD-PARTY-LICENSES.txt"
	SAOI_TEST_PREFIX="$(UNPACKED)" $(CARGO_TEST) --test legacy --test embed -- \
		--include-ignored --skip ten_times large:: released:: they_build every_example

test-figures: $(BENCH)/ready
	$(call install_wheel,$(BENCH),dist)
	PYTHONPATH=benches $(BENCH)/bin/python -B -m cutest --check
	PYTHONPATH=benches $(BENCH)/bin/python -B -m known --check
	PYTHONPATH=benches $(BENCH)/bin/python -B -m topology --check
	PYTHONPATH=benches $(BENCH)/bin/python -B -m topology --check --set drawn
	PYTHONPATH=benches $(BENCH)/bin/python -B -m local --check
	PYTHONPATH=benches $(BENCH)/bin/python -B -m catalogue --check

test-installs: $(TOOLS)/ready tested-package
	@sh make/require.sh git $(firstword $(FC))
	$(CARGO_TEST) --test cli -- --ignored install::
	$(PYTEST) $(TOOLS)/bin/python -m pytest --quiet -m source python/tests/test_install.py

test-browser:
	@sh make/require.sh chromium
	$(CARGO_TEST) --test cli -- --ignored browser

test-benches: peers
	CARGO_TARGET_DIR=build/installs $(CARGO) test --locked --config profile.dev.opt-level=0 --package saoi-bench
