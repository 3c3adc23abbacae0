"""The weight of a cantilever against its deflection, by warm solves. Draws tradeoff.svg.

One optimizer serves the whole curve. Each limit's multiplier is the slope of the curve there, and
that of the least gauge says what a thinner sheet would save.
"""

from pathlib import Path

import numpy as np
from numpy.typing import NDArray

import saoi

Array = NDArray[np.float64]
A, DENSITY, GAUGE = np.array([61.0, 37, 19, 7, 1]), 0.0624, 2.0


def values(x: Array) -> tuple[float, Array]:
    return DENSITY * x.sum(), np.array([np.sum(A / x**3)])


def gradients(x: Array) -> tuple[Array, Array]:
    return np.full(x.size, DENSITY), -3 * A / x**4


def draw(curve: Array, path: Path) -> None:
    (left, low), (right, high) = curve.min(axis=0), curve.max(axis=0)
    places = (curve - [left, high]) / [right - left, low - high] * [320, 160] + [60, 20]
    line = " ".join(f"{x:.1f},{y:.1f}" for x, y in places)
    dots = "".join(f'<circle cx="{x:.1f}" cy="{y:.1f}" r="3"/>' for x, y in places)
    labels = [(25, 25, f"{high:.2f}"), (25, 105, "weight"), (25, 185, f"{low:.2f}")]
    labels += [(60, 208, f"{left:g}"), (220, 208, "deflection"), (380, 208, f"{right:g}")]
    words = "".join(f'<text x="{x}" y="{y}">{text}</text>' for x, y, text in labels)
    path.write_text(
        '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 400 220" font-size="12"'
        ' font-family="sans-serif" text-anchor="middle">'
        '<rect width="400" height="220" fill="white"/>'
        '<path d="M50 10V190H390" fill="none" stroke="gray"/>'
        f'<polyline points="{line}" fill="none" stroke="black"/>{dots}{words}</svg>\n'
    )


def main() -> None:
    optimizer, curve = saoi.Optimizer(np.full(5, 5.0), GAUGE, 10, m=1), []
    print("limit  weight   slope  gauge  analyses")
    for limit in np.linspace(0.5, 3, 11):
        spent = optimizer.counts.values
        optimizer.set_constraint_bounds(None, limit)
        optimizer.solve(values, gradients)
        best = optimizer.solution
        if best is None or not optimizer.outcome.is_success:
            raise SystemExit(optimizer.message)
        slope, gauge = -best.multipliers[0], abs(best.bound_multipliers.sum())
        spent = optimizer.counts.values - spent
        print(f"{limit:5.2f} {best.objective:7.4f} {slope:7.4f} {gauge:6.4f} {spent:9}")
        curve.append((limit, best.objective))
    draw(np.array(curve), Path("tradeoff.svg"))


if __name__ == "__main__":
    main()
