"""A beam of sixteen bars that move, stretch and thicken. Draws components.svg.

The bars are moving components (Guo, Zhang and Zhong 2014), projected onto a fixed mesh. Each has
two ends and a radius, so the variables are coordinates and not densities.
"""

from pathlib import Path

import numpy as np
from mbb import NX, NY, Array, compliance_of, draw
from scipy.special import expit, softmax

import saoi

VOLUME, EDGE, UNION = 0.45, 0.3, 4.0
CENTRES = np.array(list(np.ndindex(NX, NY))) + 0.5
LOWER, UPPER = np.array([0, 0, 0, 0, 0.5]), np.array([NX, NY, NX, NY, NY / 4])


def lattice() -> Array:
    """A cross in each of four by two cells."""
    w, h = NX / 4, NY / 2
    ends = [(i, j + k, i + 1, j + 1 - k) for i, j, k in np.ndindex(4, 2, 2)]
    return np.array([[a * w, b * h, c * w, d * h, 1.2] for a, b, c, d in ends]).ravel()


def densities(x: Array) -> tuple[Array, Array]:
    """Those of the elements, and their slopes in each variable."""
    bars = x.reshape(-1, 1, 5)
    first, axis, radius = bars[..., :2], bars[..., 2:4] - bars[..., :2], bars[..., 4:]
    length = np.sum(axis**2, axis=2, keepdims=True) + 1e-12
    along = np.clip(np.sum((CENTRES - first) * axis, axis=2, keepdims=True) / length, 0, 1)
    offset = CENTRES - first - along * axis
    distance = np.sqrt(np.sum(offset**2, axis=2, keepdims=True) + 1e-2)
    # The depth of an element in the design is a smooth maximum of its depths in the bars.
    depths = UNION * (radius - distance)
    density = expit(np.logaddexp.reduce(depths, axis=0) / UNION / EDGE)
    normal = offset / distance
    moves = np.concatenate([(1 - along) * normal, along * normal, np.ones_like(along)], axis=2)
    slopes = moves * softmax(depths, axis=0) * density * (1 - density) / EDGE
    return density.ravel(), slopes.transpose(0, 2, 1).reshape(x.size, -1)


def main() -> None:
    x = lattice()
    lower, upper = (np.tile(bound, x.size // 5) for bound in (LOWER, UPPER))
    optimizer = saoi.Optimizer(x, lower, upper, m=1, max_evaluations=150)
    request = saoi.VALUES
    while request != saoi.DONE:
        density, slopes = densities(x)
        compliance, slope = compliance_of(density)
        excess, volume_gradient = density.mean() / VOLUME - 1, slopes.mean(axis=1) / VOLUME
        request, x = optimizer.update(x, compliance, slopes @ slope, excess, volume_gradient)
    density = densities(x)[0]
    print(optimizer.message)
    print(f"compliance {compliance_of(density)[0]:.4f}, volume {density.mean():.4f}")
    draw(density, Path("components.svg"))


if __name__ == "__main__":
    main()
