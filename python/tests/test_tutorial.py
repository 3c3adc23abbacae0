"""The tutorial's code and commands, against the closed form of its truss."""

import re
import runpy
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

CHECKOUT = Path(__file__).parents[2]
FORTRAN = CHECKOUT / "examples/threebar"
PYTHON = CHECKOUT / "examples/python/threebar.py"
AREAS = 1000 * np.array([(1 + 3**-0.5) / 2, 6**-0.5])
MASS = 7.85 * (2**0.5 + 6**0.5 / 2)


def blocks(language):
    page = (CHECKOUT / "docs/tutorial.md").read_text(encoding="utf-8")
    found = re.findall(rf"^```{language}\n(.*?)^```", page, re.DOTALL | re.MULTILINE)
    assert found
    return found


def unindented(text):
    return "\n".join(line.strip() for line in text.splitlines())


def assert_is_the_optimum(screen):
    mass, areas = (re.search(rf"{label} +:(.*)", screen)[1] for label in ("f, viol", "x1, ..."))
    assert float(mass.split()[0]) == pytest.approx(MASS, rel=1e-5)
    assert [float(area) for area in areas.split()] == pytest.approx(AREAS, rel=5e-3)
    assert re.search("Verdict +: +converged", screen)


def test_the_page_quotes_the_examples():
    fortran = "".join(unindented(path.read_text()) for path in FORTRAN.glob("*.f90"))
    for block in blocks("fortran"):
        assert unindented(block) in fortran
    for block in blocks("python"):
        assert block in PYTHON.read_text()
    assert (FORTRAN / "names.txt").read_text() in blocks("text")
    assert_is_the_optimum("".join(blocks("text")))


def test_its_commands_reach_the_closed_form(monkeypatch, tmp_path):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    for line in "".join(blocks("sh")).splitlines():
        program, *words = shlex.split(line)
        start = [sys.executable, "-m", "saoi"] if program == "saoi" else [program]
        done = subprocess.run([*start, *words], capture_output=True, text=True, check=False)
        assert done.returncode == 0, line + done.stdout + done.stderr
        if words[0] == "new":
            for path in [*FORTRAN.glob("*.f90"), FORTRAN / "names.txt"]:
                shutil.copy(path, "threebar")
        if words[0] == "run":
            assert_is_the_optimum(done.stdout)
    assert "left stress" in Path("threebar/report.html").read_text(encoding="utf-8")

    # The check itself lets errors pass in derivatives as small as these.
    rows = Path("threebar/CheckGradients.out").read_text().splitlines()[-8:]
    coded, differences = np.array([row.split()[-4:-2] for row in rows], dtype=float).T
    assert coded == pytest.approx(differences, rel=1e-4)


def test_its_python_reaches_the_closed_form():
    result = runpy.run_path(PYTHON)["result"]
    assert result.verdict == "converged"
    assert result.fun == pytest.approx(MASS, rel=1e-5)
    assert result.x == pytest.approx(AREAS, rel=5e-3)
    # The mass is inversely proportional to the allowed stress.
    assert result.multipliers == pytest.approx([MASS, 0, 0], abs=0.02)
    assert "left stress" in Path("run/report.html").read_text(encoding="utf-8")
