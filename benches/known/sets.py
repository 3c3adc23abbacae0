"""The groups of each set, and how a group draws its problems."""

import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from .guises import (
    Guise,
    constant,
    contradiction,
    differences,
    far_start,
    fixed_at_limit,
    from_zero,
    identity,
    one_unit,
    origins,
    repeated,
    small_start,
    unbounded,
    units,
    warm_start,
)
from .kinked import CORNERS, RIDGES
from .model import Family
from .smooth import CONVEX, CURVED, fit
from .statement import Statement
from .symmetric import SYMMETRIC


@dataclass(frozen=True)
class Group:
    """The guises apply in their order. A costly group makes one run for each `thinning` asked."""

    name: str
    families: Mapping[str, Family]
    guises: Sequence[Guise] = ()
    conditions: Sequence[float] = (1,)
    sizes: Sequence[int] = (2, 3, 5, 8, 13)
    thinning: int = 1

    def draw(self, seed: int, number: int) -> tuple[str, Statement]:
        """A problem and its label. It depends on the group's name, and on no other problem."""
        random: Generator = np.random.default_rng([zlib.crc32(self.name.encode()), seed, number])
        family = list(self.families)[number % len(self.families)]
        n, condition = int(random.choice(self.sizes)), random.choice(self.conditions)
        statement = Statement(self.families[family](random, n, condition))
        for guise in self.guises:
            guise(statement, random)
        return f"{self.name} {number} ({family}, n = {statement.n})", statement


@dataclass(frozen=True)
class Set:
    """`count` is the usual number of runs in a group."""

    count: int
    groups: Sequence[Group]


def _without(families: Mapping[str, Family], unwanted: str) -> dict[str, Family]:
    return {name: family for name, family in families.items() if name != unwanted}


MILD, MODERATE, STIFF = (10, 100), (10, 1e3), (1e2, 1e4, 1e6)
SMOOTH = CONVEX | CURVED

KNOWN = [
    Group("plain", CONVEX, [], MILD),
    Group("units", CONVEX, [units], MILD),
    Group("origins", CONVEX, [units, origins], MILD),
    Group("no-bounds", CONVEX, [unbounded, units, origins], MILD),
    Group("small-starts", CONVEX, [one_unit, small_start], MILD),
    Group("warm-starts", CONVEX, [warm_start, units, origins], STIFF),
    Group("valleys", CONVEX, [origins], (1e4, 1e6, 1e8)),
    Group("constants", CONVEX, [constant], STIFF),
    Group("fits", {"fit": fit}, [from_zero, units]),
    Group("fixed", CONVEX, [fixed_at_limit], MILD),
    Group("redundant", CONVEX, [repeated, identity], MILD),
    Group("infeasible", CONVEX, [contradiction, one_unit], MILD),
    Group("differences", CONVEX, [units, origins, differences], MILD),
    Group("saddles", SYMMETRIC, [one_unit]),
    Group("kinks", RIDGES),
]

MIXTURES = [
    Group("curved", CURVED, [units, origins], (10, 1e3, 1e5)),
    Group(
        "warm-far-constant", SMOOTH, [unbounded, warm_start, units, origins, constant], (10, 1e4)
    ),
    Group("redundant-origins", SMOOTH, [repeated, identity, units, origins], MILD),
    Group("infeasible-no-bounds", CONVEX, [contradiction, unbounded, units, origins], MILD),
    Group("fixed-differences", SMOOTH, [fixed_at_limit, one_unit, differences], MODERATE),
    Group("small-starts-constant", CONVEX, [units, small_start, constant], MODERATE),
    Group("no-bounds-differences", CONVEX, [unbounded, units, origins, differences], MODERATE),
    # From so far away the banana may rightly end at another minimum.
    Group("far-starts", _without(SMOOTH, "banana"), [unbounded, far_start, units], MODERATE),
    Group("saddles-origins", SYMMETRIC, [units, origins]),
    Group("saddles-differences", SYMMETRIC, [differences]),
    Group("kinks-origins", RIDGES, [units, origins]),
    Group("corners", CORNERS),
    Group("kinks-differences", RIDGES | CORNERS, [differences]),
    Group("large", _without(SMOOTH, "linear"), [units, origins], MODERATE, (40, 120), thinning=3),
]

SETS = {"known": Set(90, KNOWN), "mixtures": Set(45, MIXTURES)}
