"""The example programs do what they say, run as a user would run them."""

import math
import re
import sys
from pathlib import Path

import numpy as np
import pytest
import real_stack
from link_frames import desktop
from ros_arms import IdealArm, start_planner
from ros_harness import until
from sensor_msgs.msg import JointState

from planar_arm_ik import load_urdf

EXAMPLES = Path(__file__).parents[1] / 'examples'


def test_draw_svg_keeps_the_measured_tip_on_the_lines(graph, cli, tmp_path):
    real_stack.require(*real_stack.CONTROL)
    cli('urdf', '--preset', 'desktop', '--output', urdf := tmp_path / 'desktop.urdf')
    spawn = real_stack.start_arm(graph, urdf.read_text(), load_urdf(urdf))
    assert spawn(real_stack.CONTROLLER, 'joint_state_broadcaster').popen.wait(120) == 0
    states = graph.record(JointState, 'joint_states', qos=100)
    program = graph.run(sys.executable, EXAMPLES / 'draw_svg.py', urdf, *graph.ros_args())
    assert program.popen.wait(120) == 0
    assert float(re.search(r'at most (\S+) mm', program.log)[1]) < 0.2

    rows = [dict(zip(state.name, state.position, strict=True)) for state in states]
    turret, *joints = ([row[n] for row in rows] for n in ('turret', 'shoulder', 'elbow', 'wrist'))
    side = 0.02 + 0.12j + [0.2, 0.16, 0.09] @ np.exp(1j * np.cumsum(joints, axis=0))
    ink = (side.real * np.exp(1j * np.array(turret)))[side.imag < 2e-4]
    sun = abs(ink - (0.17 + 0.055 + 0.029j))  # the file's circle of 6 mm
    assert side.imag.min() > -2e-4 and (sun < 0.009).sum() > 10
    assert abs(sun[sun < 0.009] - 0.006).max() < 2e-4


def test_pick_and_place_goes_straight_down_to_both_places(graph):
    arm = IdealArm(graph, [0.0, 1.0, -1.5, -0.5], ['turret', 'shoulder', 'elbow', 'wrist'])
    start_planner(graph, orientation='match', **desktop())
    program = graph.run(sys.executable, EXAMPLES / 'pick_and_place.py', *graph.ros_args())
    assert program.popen.wait(120) == 0 and program.log.count('the arm has arrived') == 6

    turret, *joints = np.transpose(arm.trace)
    pitches = np.cumsum(joints, axis=0)
    side = 0.02 + 0.12j + [0.2, 0.16, 0.09] @ np.exp(1j * pitches)
    above = side.real * np.exp(1j * turret)
    for place in 0.22 - 0.1j, 0.15 + 0.18j:
        descent = (side.imag < 0.06) & (abs(above - place) < 0.03)
        assert side.imag[descent].min() == pytest.approx(0.02, abs=1e-6)
        assert abs(above[descent] - place).max() < 1e-3
        assert abs(pitches[-1][descent] + math.pi / 2).max() < 1e-2


def test_choose_branch_passes_on_the_nearer_branch_or_the_only_one(graph):
    chosen = graph.record(JointState, 'chosen/joint_states')
    graph.run(sys.executable, EXAMPLES / 'choose_branch.py', *graph.ros_args())
    limits = {'joint_lower_limits': [-1.0, -4.0, -4.0], 'joint_upper_limits': [0.5, 4.0, 4.0]}
    graph.ik(publish_outside_limits=False, republish_rate=2.0, **limits)
    only = graph.ask(1, 0.5)
    assert not only.a_within_limits and until(lambda: chosen)[0].position == only.branch_b
    both = graph.ask(1, 0)
    answers = until(lambda: [m.position for m in chosen if m.position != only.branch_b])
    assert both.a_within_limits and answers[0] == both.branch_b
