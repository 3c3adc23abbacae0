"""Problems from the literature."""

from collections.abc import Sequence

import numpy as np

from .problems import Array, Domain, Problem, Values, formulas
from .sizes import AREAS_30, steps
from .structures import Bar, Structure, sizing, truss


def bars10(sway: float = 2) -> Structure:
    nodes = [(720, 360), (720, 0), (360, 360), (360, 0), (0, 360), (0, 0)]
    bars = [(3, 5), (1, 3), (4, 6), (2, 4), (3, 4), (1, 2), (4, 5), (3, 6), (2, 3), (1, 4)]
    return truss(
        nodes,
        [[bar] for bar in bars],
        [5, 6],
        [{2: (0, -100), 4: (0, -100)}],
        1e4,
        0.1,
        25,
        sway=sway,
    )


def bars25(shape: Array | Sequence[float] = (37.5, 37.5, 100, 100, 100)) -> Structure:
    (x, y, z, foot_x, foot_y), corners = shape, [(-1, 1), (1, 1), (1, -1), (-1, -1)]
    nodes = (
        [(-37.5, 0, 200), (37.5, 0, 200)]
        + [(a * x, b * y, z) for a, b in corners]
        + [(a * foot_x, b * foot_y, 0) for a, b in corners]
    )
    groups = [
        [(1, 2)],
        [(1, 4), (2, 3), (1, 5), (2, 6)],
        [(2, 5), (2, 4), (1, 3), (1, 6)],
        [(3, 6), (4, 5)],
        [(3, 4), (5, 6)],
        [(3, 10), (6, 7), (4, 9), (5, 8)],
        [(3, 8), (4, 7), (6, 9), (5, 10)],
        [(3, 7), (4, 8), (5, 9), (6, 10)],
    ]
    cases = [{1: (1, -10, -10), 2: (0, -10, -10), 3: (0.5, 0, 0), 6: (0.6, 0, 0)}]
    return truss(nodes, groups, [7, 8, 9, 10], cases, 1e4, 0.1, 40, sway=0.35)


def bars52() -> Structure:
    groups = []
    for o in (1, 5, 9, 13):
        groups += [
            [(o + i, o + i + 4) for i in range(4)],
            [(o + i + a, o + i + 5 - a) for i in range(3) for a in (0, 1)],
            [(o + i + 4, o + i + 5) for i in range(3)],
        ]
    nodes = [(2000 * i, 3000 * level) for level in range(5) for i in range(4)]
    return truss(
        nodes,
        groups,
        [1, 2, 3, 4],
        [dict.fromkeys(range(17, 21), (1e5, 2e5))],
        2.07e5,
        7.86e-6,
        180,
    )


def storey(o: int) -> list[list[Bar]]:
    """A square tower's columns, face diagonals, ring and plan diagonals above nodes o to o + 3."""
    ring = [(o + i, o + (i + 1) % 4) for i in range(4)]
    return [
        [(a, a + 4) for a, _ in ring],
        [bar for a, b in ring for bar in ((a, b + 4), (b, a + 4))],
        [(a + 4, b + 4) for a, b in ring],
        [(o + 4, o + 6), (o + 5, o + 7)],
    ]


def bars72() -> Structure:
    nodes = [
        (x, y, 60 * level)
        for level in range(5)
        for x, y in ((0, 0), (120, 0), (120, 120), (0, 120))
    ]
    cases = [{17: (5, 5, -5)}, dict.fromkeys(range(17, 21), (0, 0, -5))]
    top = [(node, axis) for node in range(17, 21) for axis in (0, 1)]
    return truss(
        nodes,
        [group for o in (1, 5, 9, 13) for group in storey(o)],
        [1, 2, 3, 4],
        cases,
        1e4,
        0.1,
        25,
        sway=0.25,
        watched=top,
    )


