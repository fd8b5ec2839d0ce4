"""Worked values, and the places where the paper as printed is wrong."""

import numpy as np
import pytest
from oracles import SPECIAL_ARMS, apart, on_axis, random_arms

from planar_arm_ik import Arm, State


@pytest.mark.parametrize('scale', [1, 1e-3, 25.4, 1e3])
@pytest.mark.parametrize(
    ('lengths', 'name', 'reach', 'bands', 'vital'),
    [
        ([1, 0.8, 0.5], 'II', (0, 2.3), [0, 0.3, 0.7, 1.3], [0.3, 0.7, 1.3]),
        ([1, 0.9, 0.3, 0.1], 'II', (0, 2.3), [0, 0.1, 0.5, 1.5], [0.1, 0.5, 1.5]),
        ([0.5, 0.4, 0.1, 0.1, 0.05], 'II', (0, 1.15), [0.35, 0.65], [0.35, 0.65]),
        ([1, 1, 0.5], 'III', (0, 2.5), [0, 0.5, 0.5, 1.5], [0.5, 1.5]),
        ([1, 0.6], 'III', (0.4, 1.6), [0.4, 1.6], []),
        ([1, 0.9, 0.8, 0.2], 'I', (0, 2.9), [0, 0.5], [0.5]),
        ([1, 1, 1], 'I', (0, 3), [0, 1], [1]),
        ([1, 0.8, 0.7, 0.1], 'I', (0, 2.6), [0, 0.4], [0.4]),
        ([2, 0.5, 0.5], 'I', (1, 3), [], []),
    ],
)
def test_worked_values(lengths, name, reach, bands, vital, scale):
    arm = Arm([length * scale for length in reversed(lengths)], 'paper')
    assert arm.path_class.name == name
    assert np.divide([arm.min_reach, arm.max_reach], scale) == pytest.approx(reach)
    assert np.ravel(arm.split_bands) / scale == pytest.approx(bands)
    assert np.divide(arm.vital_radii, scale) == pytest.approx(vital)


@pytest.mark.parametrize(
    ('lengths', 'path'),
    [
        (
            [1, 0.8, 0.5],
            'OUTER_CONNECTED A OUTER_SPLIT C MIDDLE_SPLIT D MIDDLE_CONNECTED E '
            'INNER_CONNECTED G INNER_SPLIT',
        ),
        ([1, 0.9, 0.8, 0.2], 'OUTER_CONNECTED B MIDDLE_CONNECTED E INNER_CONNECTED G INNER_SPLIT'),
        ([1, 1, 0.5], 'OUTER_CONNECTED A OUTER_SPLIT C MIDDLE_SPLIT F INNER_SPLIT'),
        ([1, 0.6], 'A OUTER_SPLIT C MIDDLE_SPLIT F'),
        ([1, 1, 1], 'OUTER_CONNECTED G INNER_SPLIT'),
        ([1, 1, 1, 1], 'OUTER_CONNECTED BE INNER_CONNECTED'),
        ([2, 0.5, 0.5], 'OUTER_CONNECTED B MIDDLE_CONNECTED'),
    ],
)
def test_the_path_of_states(lengths, path):
    arm = Arm(lengths)
    assert ' '.join(stage.state.name for stage in arm.path) == path
    for state, inner, outer in arm.path:
        solution = arm.solve(0, (inner + outer) / 2)
        assert solution.state is state
        assert solution.coincide == ('SPLIT' not in state.name and state.name != 'C')


def test_the_path_covers_the_reach_without_gaps():
    for lengths in SPECIAL_ARMS + random_arms(150, seed=5):
        arm = Arm(lengths, 'paper')
        outers = [stage.outer for stage in arm.path] + [arm.min_reach]
        inners = [arm.max_reach] + [stage.inner for stage in arm.path]
        assert outers == pytest.approx(inners, abs=1e-9 * arm.max_reach)


def test_the_tolerance_decides_the_label_and_not_the_pose():
    arm = Arm([1, 0.8, 0.5])
    solution = arm.solve(1.3 - 1e-9, 0)
    assert solution.state is State.A
    assert arm.forward([solution.a, solution.b])[:, 0] == pytest.approx(1.3 - 1e-9, abs=1e-14)
    assert arm.solve(1.3 - 1e-8, 0).state is State.OUTER_SPLIT


def remaining_reach(arm, radius):
    return np.linalg.norm(arm.joint_positions(arm.solve(radius, 0).a)[1] - [radius, 0])


def test_erratum_min_and_max_depend_on_the_reach():
    maximum, minimum = Arm([1, 0.9, 0.8, 0.2], 'paper'), Arm([1, 1, 0.5], 'paper')
    for z in 0.1, 0.4, 0.8, 1.7, 2.4:
        assert remaining_reach(maximum, z) == pytest.approx(min(1.9, z + 1))
        assert remaining_reach(minimum, z) == pytest.approx(max(0.5, abs(z - 1)))


def test_step_ramps_from_max_at_g_to_min_at_d():
    assert remaining_reach(Arm([1, 0.8, 0.5], 'paper'), 0.4) == pytest.approx(
        0.75 * 1.3 + 0.25 * 0.6
    )


def test_erratum_the_second_sign_of_class_ii_follows_the_radius():
    radii = np.r_[np.linspace(0.31, 0.69, 50), np.linspace(1.31, 2.3, 50)]
    solved = Arm([1, 0.8, 0.5], 'paper').solve_many(on_axis(radii))
    assert np.array_equal(solved.a, solved.b)
    b = Arm([0.5, 0.4, 0.1, 0.1, 0.05], 'paper').solve_many(on_axis(np.linspace(0, 1.15, 20001))).b
    assert apart(b[1:], b[:-1]).max() < 0.1


def test_erratum_class_iii_has_two_branches_inside_f():
    solution = Arm([1, 1, 0.5], 'paper').solve(0.25, 0)
    assert apart(solution.a, solution.b) > 0.5


def test_erratum_class_iii_needs_the_two_longest_links_equal():
    assert [Arm(arm).path_class.name for arm in ([1, 1, 0.5], [1, 0.5, 0.5])] == ['III', 'I']


def test_erratum_the_first_triangle_flips_between_d_and_a():
    arm = Arm([1, 0.8, 0.5], 'paper')
    for radius, sign in (0.5, 1), (0.8, -1), (1.2, -1):
        solution = arm.solve(radius, 0)
        assert solution.b[0] == pytest.approx(sign * solution.a[0])
        assert abs(solution.a[0]) > 0.01


def test_erratum_a_folded_triangle_points_along_its_longer_side():
    assert apart(Arm([1, 0.6], 'paper').solve(0.4, 0).a, [0, np.pi]) < 1e-7
    assert apart(Arm([0.6, 1], 'paper').solve(0.4, 0).a, [np.pi, np.pi]) < 1e-7
    assert apart(Arm([1, 0.8, 0.5], 'paper').solve(0.3, 0).a, [np.pi, np.pi, 0]) < 1e-7
