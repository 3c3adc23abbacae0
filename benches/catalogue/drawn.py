"""Families of trusses and frames, whose loads and catalogues are drawn at random."""

import numpy as np

from .problems import Array, Problem
from .sizes import stock
from .structures import Structure, shaping, sizing, truss


def stressed_sway(s: Structure, catalogue: Array) -> float:
    """The largest displacement, of those that s limits, when it is about fully stressed."""
    x, is_sway = np.full(len(s.weights), catalogue[-1] / 2), s.k[s.columns] == 0
    for _ in range(6):
        strains, need = s.solve(x, s.loads), np.zeros(len(x))
        np.maximum.at(
            need,
            s.owner[s.columns][~is_sway],
            np.asarray(s.matrix(x) @ strains).max(1)[s.rows][~is_sway],
        )
        x = np.clip(x * need**0.6, catalogue[0], catalogue[-1])
    return float(abs(strains[s.k == 0]).max())


def grid(
    seed: int, bays: int, tiers: int, ratio: float, stiffness: float, is_bridge: bool = False
) -> Problem:
    """A cross-braced plane truss with a size for each bar.

    It may sway 1 / stiffness as far as a fully stressed one. Units: kN and cm.
    """

    def at(i: int, j: int) -> int:
        return i * (tiers + 1) + j + 1

    random = np.random.default_rng(seed)
    nodes = np.array(
        [(200.0 * i, 200.0 * j) for i in range(bays + 1) for j in range(tiers + 1)]
    ) + random.uniform(-30, 30, (at(bays, tiers), 2))
    held = [at(0, 0), at(bays, 0)] if is_bridge else [at(0, j) for j in range(tiers + 1)]
    bars = [
        (at(i, j), at(i + a, j + b))
        for i in range(bays + 1)
        for j in range(tiers + 1)
        for a, b in ((1, 0), (0, 1), (1, 1), (1, -1))
        if i + a <= bays and 0 <= j + b <= tiers
    ]
    loose, catalogue = np.setdiff1d(np.arange(len(nodes)) + 1, held), stock(random, 2, 200, ratio)
    force = 800 * tiers / bays / len(loose) * (4 if is_bridge else 1.5)
    cases = [
        {node: force * random.normal((side, -1), 0.8) for node in loose}
        for side in (0.7, -0.7, 0)[: 2 + (len(bars) < 120)]
    ]
    watched = [
        (at(i, 0), 1)
        for i in ((bays // 3, bays // 2, 2 * bays // 3) if is_bridge else (bays // 2, bays))
    ]
    groups = [[bar] for bar in bars if not set(bar) <= set(held)]

    def build(sway: float) -> Structure:
        return truss(nodes, groups, held, cases, 21000, 7.85e-3, 16, 2.0, sway, watched)

    return sizing(build(stressed_sway(build(1), catalogue) / stiffness), catalogue)


def frame(seed: int, bays: int, storeys: int, ratio: float, drift: float) -> Problem:
    """A plane moment frame with an area A for each member.

    Its inertia is 4 A^2, and its depth 5 A^0.5. Units: kN and cm.
    """
    random, free = np.random.default_rng(seed), 3 * (bays + 1) * storeys
    widths, heights = random.uniform(450, 750, bays), random.uniform(320, 420, storeys)

    def unit(i: int, level: int, axis: int) -> Array:
        return np.array(np.arange(free) == 3 * ((level - 1) * (bays + 1) + i) + axis, float)

    members = [((i, j), (i, j + 1), heights[j], 1) for j in range(storeys) for i in range(bays + 1)]
    members += [
        ((i, j + 1), (i + 1, j + 1), widths[i], 0) for j in range(storeys) for i in range(bays)
    ]
    weight = sum(
        -random.uniform(80, 200) * unit(i, j + 1, 1) + random.normal(0, 3000) * unit(i, j + 1, 2)
        for i in range(bays + 1)
        for j in range(storeys)
    )
    wind = [
        sum(sign * bays * random.uniform(6, 14) * unit(i, j + 1, 0) for j in range(storeys))
        for sign, i in ((1, 0), (-1, bays))
    ]
    s = Structure(
        7.85e-3 * np.array([member[2] for member in members]),
        np.array([weight + w for w in wind]).T,
    )
    for i, (a, b, length, axis) in enumerate(members):
        chord = (unit(*b, 1 - axis) - unit(*a, 1 - axis)) * (1 - 2 * axis) / length
        stretch = s.mode(unit(*b, axis) - unit(*a, axis), 21000 / length, 1, i)
        even = s.mode(unit(*b, 2) - unit(*a, 2), 4 * 21000 / length, 2, i)
        odd = s.mode(unit(*b, 2) + unit(*a, 2) - 2 * chord, 12 * 21000 / length, 2, i)
        stress = 21000 / length / 16
        for end, side in ((1, 1), (1, -1), (-1, 1), (-1, -1)):
            s.row(
                (stretch, -stress, 0),
                (even, 2.5 * stress * side * end, 0.5),
                (odd, 7.5 * stress * side, 0.5),
            )
    for j in range(storeys):
        s.limit(unit(0, j + 1, 0) - unit(0, j, 0), heights[j] / drift)
    return sizing(s.finish(), stock(random, 15, 500, ratio))


def roof(seed: int, bays: int, ratio: float) -> Problem:
    """A truss with a size for each bar, whose upper nodes may rise and fall."""
    random, top = np.random.default_rng(seed), bays + 2
    bars = (
        [(i, i + 1) for i in range(1, bays + 1)]
        + [(top + i, top + i + 1) for i in range(bays - 1)]
        + [(i + 1 + a, top + i) for i in range(bays) for a in (0, 1)]
    )
    cases = [{i: (0, -random.uniform(20, 120)) for i in range(2, bays + 1)} for _ in range(2)]

    def build(heights: Array) -> Structure:
        nodes = [(300 * i, 0) for i in range(bays + 1)] + [
            (300 * i + 150, h) for i, h in enumerate(heights)
        ]
        return truss(
            nodes,
            [[bar] for bar in bars],
            [1, bays + 1],
            cases,
            21000,
            7.85e-3,
            16,
            2.0,
            0.25 * bays,
            [(bays // 2 + 1, 1)],
        )

    return shaping(build, stock(random, 2, 100, ratio), [(50, 700)] * bays, [250] * bays)
