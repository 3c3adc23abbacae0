"""The examples of a continuation, a shape and a trade-off curve, and the bounds' multipliers."""

import contextlib
import re
import runpy
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

import saoi

EXAMPLES = Path(__file__).parents[2] / "examples/python"


@pytest.fixture
def example(monkeypatch, capsys):
    """Runs an example with further options. Gives its output, and checks that it has drawn."""
    monkeypatch.syspath_prepend(EXAMPLES)
    create = saoi.Optimizer

    def run(name, **options):
        monkeypatch.setattr(saoi, "Optimizer", lambda *a, **own: create(*a, **own | options))
        with contextlib.suppress(SystemExit):
            runpy.run_path(str(EXAMPLES / f"{name}.py"), run_name="__main__")
        assert len(ElementTree.parse(f"{name}.svg").getroot()) > 10
        return capsys.readouterr().out

    return run


def figure(name, text):
    return float(re.search(rf"{name} ([\d.]+)", text)[1])


@pytest.mark.parametrize(("name", "volume"), [("robust", 0.5), ("components", 0.45)])
def test_a_design_is_as_stiff_as_that_of_mma(example, name, volume):
    ours = example(name)
    move = {"robust": 0.2, "components": 0.02}[name]
    theirs = example(name, preset="mma", dml_infinity=move, max_evaluations=150)
    assert name == "components" or ours.startswith(("converged", "settled"))
    assert figure("volume", ours) == pytest.approx(volume, abs=0.005)
    assert figure("compliance", ours) < 1.03 * figure("compliance", theirs)


def test_the_curve_is_that_of_the_closed_form(example):
    table = np.loadtxt(example("tradeoff").splitlines()[1:])
    a = np.array([61.0, 37, 19, 7, 1])
    for limit, weight, slope, gauge, _ in table:
        # A free section is a^(1/4) t, where t^3 = sum(a^(1/4)) / (the deflection that is left).
        for held in range(5):
            free, left = a[: 5 - held] ** 0.25, limit - a[5 - held :].sum() / 8
            t = np.cbrt(free.sum() / left)
            if t * free[-1] >= 2:
                break
        assert weight == pytest.approx(0.0624 * (t * free.sum() + 2 * held), abs=1e-4)
        assert slope == pytest.approx(-0.0624 * t**4 / 3, abs=2e-3)
        assert gauge == pytest.approx(0.0624 * np.sum(1 - a[5 - held :] * t**4 / 16), abs=1e-3)
    assert table[-1, 3] > 0


def test_minimize_gives_the_multipliers_of_the_bounds():
    target = np.array([3.0, -3, 0.5, 1])
    bounds = [(-1, 1), (-1, 1), (-1, 1), (2, 2)]

    def fun(x):
        return np.sum((x - target) ** 2)

    coded = saoi.minimize(fun, [0, 0, 0, 2], jac=lambda x: 2 * (x - target), bounds=bounds)
    assert coded.bound_multipliers == pytest.approx([4, -4, 0, -2])
    differenced = saoi.minimize(fun, [0, 0, 0, 2], bounds=bounds)
    assert differenced.bound_multipliers == pytest.approx([4, -4, 0, np.nan], abs=1e-4, nan_ok=True)
