"""Planning and drawing for linkages, lifts and rails, judged by the whole URDF's kinematics."""

import numpy as np
import pytest
from linkages import Case
from motions import assert_within_limits, furthest, on_cubics

from planar_arm_ik import draw, follow, plan_from

NAMES = [
    'palletiser with a pen',
    'palletiser on a lift',
    'belt to the wrist',
    'rail',
    'SCARA on a rail',
    'dobot_mg400',
]


def tips_of(case, motion):
    assert_within_limits(case.robot, motion)
    return case.frames(on_cubics(motion, 3))[:, :3, 3]


@pytest.mark.slow
@pytest.mark.parametrize('name', NAMES)
def test_any_goal_is_reached_and_the_tips_own_trail_is_followed(name):
    case = Case(name)
    for start, other in case.poses(4).reshape(2, 2, -1):
        trail = case.frames(np.linspace(start, (start + other) / 2, 30))[:, :3, 3]
        for route in 'tip', 'joint':
            motion = plan_from(case.robot, start, trail[-1], route=route)
            assert tips_of(case, motion)[-1] == pytest.approx(trail[-1], abs=case.error + 1e-8)
        tips = tips_of(case, follow(case.robot, trail, tolerance=0.001, start_pose=start))
        assert max(furthest(tips, trail), furthest(trail, tips)) <= 0.001 + case.error


@pytest.mark.slow
@pytest.mark.parametrize('name', NAMES)
def test_a_square_is_drawn_on_a_level_table(name):
    case, square = Case(name), np.array([(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)])
    middle = (case.robot.lower_limits + case.robot.upper_limits) / 2
    origin = case.frames(middle[None])[0, :3, 3] - (0.03, 0.01, 0)
    drawing = draw(case.robot, [square], origin, 0.02, tolerance=1e-4, start_pose=middle)
    poses = drawing.trajectory.at(np.linspace(*drawing.pen_down[0], 500))[0]
    ink, wanted = case.frames(poses)[:, :3, 3], origin + 0.02 * np.c_[square, np.zeros(5)]
    assert max(furthest(ink, wanted), furthest(wanted, ink)) <= 1e-4 + case.error
    assert tips_of(case, drawing.trajectory)[-1, 2] == pytest.approx(origin[2] + 0.005, abs=1e-5)


def test_an_arm_on_a_rail_rides_along_a_line_that_is_longer_than_its_reach():
    case = Case('flat arm on a rail')
    ends = np.array([(0.1, -0.3, 0.1), (0.46, 0.18, 0.1)])
    motion = follow(case.robot, ends, tip_speed=0.05)
    assert furthest(tips_of(case, motion), ends) < 1e-4
    assert motion.duration == pytest.approx(0.6 / 0.05, rel=0.02)
