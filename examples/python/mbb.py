"""The stiffest half MBB beam of a given volume, by SIMP with a density filter. Draws mbb.svg."""

from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage, sparse
from scipy.sparse.linalg import spsolve

import saoi

Array = NDArray[np.float64]
NX, NY, VOLUME, RADIUS, POWER, VOID, POISSON = 60, 20, 0.5, 2.4, 3, 1e-9, 0.3


def element_stiffness() -> Array:
    """Of a unit square in plane stress, by Gauss's rule."""
    law = np.array([[1, POISSON, 0], [POISSON, 1, 0], [0, 0, (1 - POISSON) / 2]]) / (1 - POISSON**2)
    s, t, total = np.array([-1, 1, 1, -1]), np.array([-1, -1, 1, 1]), np.zeros((8, 8))
    for a, b in zip(s / 3**0.5, t / 3**0.5, strict=True):
        dx, dy, strain = s * (1 + t * b) / 2, t * (1 + s * a) / 2, np.zeros((3, 8))
        strain[0, ::2], strain[1, 1::2], strain[2, ::2], strain[2, 1::2] = dx, dy, dy, dx
        total += strain.T @ law @ strain / 4
    return total


ELEMENT = element_stiffness()
NODES = np.arange((NX + 1) * (NY + 1)).reshape(NX + 1, NY + 1)
CORNERS = np.stack([NODES[:-1, :-1], NODES[1:, :-1], NODES[1:, 1:], NODES[:-1, 1:]], axis=-1)
DOFS = (2 * CORNERS[..., np.newaxis] + np.arange(2)).reshape(-1, 8)
FREE = np.setdiff1d(DOFS, [*(2 * NODES[0]), 2 * NODES[-1, 0] + 1])
LOAD = -1.0 * (np.arange(2 * NODES.size) == 2 * NODES[0, -1] + 1)
OFFSETS = np.arange(-int(RADIUS), int(RADIUS) + 1)
CONE = np.maximum(RADIUS - np.hypot(OFFSETS[:, np.newaxis], OFFSETS), 0)


def blur(field: Array) -> Array:
    return np.ravel(ndimage.convolve(field.reshape(NX, NY), CONE, mode="constant"))


WEIGHTS = blur(np.ones(NX * NY))


def compliance_of(density: Array) -> tuple[float, Array]:
    """The compliance of these densities, and its slope in each."""
    entries = np.outer(VOID + (1 - VOID) * density**POWER, ELEMENT).ravel()
    places = (np.repeat(DOFS, 8, axis=1).ravel(), np.tile(DOFS, 8).ravel())
    u = np.zeros(LOAD.size)
    u[FREE] = spsolve(sparse.csc_matrix((entries, places))[FREE][:, FREE], LOAD[FREE])
    energy = np.sum(u[DOFS] @ ELEMENT * u[DOFS], axis=1)
    return float(LOAD @ u), -(1 - VOID) * POWER * density ** (POWER - 1) * energy


def analyse(x: Array) -> tuple[float, Array, float, Array]:
    """The compliance and the excess of volume, each with its gradient."""
    density = blur(x) / WEIGHTS
    compliance, slope = compliance_of(density)
    excess = float(density.mean()) / VOLUME - 1
    return compliance, blur(slope / WEIGHTS), excess, blur(1 / WEIGHTS) / (x.size * VOLUME)


def draw(densities: Array, path: Path) -> None:
    cells = [
        f'<rect x="{i}" y="{NY - 1 - j}" width="1" height="1" fill-opacity="{density:.2f}"/>'
        for (i, j), density in np.ndenumerate(densities.reshape(NX, NY))
    ]
    head = f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {NX} {NY}"'
    style = 'shape-rendering="crispEdges" style="background:white"'
    path.write_text(f"{head} {style}>{''.join(cells)}</svg>\n")


def main() -> None:
    x = np.full(NX * NY, VOLUME)
    optimizer = saoi.Optimizer(x, 0, 1, m=1, tolerance=1e-4)
    request = saoi.VALUES
    while request != saoi.DONE:
        compliance, gradient, excess, volume_gradient = analyse(x)
        request, x = optimizer.update(x, compliance, gradient, excess, volume_gradient)
    print(optimizer.message)
    print(f"compliance {analyse(x)[0]:.4f} after {optimizer.counts.values} analyses; see mbb.svg")
    draw(blur(x) / WEIGHTS, Path("mbb.svg"))
    raise SystemExit(not optimizer.outcome.is_success)


if __name__ == "__main__":
    main()
