"""A servo on a measured arm, with a clock that the test turns."""

import logging
import math

import numpy as np
import pytest
from driven_arms import arm

from planar_arm_ik import Circle, Scene
from planar_arm_ik.control.servo.session import Command, ServoSession
from planar_arm_ik.control.status import Status
from planar_arm_ik.kinematics.joints import Joint
from planar_arm_ik.planning.timing.time_scaling import Limits

DT, START = 0.02, [0.5, 1.0, 0.3]


class Rig:
    """Two links and a gripper, which go where they are told less any sag, within any stops."""

    def __init__(self):
        robot, self.status = arm('two links'), Status(logging.getLogger(), lambda: 0)
        gripper = Joint('gripper', lower=0, upper=1)
        self.session = ServoSession(robot, Limits.of(robot, 2, 10), [gripper], self, self.status)
        self.now, self.pose, self.sent = 0.0, np.array(START), []
        self.arrivals = []
        self.stopping = []  # the poses on which the controller would brake, if it heard no more
        self.scene, self.stale, self.sag, self.stops = Scene(), '', 0, math.inf
        self.rival, self.holds = '', False

    def acquire(self):
        self.holds = not self.rival
        return self.holds

    def release(self):
        self.holds = False

    def run(self, steps, rates=None, gripper=0):
        for _ in range(steps):
            self.now += DT
            if rates:
                jog = Command(
                    'joints', lambda servo, dt: servo.jog_joints(rates, dt), self.now + 0.1
                )
                self.session.order(jog)
            if gripper:
                self.session.jog_beside({'gripper': gripper}, self.now + 0.1)
            setpoint = self.session.step(self.now, DT, self.stale or self.pose, self.scene, 0.2)
            if setpoint:
                self.sent.append(setpoint.positions)
                self.arrivals.append(setpoint.is_arriving)
                self.stopping += [positions for _, positions, _ in setpoint.braking()]
                self.pose = np.minimum(setpoint.positions - self.sag, self.stops)

    def is_smooth(self):
        return abs(np.diff([START, *self.sent, self.sent[-1]], 2, axis=0)).max() <= 0.00401


@pytest.fixture
def rig():
    return Rig()


def test_it_starts_from_the_measured_pose_and_brakes_and_lets_go_when_commands_stop(rig):
    rig.run(5)
    assert not rig.sent
    rig.run(20, [2, 0])
    assert rig.holds and rig.sent[0] == pytest.approx(START, abs=0.005)
    rig.run(30)
    assert rig.is_smooth() and not rig.holds and len(rig.sent) < 40 and not rig.status.problem
    rig.pose = np.array([-1.0, 0.5, 0.6])
    rig.run(1, [2, 0])
    assert rig.sent[-1] == pytest.approx([-1.0, 0.5, 0.6], abs=0.005)


@pytest.mark.parametrize('unknown', ['stale', 'scene'])
def test_it_brakes_while_the_pose_or_the_scene_is_not_known(rig, unknown):
    rig.run(20, [2, 0])
    setattr(rig, unknown, 'it is not known')
    rig.run(30, [2, 0])
    assert rig.is_smooth() and not rig.holds and rig.status.problem == 'it is not known'
    rig.stale, rig.scene, stopped = '', Scene(), rig.pose
    rig.run(10, [2, 0])
    assert rig.pose[0] > stopped[0] + 0.1 and not rig.status.problem


@pytest.mark.parametrize('steps', [4, 100])
def test_an_arm_that_does_not_follow_is_left_where_it_is_until_commands_pause(rig, steps):
    rig.stops = [0.52, 9, 9]
    rig.run(steps, [1, 0])
    rig.run(100 - steps)
    assert 'does not follow' in rig.status.problem and 'joint1' in rig.status.problem
    assert rig.sent[-1][0] == 0.52 and np.max(rig.sent, axis=0)[0] < 1 and not rig.holds
    rig.run(10)
    rig.run(10, [-1, 0])
    assert rig.pose[0] < 0.4 and not rig.status.problem


def test_nothing_is_sent_while_another_node_has_the_arm(rig):
    rig.rival = '/planner'
    rig.run(30, [1, 0])
    assert not rig.sent and '/planner' in rig.status.problem
    rig.run(10)
    rig.rival = ''
    rig.run(10)
    assert not rig.sent


def test_taps_do_not_lower_a_sagging_arm_nor_loosen_a_grip(rig):
    rig.sag, rig.stops = [0, 0.02, 0], [9, 9, 0.5]
    rig.run(60, gripper=1)
    assert 0.7 <= (grip := rig.sent[-1][2]) < 0.8
    for _ in range(3):
        rig.run(80)
        assert not rig.holds
        rig.run(5, [1, 0])
    assert rig.sent[-1][1:] == pytest.approx([1.0, grip]) and not rig.status.problem


def test_the_gripper_keeps_its_limits_while_the_arm_moves(rig):
    rig.run(40, [0.5, 0], gripper=-5)
    assert np.min(rig.sent, axis=0)[2] == pytest.approx(0, abs=1e-7) and rig.pose[0] > 0.8
    arrival = np.argmax(np.array(rig.sent)[:, 2] < 1e-7)
    assert all(rig.arrivals[arrival - 1 : arrival + 2]) and not (
        rig.arrivals[0] or rig.arrivals[-1]
    )


def test_braking_after_the_last_message_passes_neither_a_limit_nor_the_scene(rig):
    rig.run(30, [2, 0], gripper=-5)  # the arm takes longer to stop than the gripper
    assert np.min(rig.stopping, axis=0)[2] == pytest.approx(0, abs=1e-7)
    rig.run(30)
    pose = rig.pose[:2] + np.array([0.06, 0])
    rig.scene, rig.stopping = Scene([Circle(arm('two links').forward(pose)[:2], 0.01)]), []
    rig.run(30, [1, 0], gripper=5)
    assert rig.scene.clearance(arm('two links'), np.array(rig.stopping)[:, :2]).min() > 0


def test_an_arm_that_starts_in_collision_is_not_moved(rig):
    rig.scene = Scene([Circle(arm('two links').forward(START[:2])[:2], 0.05, 'cup')])
    rig.run(5, [1, 0])
    assert not rig.sent and not rig.holds and 'cup' in rig.status.problem
