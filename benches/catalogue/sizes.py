"""The catalogues."""

import numpy as np

from .problems import Array


def steps(first: float, last: float, step: float) -> Array:
    return np.round(np.arange(first, last + step / 2, step), 10)


def stock(random: np.random.Generator, first: float, last: float, ratio: float) -> Array:
    """An uneven catalogue, whose sizes grow by `ratio` on average."""
    rises = np.cumsum(
        np.r_[0, random.uniform(0.3, 1.7, round(np.log(last / first) / np.log(ratio)))]
    )
    return np.asarray(np.round(first * (last / first) ** (rises / rises[-1]), 3))


AREAS_30 = np.array([
    0.1, 0.347, 0.44, 0.539, 0.954, 1.081, 1.174, 1.333, 1.488, 1.764, 2.142, 2.697, 2.8, 3.131,
    3.565, 3.813, 4.805, 5.952, 6.572, 7.192, 8.525, 9.3, 10.85, 13.33, 14.29, 17.17, 19.18, 23.68,
    28.08, 33.7,
])  # fmt: skip
AISC = np.array([
    0.111, 0.141, 0.196, 0.25, 0.307, 0.391, 0.442, 0.563, 0.602, 0.766, 0.785, 0.994, 1, 1.228,
    1.266, 1.457, 1.563, 1.62, 1.8, 1.99, 2.13, 2.38, 2.62, 2.63, 2.88, 2.93, 3.09, 3.13, 3.38,
    3.47, 3.55, 3.63, 3.84, 3.87, 3.88, 4.18, 4.22, 4.49, 4.59, 4.8, 4.97, 5.12, 5.74, 7.22, 7.97,
    8.53, 9.3, 10.85, 11.5, 13.5, 13.9, 14.2, 15.5, 16, 16.9, 18.8, 19.9, 22, 22.9, 24.5, 26.5, 28,
    30, 33.5,
])  # fmt: skip
AISC_42 = np.setdiff1d(AISC[17:], [8.53, 9.3, 10.85, 24.5, 28])
TENTHS = np.r_[steps(0.1, 2.6, 0.1), 2.8, 3, 3.2, 3.4]
