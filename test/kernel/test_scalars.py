"""The kernel's own arc tangent, beside the C library's."""

import math
from itertools import product

import numpy as np

from planar_arm_ik.kernel.scalars import atan2


def test_atan2_is_within_three_last_digits_in_any_direction_and_at_any_scale():
    rng = np.random.default_rng(0)
    scales = 10 ** np.hstack([rng.uniform(-1, 1, (2, 15_000)), rng.uniform(-99, 99, (2, 5000))])
    for y, x in (rng.normal(size=scales.shape) * scales).T.tolist():
        assert abs(atan2(y, x) - math.atan2(y, x)) <= 3 * math.ulp(math.atan2(y, x)), (y, x)


def test_atan2_is_exact_on_the_axes_and_diagonals_and_keeps_the_sign_of_zero():
    sizes = 0.0, 5e-324, 1.0, 1e308, math.inf, math.nan
    for y, x in product([*sizes, *(-size for size in sizes)], repeat=2):
        assert repr(atan2(y, x)) == repr(math.atan2(y, x)), (y, x)
