"""The wheel and a git URL, each in a fresh environment outside the checkout; and the examples."""

import os
import re
import runpy
import shutil
import subprocess
import sys
import venv
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from problems import Beam

CHECKOUT = Path(__file__).parents[2]
EXAMPLES = CHECKOUT / "examples/python"
WEIGHT = 0.0624 * Beam().objective


def run(*words, **variables):
    clean = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    done = subprocess.run(words, env=clean | variables, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def install(folder, *words, **variables):
    """Gives the folder of the programs of a new environment with these packages."""
    venv.create(folder)
    python = folder / "bin/python"
    pip = [sys.executable, "-m", "pip", "--disable-pip-version-check", "--python", python]
    run(*pip, "install", "--no-compile", *words, **variables)
    return python.parent


def figure(name, text):
    assert re.search("^(converged|settled): ", text, re.MULTILINE), text
    return float(re.search(rf"^{name} (\S+)", text, re.MULTILINE)[1])


def use(programs):
    assert figure("weight", run(programs / "python", EXAMPLES / "cantilever.py")) == pytest.approx(
        WEIGHT, rel=1e-5
    )
    external = run(programs / "python", EXAMPLES / "external/optimize.py")
    assert figure("weight", external) == pytest.approx(WEIGHT, rel=1e-4)
    assert "deflection" in Path("run/report.html").read_text()

    advice = run(programs / "saoi", "new", "first")
    command = re.search(r"saoi (run first)", advice)[1].split()
    assert "converged" in run(programs / "saoi", *command, XDG_CACHE_HOME=os.path.abspath("cache"))
    run(programs / "saoi", "report", "first")
    misuse = subprocess.run([programs / "saoi", "run", "nowhere"], capture_output=True, check=False)
    assert misuse.returncode == 3


@pytest.fixture(scope="module")
def programs(tmp_path_factory):
    (wheel,) = CHECKOUT.glob("dist/*abi3-manylinux*.whl")
    return install(tmp_path_factory.mktemp("wheel"), wheel)


@pytest.mark.wheel
def test_the_wheel_needs_only_numpy_and_scipy(programs):
    listed = "import importlib.metadata as m; print(*sorted(d.name for d in m.distributions()))"
    assert run(programs / "python", "-c", listed).split() == ["numpy", "saoi", "scipy"]
    assert list(programs.parent.glob("lib/*/site-packages/saoi/py.typed"))
    use(programs)


@pytest.mark.wheel
def test_the_python_of_the_readme_and_the_manual(programs):
    for page in ("README.md", "docs/python.md"):
        blocks = re.findall(r"```python\n(import .*?)```", (CHECKOUT / page).read_text(), re.DOTALL)
        assert blocks
        for block in blocks:
            assert "converged" in run(programs / "python", "-c", block)


@pytest.mark.wheel
def test_the_topology_is_as_stiff_as_by_optimality_criteria(programs):
    script = EXAMPLES / "mbb.py"
    ours = figure("compliance", run(programs / "python", script))
    opacities = [float(cell.get("fill-opacity")) for cell in ElementTree.parse("mbb.svg").getroot()]
    assert np.mean(opacities) == pytest.approx(0.5, abs=0.01)
    assert len(script.read_text().splitlines()) < 100

    analyse, x = runpy.run_path(script)["analyse"], np.full(len(opacities), 0.5)
    for _ in range(60):
        theirs, gradient, excess, volumes = analyse(x)
        low, high, before = 0.0, 1e6, x
        while high - low > 1e-6 * high:
            middle = (low + high) / 2
            x = before * np.sqrt(np.maximum(-gradient, 0) / volumes / middle)
            x = np.clip(x, np.maximum(before - 0.2, 0), np.minimum(before + 0.2, 1))
            low, high = (middle, high) if excess + volumes @ (x - before) > 0 else (low, middle)
    assert ours == pytest.approx(theirs, rel=0.02)


@pytest.mark.wheel
def test_the_bracket_keeps_every_stress_within_its_limit(programs):
    screen = run(programs / "python", EXAMPLES / "bracket.py")
    assert figure("usage", screen) == pytest.approx(1, abs=0.01)
    assert figure("usage", screen) <= 1.001
    assert figure("volume", screen) < 0.5
    assert len(ElementTree.parse("bracket.svg").getroot()) > 1000


@pytest.mark.wheel
def test_the_truss_in_sections_has_the_best_known_weight(programs):
    assert figure("weight", run(programs / "python", EXAMPLES / "sections.py")) == 5490.74


@pytest.mark.wheel
def test_an_external_program_that_always_crashes_is_no_success(programs):
    words = [programs / "python", EXAMPLES / "external/optimize.py", "false"]
    done = subprocess.run(words, capture_output=True, text=True, check=False)
    assert (done.returncode, done.stdout.startswith("failed")) == (1, True)


@pytest.mark.source
def test_a_git_url_builds_without_a_fortran_compiler(tmp_path):
    sources = tmp_path / "sources"
    generated = {".git", "target", "build", "dist"}
    shutil.copytree(
        CHECKOUT, sources, ignore=lambda folder, _: generated if Path(folder) == CHECKOUT else ()
    )
    git = ["git", "-C", sources, "-c", "user.name=test", "-c", "user.email=test@localhost"]
    for step in (["init"], ["add", "."], ["-c", "commit.gpgsign=false", "commit", "-m", "Test"]):
        run(*git, *step)

    # Without optimizing, and with the dependencies that the last install has left.
    programs = install(
        tmp_path / "environment",
        f"git+file://{sources}",
        "openmdao",
        MATURIN_PEP517_ARGS="--profile dev --config profile.dev.opt-level=0",
        CARGO_TARGET_DIR=str(CHECKOUT / "build/installs"),
        CARGO_INCREMENTAL="0",
        FC="false",
    )
    shutil.rmtree(sources)
    use(programs)
    # The optimum is that of Sellar's problem in OpenMDAO's own tests.
    sellar = run(programs / "python", EXAMPLES / "sellar.py")
    assert figure("objective", sellar) == pytest.approx(3.18339, rel=1e-5)
