"""The paper's Proposition, as seeded properties of every posture."""

import numpy as np
import pytest
from oracles import (
    SPECIAL_ARMS,
    apart,
    component_sign,
    edges,
    on_axis,
    random_arms,
    split_margin,
    sweep,
    tip,
)

from planar_arm_ik import Arm
from planar_arm_ik.ideal.postures.reach import ReachPosture, between


@pytest.fixture(scope='module', params=['paper', 'smooth'])
def arms(request):
    samples = SPECIAL_ARMS + random_arms(90, seed=1)
    return [Arm(lengths, request.param, mirrored=i % 4 == 3) for i, lengths in enumerate(samples)]


def targets(arm, per_band=15):
    near = [z * (1 + e) for z in edges(arm) for e in (-1e-7, -1e-11, -2e-16, 2e-16, 1e-11, 1e-7)]
    radii = np.clip([*sweep(arm, per_band), *near, *arm.lengths], arm.min_reach, arm.max_reach)
    bearings = np.random.default_rng(2).uniform(-np.pi, np.pi, len(radii))
    return radii, radii[:, None] * np.column_stack([np.cos(bearings), np.sin(bearings)])


def resolution(arm):
    """A radius is known to a rounding error, and angles move as its root over a band's width."""
    return np.sqrt(1e-13 * arm.max_reach / np.diff(edges(arm)).min())


@pytest.mark.slow
def test_the_samples_cover_every_class(arms):
    assert {arm.path_class.name for arm in arms} == {'I', 'II', 'III'}


def test_both_branches_put_the_tip_on_the_target(arms):
    for arm in arms:
        points = targets(arm)[1]
        solved = arm.solve_many(points)
        for angles in solved.a, solved.b:
            assert np.abs(tip(arm.lengths, angles) - points).max() <= 1e-12 * arm.max_reach, arm
            assert np.abs(angles).max() <= np.pi


def test_one_target_and_many_agree(arms):
    for arm in arms:
        points = targets(arm, 6)[1]
        many = arm.solve_many(points)
        for row, point in enumerate(points):
            one = arm.solve(*point)
            assert apart([one.a, one.b], [many.a[row], many.b[row]]).max() < 1e-12, arm
            assert (one.coincide, one.state) == (many.coincide[row], many.states[row])


@pytest.mark.slow
def test_branches_coincide_exactly_where_theorem_1_gives_one_component(arms):
    for arm in arms:
        radii, points = targets(arm)
        solved = arm.solve_many(points)
        for radius, a, b, coincide in zip(radii, solved.a, solved.b, solved.coincide, strict=True):
            margin = split_margin(arm.lengths, radius)
            if margin > 3e-9:
                assert not coincide, (arm, radius)
                assert component_sign(arm.lengths, a) == -component_sign(arm.lengths, b) != 0
                assert (arm.component(a), arm.component(b)) == ('a', 'b')
            elif margin < -3e-9 or radius in arm.vital_radii:
                assert coincide, (arm, radius)
                assert np.array_equal(a, b)
                assert arm.component(a) is None


@pytest.mark.slow
@pytest.mark.parametrize('branch', 'ab')
def test_every_large_step_vanishes_under_bisection(arms, branch):
    for arm in arms:

        def angles(radii, arm=arm):
            return getattr(arm.solve_many(on_axis(radii)), branch)

        radii = np.linspace(max(arm.min_reach, 1e-13 * arm.max_reach), arm.max_reach, 120)
        low, high = radii[:-1], radii[1:]
        for _ in range(50):
            middle = (low + high) / 2
            at = angles(middle)
            left = apart(angles(low), at) > apart(at, angles(high))
            low, high = np.where(left, low, middle), np.where(left, middle, high)
        assert apart(angles(low), angles(high)).max() < resolution(arm), arm


def test_the_arm_is_collinear_at_each_vital_radius(arms):
    for arm in arms:
        for radius in arm.vital_radii:
            assert np.abs(np.sin(np.cumsum(arm.solve(radius, 0).a))).max() < resolution(arm), arm


def test_the_base_is_the_limit_along_bearing_zero(arms):
    for arm in arms:
        if arm.min_reach == 0:
            for x, y in (0, 0), (-0.0, -0.0):
                assert apart(arm.solve(x, y).a, arm.solve(1e-13 * arm.max_reach, 0).a) < 1e-5, arm


@pytest.mark.slow
def test_a_branch_names_one_component_whatever_the_posture():
    for lengths in SPECIAL_ARMS + random_arms(45, seed=3):
        paper, smooth = Arm(lengths, 'paper'), Arm(lengths, 'smooth')
        for inner, outer in paper.split_bands:
            assert paper.component(smooth.solve(0.3 * inner + 0.7 * outer, 0).a) == 'a', lengths


@pytest.mark.slow
@pytest.mark.parametrize('posture', ['paper', 'smooth'])
@pytest.mark.parametrize('longest', [[], [700, 650], [600, 650, 620]])
def test_a_thousand_links_are_still_exact(posture, longest):
    lengths = [*np.random.default_rng(4).uniform(0.1, 1, 1000 - len(longest)), *longest]
    arm = Arm(lengths, posture)
    points = targets(arm)[1][:100]
    solved = arm.solve_many(points)
    assert np.abs(tip(lengths, [solved.a, solved.b]) - points).max() <= 1e-12 * arm.max_reach


def test_another_posture_plugs_in():
    def halfway(classification):
        return ReachPosture(classification.links, [between(lambda x, ops: 0.5)] * 3)

    arm = Arm([1] * 5, posture=halfway)
    angles = arm.solve(3, 0).a
    assert tip(arm.lengths, angles) == pytest.approx([3, 0], abs=1e-12)
    remaining = np.linalg.norm(arm.joint_positions(angles)[1] - [3, 0])
    assert remaining == pytest.approx((2 + 4) / 2)
