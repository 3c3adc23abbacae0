# make test-python       checks and tests the Python package; `make test` includes it
# make test-pyoptsparse  tests it against pyOptSparse, which micromamba takes from conda-forge
# make bench-python      times a step on 1e6 variables through Python and through C
# make cutest            compares saoi with stored results of SLSQP, L-BFGS-B and Ipopt, and draws the profile
# make topology          compares it with stored results of MMA
#
# Each makes its environment under build/python. ARGS goes to pytest, or to the benchmark: try ARGS=--help.

PYTHON ?= python3
PYTHON_BUILD := build/python
TOOLS := $(PYTHON_BUILD)/venv
CONDA := $(PYTHON_BUILD)/pyoptsparse
BENCH := $(PYTHON_BUILD)/bench

TEST_TOOLS += $(PYTHON)
PACKAGE_SOURCES := $(RUST_SOURCES) pyproject.toml python/Cargo.toml \
	$(wildcard python/src/*.rs python/saoi/*.py*) $(shell find fortran include -type f)
TYPED := python/saoi examples/python benches/overhead.py benches/cutest benches/topology

# $(call environment,folder,requirements). Debian's Python needs a further package to make one.
define environment
@sh make/require.sh $(PYTHON)
@$(PYTHON) -c 'import ensurepip' 2>/dev/null || sh make/require.sh python3-venv
$(PYTHON) -m venv $(1)
$(1)/bin/pip install --quiet --disable-pip-version-check --requirement $(2)
endef

# $(call install_wheel,environment,profile)
install_wheel = $(1)/bin/python -m pip install --quiet --disable-pip-version-check \
	--force-reinstall --no-deps $(PYTHON_BUILD)/$(2)/*.whl

.PHONY: test-python check-python test-pyoptsparse bench-python cutest topology
.PRECIOUS: $(PYTHON_BUILD)/%/built
test: test-python

$(TOOLS)/ready: python/requirements-test.txt
	$(call environment,$(TOOLS),$<)
	@touch $@

# The dev profile shares all that it compiles with the Rust tests.
$(PYTHON_BUILD)/%/built: $(PACKAGE_SOURCES) | $(TOOLS)/ready
	@rm -rf $(@D)
	$(TOOLS)/bin/maturin build --quiet --profile $* --compatibility linux --out $(@D)
	@touch $@

$(TOOLS)/installed: $(PYTHON_BUILD)/dev/built $(TOOLS)/ready
	$(call install_wheel,$(TOOLS),dev)
	@touch $@

check-python: $(TOOLS)/ready
	$(TOOLS)/bin/ruff check --quiet
	$(TOOLS)/bin/ruff format --check --quiet
	$(TOOLS)/bin/mypy $(TYPED)

test-python: check-python $(TOOLS)/installed
	@sh make/require.sh git mpirun $(firstword $(FC))
	SAOI_WHEELS=$(PYTHON_BUILD)/dev $(TOOLS)/bin/python -B -m pytest --quiet \
		--ignore python/tests/test_pyoptsparse.py $(ARGS)

$(CONDA)/ready:
	micromamba create --yes --quiet --override-channels --channel conda-forge \
		--prefix "$(CURDIR)/$(CONDA)" 'pyoptsparse=2.13' pip pytest
	@touch $@

test-pyoptsparse: $(CONDA)/ready $(PYTHON_BUILD)/dev/built
	$(call install_wheel,$(CONDA),dev)
	$(CONDA)/bin/python -B -m pytest --quiet python/tests/test_pyoptsparse.py $(ARGS)

# Only the CUTEst problems are wanted of optiprofiler, and they need none of its dependencies.
$(BENCH)/ready: benches/requirements.txt
	$(call environment,$(BENCH),$<)
	$(BENCH)/bin/pip install --quiet --disable-pip-version-check --no-deps --no-compile optiprofiler==2.0.0
	@touch $@

$(BENCH)/installed: $(PYTHON_BUILD)/release/built $(BENCH)/ready
	$(call install_wheel,$(BENCH),release)
	@touch $@

bench-python: $(BENCH)/installed
	$(BENCH)/bin/python -B benches/overhead.py $(ARGS)

cutest topology: $(BENCH)/installed
	PYTHONPATH=benches $(BENCH)/bin/python -B -m $@ $(ARGS)
