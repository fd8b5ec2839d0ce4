"""Plan a motion to a target or a pose, and write the trajectory as CSV."""

from __future__ import annotations

import argparse

from ..errors import PlanarArmError
from ..kinematics.robot import Robot
from ..planning.planner import plan, plan_between, plan_from
from ..planning.trajectory import Trajectory
from . import motion
from .motion import angle, each, joint_limits, joint_value, length, speed
from .options import add_arm_options, load


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's options."""
    add_arm_options(parser)
    ends = parser.add_argument_group('the ends; lengths are in metres, or as 80mm')
    ends.add_argument('--start', nargs='+', metavar='X', help='X Y [Z]; or give --start-pose')
    ends.add_argument('--goal', nargs='+', metavar='X', help='X Y [Z]')
    ends.add_argument('--goal-pose', nargs='+', metavar='Q', help="or the joints' values")
    ends.add_argument('--start-branch', choices=['a', 'b'], help='default: a, if the limits allow')
    ends.add_argument('--goal-branch', choices=['a', 'b', 'any', 'near'], help='default: any')
    tool = ends.add_mutually_exclusive_group()
    tool.add_argument('--tool-angle', metavar='ANGLE', help='at the goal: radians, or as -90deg')
    tool.add_argument('--orientation', nargs=4, type=float, metavar=('QX', 'QY', 'QZ', 'QW'),
                      help="the tip link's, at the goal")  # fmt: skip
    ends.add_argument('--route', choices=['tip', 'joint', 'line'],
                      help='a short path of the tip (the default), or the straight line of the '
                      'joints or of the tip')  # fmt: skip
    motion.add_motion_options(parser)


def run(arguments: argparse.Namespace) -> None:
    """Plan the motion, and write it."""
    if bool(arguments.start) == bool(arguments.start_pose):
        raise PlanarArmError('give either --start X Y [Z], or --start-pose with each joint')
    if bool(arguments.goal) == bool(arguments.goal_pose):
        raise PlanarArmError('give either --goal X Y [Z], or --goal-pose with each joint')
    if arguments.start_branch and arguments.start_pose:
        raise PlanarArmError('--start-branch goes with --start, not with --start-pose')
    robot = load(arguments)[1]
    with motion.outputs(arguments, robot) as write:
        write((_to_pose if arguments.goal_pose else _to_target)(robot, arguments), [])


def _to_pose(robot: Robot, arguments: argparse.Namespace) -> Trajectory:
    for option in 'start', 'goal_branch', 'tool_angle', 'orientation', 'route', 'tip_speed':
        if getattr(arguments, option):
            raise PlanarArmError(f'--{option.replace("_", "-")} goes with --goal, not --goal-pose')
    start, goal = (each(joint_value, q) or [] for q in (arguments.start_pose, arguments.goal_pose))
    return plan_between(robot, start, goal, **joint_limits(arguments))


def _to_target(robot: Robot, arguments: argparse.Namespace) -> Trajectory:
    options = {
        'goal': each(length, arguments.goal),
        'goal_branch': arguments.goal_branch or 'any',
        'tool_angle': arguments.tool_angle and angle(arguments.tool_angle),
        'orientation': arguments.orientation,
        'route': arguments.route or 'tip',
        'tip_speed': arguments.tip_speed and speed(arguments.tip_speed),
        **joint_limits(arguments),
    }
    if arguments.start_pose:
        return plan_from(robot, each(joint_value, arguments.start_pose) or [], **options)
    if arguments.start_branch:
        options['start_branch'] = arguments.start_branch
    return plan(robot, each(length, arguments.start) or [], **options)