def bars200() -> Problem:
    nodes, groups, ends = [], [], []
    for level in range(5):
        o, y = 14 * level + 1, 1800 - 288 * level
        nodes += [(240 * i, y) for i in range(5)] + [(120 * i, y - 144) for i in range(9)]
        posts = [[(o + row + i, o + 5 + 2 * i) for i in range(5)] for row in (0, 14)]
        braces = [
            (o + row + i + side, o + 6 + 2 * i)
            for row in (0, 14)
            for i in range(4)
            for side in (0, 1)
        ]
        ends += [(o + 5, o + 6), (o + 12, o + 13)]
        groups += [
            [(o + i, o + i + 1) for i in range(4)],
            posts[0],
            [(o + i, o + i + 1) for i in range(6, 12)],
            posts[1],
            braces,
        ]
    nodes += [(240 * i, 360) for i in range(5)] + [(240, 0), (720, 0)]
    groups.insert(3, ends)
    groups += [
        [(i, i + 1) for i in range(71, 75)],
        [(71, 76), (73, 76), (73, 77), (75, 77)],
        [(72, 76), (74, 77)],
    ]
    wind = dict.fromkeys([1, 6, 15, 20, 29, 34, 43, 48, 57, 62, 71], (1, 0))
    weight = dict.fromkeys(
        [14 * level + i for level in range(5) for i in (1, 2, 3, 4, 5, 6, 8, 10, 12, 14)]
        + [71, 72, 73, 74, 75],
        (0, -10),
    )
    return sizing(
        truss(
            nodes,
            groups,
            [76, 77],
            [wind, weight, weight | dict.fromkeys(wind, (1, -10))],
            3e4,
            0.283,
            10,
        ),
        AREAS_30,
    )


def vessel() -> Problem:
    def values(x: Array) -> Values:
        shell, head, r, length = x
        cost = (
            0.6224 * shell * r * length
            + 1.7781 * head * r**2
            + 3.1661 * shell**2 * length
            + 19.84 * shell**2 * r
        )
        return cost, np.array(
            [
                0.0193 * r / shell - 1,
                0.00954 * r / head - 1,
                1 - np.pi * r**2 * (length + 4 * r / 3) / 1296000,
            ]
        )

    thicknesses = steps(0.0625, 6.1875, 0.0625)
    return formulas(values, [thicknesses, thicknesses, (10, 200), (10, 200)])


def cantilever(domains: Sequence[Domain]) -> Problem:
    """A stepped beam: the width and height of each step, from the wall."""

    def values(x: Array) -> Values:
        b, h, arm = x[::2], x[1::2], np.linspace(500, 0, len(x) // 2 + 1)
        tip = 5e4 / 2e7 * np.sum(-np.diff(arm**3) * 4 / (b * h**3))
        return arm[-2] * b @ h, np.r_[
            6 * 5e4 * arm[:-1] / (b * h**2) / 14000, h / b / 20, tip / 2.7
        ] - 1

    return formulas(values, domains)


def reducer() -> Problem:
    def values(x: Array) -> Values:
        b, m, z, l1, l2, d1, d2 = x
        f = (
            0.7854 * b * m**2 * (3.3333 * z**2 + 14.9334 * z - 43.0934)
            - 1.508 * b * (d1**2 + d2**2)
            + 7.4777 * (d1**3 + d2**3)
            + 0.7854 * (l1 * d1**2 + l2 * d2**2)
        )
        return f, np.array(
            [
                27 / (b * m**2 * z),
                397.5 / (b * m**2 * z**2),
                1.93 * l1**3 / (m * z * d1**4),
                1.93 * l2**3 / (m * z * d2**4),
                np.sqrt((745 * l1 / (m * z)) ** 2 + 16.9e6) / (110 * d1**3),
                np.sqrt((745 * l2 / (m * z)) ** 2 + 157.5e6) / (85 * d2**3),
                m * z / 40,
                5 * m / b,
                b / (12 * m),
                (1.5 * d1 + 1.9) / l1,
                (1.1 * d2 + 1.9) / l2,
            ]
        ) - 1

    return formulas(
        values,
        [(2.6, 3.6), (0.7, 0.8), steps(17, 28, 1), (7.3, 8.3), (7.3, 8.3), (2.9, 3.9), (5, 5.5)],
    )
