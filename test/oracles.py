"""Independent checks and sample arms. Nothing here uses the package."""

import math
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).resolve().parents[1]

SPECIAL_ARMS = [
    [1, 0.8, 0.5],
    [1, 0.9, 0.3, 0.1],
    [0.5, 0.4, 0.1, 0.1, 0.05],
    [1, 1, 0.5],
    [0.5, 1, 1],
    [1, 0.6],
    [0.6, 1],
    [1, 1],
    [1, 0.9, 0.8, 0.2],
    [1, 1, 1],
    [1, 1, 1, 1],
    [1, 1, 0.2, 0.1],
    [2, 0.5, 0.5],
    [0.2, 3, 1],
    [1, 0.8, 0.7, 0.1],  # b = c + s, in decimals
    [0.1, 0.3, 0.2],  # a = b + c
    [0.3, 0.1 + 0.2, 0.1],  # a = b
    [1, 0.8, 0.3, 0.1],  # z_G = 0
    [1, 1 + 5e-10, 0.5],  # class III by the tolerance alone
    [1, 0.50001, 0.3, 0.2],  # a narrow band
    [0.05, 0.9999, 0.3, 0.4, 0.25],  # only just reaches its base
]


def random_arms(count, seed, fewest=2, most=9):
    rng = np.random.default_rng(seed)
    arms = []
    for number in range(count):
        size = rng.integers(fewest, most + 1)
        lengths = [
            rng.uniform(0.1, 1, size),
            np.exp(rng.uniform(-3, 0, size)),
            rng.integers(1, 8, size) / 10,
        ][number % 3]
        arms.append((lengths * 10.0 ** rng.integers(-3, 4)).tolist())
    return arms


def tip(lengths, angles):
    directions = np.cumsum(angles, axis=-1)
    return np.stack([np.cos(directions) @ lengths, np.sin(directions) @ lengths], axis=-1)


def apart(first, second):
    """The largest joint difference, on the circle."""
    return np.abs(np.angle(np.exp(1j * (np.asarray(first) - second)))).max(axis=-1)


def split_margin(lengths, radius):
    """Theorem 1: positive exactly where there are two components. In units of the reach."""
    sides = sorted([*lengths, radius], reverse=True)
    return (2 * (sides[1] + sides[2]) - math.fsum(sides)) / sum(lengths)


def component_sign(lengths, angles):
    """The paper's Proposition: the sense of the angle between the 2nd and 3rd longest sides."""
    sides = np.asarray(lengths) * np.exp(1j * np.cumsum(angles))
    sides = np.append(sides, -sides.sum())
    rounded = np.append(lengths, round(abs(sides[-1]) / sum(lengths), 10) * sum(lengths))
    _, second, third, *_ = np.argsort(-rounded, kind='stable')
    return np.sign((sides[second] * sides[third].conj()).imag)


def on_axis(radii):
    return np.column_stack([radii, np.zeros(len(radii))])


def edges(arm):
    return [arm.min_reach, *arm.vital_radii, arm.max_reach]


def sweep(arm, per_band):
    """Ascending radii, dense near each vital radius and edge, and including them."""
    spacing = np.sin(np.linspace(0, np.pi / 2, per_band)) ** 2
    return np.concatenate([p + (q - p) * spacing for p, q in pairwise(edges(arm))])


def shared_data(*parts):
    path = ROOT.parent.joinpath('shared', 'data', *parts)
    if not path.exists():
        pytest.skip(f'the public data set {"/".join(parts)} is not beside this checkout')
    return path
