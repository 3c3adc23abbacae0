# make test-python       checks and tests the Python package; `make test` includes it
# make test-pyoptsparse  tests it against pyOptSparse, which micromamba takes from conda-forge
# make test-frameworks   tests it with the arrays of JAX and PyTorch, whose CPU builds come from there too
# make bench-python      times a step on 1e6 variables through Python and through C
# make cutest            compares saoi with stored results of SLSQP, L-BFGS-B, Ipopt and Uno, and draws the profile
# make known             judges its verdicts on problems whose answer is known
# make local             counts analyses with local constraints, against stored results of two methods on MMA
# make catalogue         compares designs from catalogues with the best known
# make shapes            times it against Ipopt on large sparse problems
# make topology          compares it with stored results of MMA
#
# Each makes its environment under build/python. ARGS goes to pytest, or to the benchmark: try ARGS=--help.
# TUNING="group.NAME=value ..." gives a benchmark other values for those of src/config/tuning/mod.rs.

PYTHON ?= python3
PYTHON_BUILD := build/python
TOOLS := $(PYTHON_BUILD)/venv
CONDA := $(PYTHON_BUILD)/pyoptsparse
FRAMEWORKS := $(PYTHON_BUILD)/frameworks
BENCH := $(PYTHON_BUILD)/bench

WITHOUT_CONDA := --ignore python/tests/test_pyoptsparse.py --ignore python/tests/test_frameworks.py

TEST_TOOLS += $(PYTHON)
PACKAGE_SOURCES := $(RUST_SOURCES) pyproject.toml python/Cargo.toml $(wildcard python/src/*.rs python/saoi/*.py*)
TYPED := python/saoi examples/python benches/overhead.py benches/figures.py benches/cutest benches/known \
	benches/shapes benches/local benches/catalogue benches/topology make/licences.py

# $(call environment,folder,requirements). Debian's Python needs a further package to make one.
define environment
@sh make/require.sh $(PYTHON)
@$(PYTHON) -c 'import ensurepip' 2>/dev/null || sh make/require.sh python3-venv
$(PYTHON) -m venv $(1)
$(1)/bin/pip install --quiet --disable-pip-version-check --requirement $(2)
endef

# $(call install_wheel,environment,folder of the wheel)
install_wheel = $(1)/bin/python -m pip install --quiet --disable-pip-version-check --force-reinstall --no-deps $(2)/*.whl

# The extension suits any Python, and takes the interpreter's symbols from the process that loads it.
export PYO3_BUILD_EXTENSION_MODULE := 1

.PHONY: test-python check-python tested-package test-pyoptsparse test-frameworks bench-package bench-python cutest known local catalogue shapes topology
test: test-python

$(TOOLS)/ready: python/requirements-test.txt
	$(call environment,$(TOOLS),$<)
	@touch $@

# The tests' package is put together by hand, since maturin would compile the library once more.
TESTED_PACKAGE := $(PYTHON_BUILD)/$(PROFILE)/package
PYTEST := PYTHONPATH="$(CURDIR)/$(TESTED_PACKAGE)" PYTHONDONTWRITEBYTECODE=1
tested-package:
	$(CARGO) build $(CARGO_FLAGS)
	@rm -rf $(TESTED_PACKAGE) && mkdir -p $(TESTED_PACKAGE) && cp -R python/saoi $(TESTED_PACKAGE)
	@cp "$(CARGO_OUT)/$(CARGO_SHARED:lib%=lib_%)" $(TESTED_PACKAGE)/saoi/_saoi.abi3.so

BENCH_WHEEL := $(PYTHON_BUILD)/$(if $(TUNING),tuning-wheel,wheel)
$(BENCH_WHEEL)/built: $(PACKAGE_SOURCES) | $(TOOLS)/ready
	@rm -rf $(@D)
	$(TOOLS)/bin/maturin build --quiet --release $(if $(TUNING),--features saoi/tuning) --compatibility linux --out $(@D)
	@touch $@

check-python: $(TOOLS)/ready
	$(TOOLS)/bin/ruff check --quiet
	$(TOOLS)/bin/ruff format --check --quiet
	$(TOOLS)/bin/mypy $(TYPED)

test-python: check-python tested-package
	@sh make/require.sh mpirun $(firstword $(FC))
	$(PYTEST) $(TOOLS)/bin/python -m pytest --quiet -m "not wheel and not source" $(WITHOUT_CONDA) $(ARGS)

$(CONDA)/ready:
	micromamba create --yes --quiet --override-channels --channel conda-forge \
		--prefix "$(CURDIR)/$(CONDA)" 'pyoptsparse=2.13' pip pytest
	@touch $@

test-pyoptsparse: $(CONDA)/ready tested-package
	$(PYTEST) $(CONDA)/bin/python -m pytest --quiet python/tests/test_pyoptsparse.py $(ARGS)

$(FRAMEWORKS)/ready:
	micromamba create --yes --quiet --override-channels --channel conda-forge \
		--prefix "$(CURDIR)/$(FRAMEWORKS)" 'pytorch=*=cpu_generic*' jax 'jaxlib=*=*cpu*' scipy pytest
	@touch $@

test-frameworks: $(FRAMEWORKS)/ready tested-package
	$(PYTEST) $(FRAMEWORKS)/bin/python -m pytest --quiet python/tests/test_frameworks.py $(ARGS)

# Only the CUTEst problems are wanted of optiprofiler, and they need none of its dependencies.
$(BENCH)/ready: benches/requirements.txt
	$(call environment,$(BENCH),$<)
	$(BENCH)/bin/pip install --quiet --disable-pip-version-check --no-deps --no-compile optiprofiler==2.0.0
	@touch $@

bench-package: $(BENCH_WHEEL)/built $(BENCH)/ready
	$(call install_wheel,$(BENCH),$(BENCH_WHEEL))

bench-python: bench-package
	$(BENCH)/bin/python -B benches/overhead.py $(ARGS)

cutest known local catalogue shapes topology: bench-package
	SAOI_TUNING="$(TUNING)" PYTHONPATH=benches $(BENCH)/bin/python -B -m $@ $(ARGS)
