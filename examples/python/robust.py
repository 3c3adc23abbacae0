"""A beam that stays stiff when it is made too thin, by three projected fields. Draws robust.svg.

The method is that of Wang, Lazarov and Sigmund (2011). As in their loop, the projection sharpens
a little in every step, and the limit on the dilated volume follows the design.
"""

from pathlib import Path

import numpy as np
from mbb import NX, NY, VOLUME, WEIGHTS, Array, blur, compliance_of, draw

import saoi

ERODED, BLUEPRINT, DILATED = 0.7, 0.5, 0.3
SHARPEST, RAMP = 16, 80


def project(filtered: Array, sharpness: float, threshold: float) -> tuple[Array, Array]:
    """The densities, and their slopes in the filtered design."""
    below, above = np.tanh(sharpness * threshold), np.tanh(sharpness * (1 - threshold))
    step = np.tanh(sharpness * (filtered - threshold))
    return (below + step) / (below + above), sharpness * (1 - step**2) / (below + above)


def main() -> None:
    x = np.full(NX * NY, VOLUME)
    optimizer = saoi.Optimizer(x, 0, 1, m=1, tolerance=1e-4)
    request, analyses, limit = saoi.VALUES, 0, VOLUME
    while request != saoi.DONE or analyses <= RAMP:
        filtered, sharpness = blur(x) / WEIGHTS, SHARPEST ** min(analyses / RAMP, 1)
        eroded, blueprint, dilated = (
            project(filtered, sharpness, t) for t in (ERODED, BLUEPRINT, DILATED)
        )
        if analyses <= RAMP:
            limit = VOLUME * dilated[0].mean() / blueprint[0].mean()
            optimizer.problem_changed()
        compliance, slope = compliance_of(eroded[0])
        gradient = blur(slope * eroded[1] / WEIGHTS)
        excess = dilated[0].mean() / limit - 1
        volume_gradient = blur(dilated[1] / WEIGHTS) / (x.size * limit)
        request, x = optimizer.update(x, compliance, gradient, excess, volume_gradient)
        analyses += 1
    eroded, blueprint = (project(blur(x) / WEIGHTS, SHARPEST, t) for t in (ERODED, BLUEPRINT))
    print(optimizer.message)
    print(f"compliance {compliance_of(eroded[0])[0]:.4f} when eroded, after {analyses} analyses")
    print(f"volume {blueprint[0].mean():.4f}; see robust.svg")
    draw(blueprint[0], Path("robust.svg"))
    raise SystemExit(not optimizer.outcome.is_success)


if __name__ == "__main__":
    main()
