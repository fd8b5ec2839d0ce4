"""An SO-101 carries a block over a wall on the real controller. FCL judges what is measured."""

import sys

import numpy as np
import pytest
import real_stack
from fcl_judge import SOLID_ROBOTS, Judge
from oracles import ROOT, shared_data
from ros_arms import PLANNER
from sensor_msgs.msg import JointState

from planar_arm_ik import Box, load_urdf

FILE, TIP = SOLID_ROBOTS['so101']
SHAPES = [
    Box((0.15, 0, -0.01), (0.6, 0.6, 0.02), name='table'),
    Box((0.27, 0, 0.05), (0.24, 0.02, 0.1)),
]
BLOCK = Box((-0.01, 0, 0), (0.02, 0.02, 0.03))


@pytest.mark.filterwarnings('ignore::UserWarning')
def test_neither_the_meshes_nor_the_block_touch_the_wall_or_the_table(graph):
    real_stack.require(*real_stack.CONTROL)
    path = shared_data('solid', 'so101', FILE)
    robot, states = load_urdf(path, TIP), graph.record(JointState, 'joint_states')
    real_stack.start_arm(graph, path.read_text(), robot)(
        'joint_state_broadcaster', real_stack.CONTROLLER
    )
    scene = {'solids': True, 'self_collision': True, 'margin': 0.002}
    graph.start(
        'planner',
        urdf_file=str(path),
        tip_link=TIP,
        orientation='match',
        max_velocity=3.0,
        max_acceleration=20.0,
        **scene,
    )
    judge = Judge(path, robot)
    graph.reports(PLANNER, level=0)
    program = graph.run(sys.executable, ROOT / 'examples' / 'over_the_wall.py', *graph.ros_args())
    assert program.popen.wait(120) == 0 and program.log.count('the arm has arrived') == 6
    assert 'cannot be matched' not in program.log  # the URDF's angles are rounded

    rows = [dict(zip(state.name, state.position, strict=True)) for state in states[:]]
    poses = np.unique([[row[name] for name in robot.joint_names] for row in rows], axis=0)
    assert np.ptp(robot.forward(poses)[:, 1]) > 0.259
    pairs = judge.pairs(SHAPES, [BLOCK], [('base_link', 'table')], self_collision=False)
    assert not any(judge.collides(pose, pairs) for pose in poses)
