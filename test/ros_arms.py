"""Simulated arms for the planner node to drive, and a client of its action."""

from contextlib import suppress

import numpy as np
import pytest
from action_msgs.msg import GoalStatus
from planar_arm_ik.action import MoveTo
from rclpy.action import ActionClient
from ros_harness import pose, until
from rosgraph_msgs.msg import Clock
from sensor_msgs.msg import JointState
from trajectory_msgs.msg import JointTrajectory

from planar_arm_ik.planning.trajectory import interpolate
from planar_arm_ik.ros.common.messages import seconds

PLANNER = 'planar_arm_planner'
NAMES = ['joint1', 'joint2', 'joint3']
FAST = {'max_velocity': 3.0, 'max_acceleration': 12.0}
STEP = 0.02
STATUS = {getattr(GoalStatus, f'STATUS_{s}'): s for s in ('SUCCEEDED', 'CANCELED', 'ABORTED')}


def arrays(command, now=0.0):
    start = seconds(command.header.stamp) or now
    times = [start + seconds(p.time_from_start) for p in command.points]
    rows = [(point.positions, point.velocities) for point in command.points]
    return np.array(times), *np.array(rows).transpose(1, 0, 2)


class IdealArm:
    """An arm, its controller and its clock. It drops what it hears while it is not ``active``.

    Its time moves only when it is stepped, at up to twice the real pace. So a busy machine slows
    it, and does not upset it. That time is ``skew`` ahead of the one on /clock, and a trajectory
    runs at ``scale`` times its pace.
    """

    def __init__(self, graph, start, names=NAMES, controller='joint_trajectory_controller'):
        self.pose, self.time = np.array(start, float), 100.0
        self.active = self.ticking = True
        self.skew, self.scale, self._lost = 0.0, 1.0, 0.0
        self.commands, self.trace = [], []
        self._names, self._motion, self._resetting, node = names, None, False, graph.node
        self._states = node.create_publisher(JointState, 'joint_states', 1)
        self._clock = node.create_publisher(Clock, '/clock', 1)
        node.create_subscription(JointTrajectory, f'{controller}/joint_trajectory', self._hear, 10)
        node.create_timer(STEP / 2, self._step)

    def halt(self):
        self._motion = None

    def push(self, offset):
        """Shift the rest of the present trajectory."""
        times, positions, velocities = self._motion
        self._motion = times, positions + offset, velocities

    def reset(self):
        self._resetting = True
        until(lambda: not self._resetting)

    def wait(self, duration):
        end = self.time + duration
        until(lambda: self.time >= end)

    def wait_for_motion(self, distance=0.1):
        start = self.pose
        until(lambda: abs(self.pose - start).max() > distance)

    def _hear(self, command):
        assert command.joint_names == self._names
        motion = arrays(command, self.time)
        if self.active:
            self._motion, self._lost = motion, 0.0
        self.commands.append(motion)

    def _step(self):
        if self._resetting:
            self._motion, self.time, self._resetting = None, 1.0, False
        if self.ticking:
            self._move(self._motion)
            self.time += STEP
            self.trace.append(self.pose)
        state = JointState(name=self._names, position=self.pose.tolist())
        state.header.stamp.sec, state.header.stamp.nanosec = divmod(round(self.time * 1e9), 10**9)
        clock = Clock()
        clock.clock.sec, clock.clock.nanosec = divmod(round((self.time - self.skew) * 1e9), 10**9)
        self._clock.publish(clock)
        self._states.publish(state)

    def _move(self, motion):
        if motion:
            self._lost += STEP * (1 - self.scale)
            self.pose = interpolate(*motion, self.time + STEP - self._lost)[0]


class MujocoArm(IdealArm):
    """MuJoCo loads a URDF, and torque-limited servos follow the trajectories."""

    def __init__(self, graph, urdf, start, contacts=True):
        self._mujoco = mujoco = pytest.importorskip('mujoco')
        self.model = mujoco.MjModel.from_xml_string(urdf)
        self.model.opt.timestep = 0.001
        self.model.opt.disableflags = 0 if contacts else int(mujoco.mjtDisableBit.mjDSBL_CONTACT)
        self.data = mujoco.MjData(self.model)
        self.data.qpos[:] = self._rest = start
        super().__init__(graph, start, [self.model.joint(i).name for i in range(len(start))])

    def place(self, link, offset):
        """Return where MuJoCo has a point of a link, and the link's rotation."""
        data = self._mujoco.MjData(self.model)
        data.qpos[:] = self.pose
        self._mujoco.mj_kinematics(self.model, data)
        rotation = data.body(link).xmat.reshape(3, 3)
        return data.body(link).xpos + rotation @ offset, rotation

    def _move(self, motion):
        model, data, effort = self.model, self.data, self.model.jnt_actfrcrange[:, 1]
        times = self.time + np.arange(0, STEP, model.opt.timestep)
        states = zip(*interpolate(*motion, times), strict=True) if motion else None
        for position, velocity in states or [(self._rest, 0)] * len(times):
            wanted = 900 * (position - data.qpos) + 60 * (velocity - data.qvel)
            self._mujoco.mj_mulM(model, data, torque := np.zeros(model.nv), wanted)
            data.qfrc_applied[:] = np.clip(torque + data.qfrc_bias, -effort, effort)
            self._mujoco.mj_step(model, data)
        self.pose = data.qpos.copy()


def start_planner(graph, ik=None, **parameters):
    """Start the planner on a simulated arm's clock, and wait until the two hear each other.

    ``ik`` is the parameters of an IK node to start at the same time.
    """
    if ik is not None:
        graph.start(**ik)
    planner = graph.start('planner', **{'use_sim_time': True, **FAST, **parameters}).says('ready')
    graph.reports(PLANNER, level=0)
    topic = f'{parameters.get("controller", "joint_trajectory_controller")}/joint_trajectory'
    until(lambda: graph.node.count_publishers(f'{graph.namespace}/{topic}'))
    if ik is not None:
        graph.connect()
    return planner


def first_target(graph, *target):
    """Send a target until the planner has it, since it may not have found the IK node yet."""
    for _ in range(15):
        state = graph.ask(*target)
        with suppress(AssertionError):
            until(lambda: graph.diagnostic(PLANNER)['goal'] != 'none', timeout=2)
            return state
    raise AssertionError('the planner never heard the IK node')


class Move:
    """One goal of the action."""

    def __init__(self, executor, client, goal):
        self.feedback, self._executor = [], executor
        self._handle = until(self._request(client.send_goal_async, goal, self._hear).result)
        self._result = self._request(self._handle.get_result_async)

    def cancel(self):
        assert until(self._request(self._handle.cancel_goal_async).result).goals_canceling

    def _hear(self, message):
        self.feedback.append(message.feedback)

    def _request(self, *call):
        """rclpy drops a response that its executor takes before another thread's call is over."""
        return until(self._executor.create_task(*call).result)

    def ends(self, status, saying=''):
        response = until(self._result.result, timeout=60)
        assert STATUS[response.status] == status, response.result.message
        assert saying in response.result.message
        assert response.result.success == (status == 'SUCCEEDED')
        return response.result


def client(graph, action, name):
    """Return a function that sends a goal of an action, given its fields."""
    made = ActionClient(graph.node, action, name)
    until(made.server_is_ready)
    return lambda **fields: Move(graph.node.executor, made, action.Goal(**fields))


def mover(graph):
    """Return a function that sends a goal: a PoseStamped or its coordinates, and other fields."""
    send = client(graph, MoveTo, 'move_to')

    def move(*target, **fields):
        return send(target=pose(*target) if len(target) > 1 else target[0], **fields)

    return move
