"""The servo node, on playback and on the real ros2_control."""

import importlib
import math
import signal
import time

import numpy as np
import pytest
import real_stack
import yaml
from diagnostic_msgs.msg import DiagnosticStatus
from driven_arms import HOBBY, arm
from geometry_msgs.msg import PoseStamped, TwistStamped
from ros_arms import PLANNER, mover
from ros_harness import pose, until
from sensor_msgs.msg import JointState
from std_msgs.msg import Float64MultiArray
from trajectory_msgs.msg import JointTrajectory
from visualization_msgs.msg import InteractiveMarkerFeedback, InteractiveMarkerUpdate

from planar_arm_ik.ros.common import topics

SERVO, ROBOT = 'servo_node', arm('hobby')
ARM = {'robot_description': HOBBY, 'tip_link': 'gripper_frame_link'}
FAST = {'max_velocity': 3.0, 'max_acceleration': 20.0, 'state_timeout': 2.0}
POINT = 0.2, 0.1, 0.15


class Driver:
    """A servo node, and what one sends to it and hears of the arm."""

    def __init__(self, graph, **parameters):
        self.graph, self.states = graph, graph.record(JointState, 'joint_states', qos=1)
        self.news = graph.record(DiagnosticStatus, 'servo_status', qos=topics.LATCHED)
        self.process = graph.start('servo', **ARM, **FAST, **parameters)
        self.poses = self.publisher(PoseStamped, 'pose_target_cmds')
        self.twists = self.publisher(TwistStamped, 'delta_twist_cmds')

    def publisher(self, kind, topic):
        publisher = self.graph.node.create_publisher(kind, f'{SERVO}/{topic}', 1)
        until(publisher.get_subscription_count)
        return publisher

    def joint(self, name):
        return self.states[-1].position[self.states[-1].name.index(name)]

    @property
    def tip(self):
        return ROBOT.forward([self.joint(name) for name in ROBOT.joint_names])

    def send(self, publisher, message, condition):
        """Repeat a message until something holds."""

        def holds():
            publisher.publish(message)
            time.sleep(0.02)
            return condition()

        until(holds)

    def go_to(self, *point):
        self.send(self.poses, pose(*point), lambda: math.dist(self.tip, point) < 1e-5)

    def says(self, text):
        return lambda: self.news and text in self.news[-1].message


def twist(x=0.0, y=0.0, z=0.0, frame=''):
    message = TwistStamped()
    message.header.frame_id, linear = frame, message.twist.linear
    linear.x, linear.y, linear.z = map(float, (x, y, z))
    return message


def needs(module):
    return pytest.importorskip(module, reason=f'{module} is in no package registry; source ROS 2')


def on_playback(graph, **parameters):
    playback, driver = graph.start('playback', **ARM), Driver(graph, **parameters)
    until(lambda: driver.states)
    graph.reports(SERVO, level=0)
    return driver, playback


def test_targets_and_twists_move_the_arm_and_whatever_stops_it_is_told(graph):
    driver, playback = on_playback(graph, floor=0.05)
    driver.go_to(*POINT)
    graph.reports(SERVO, level=0, activity='idle', saying='commands stopped')

    driver.send(driver.twists, twist(z=-0.5), driver.says('floor'))
    graph.reports(SERVO, activity='idle')
    assert driver.tip[:2] == pytest.approx(POINT[:2], abs=0.004) and driver.tip[2] > 0.05

    driver.send(driver.poses, pose(math.nan, 0, 0), driver.says('finite'))
    driver.send(driver.poses, pose(0, 0, 0, 'nowhere'), driver.says('nowhere'))
    driver.send(driver.twists, twist(x=5), driver.says('speed_units'))
    driver.send(driver.poses, pose(1, 0, 0.3), driver.says('out of reach'))

    assert graph.set_parameter(SERVO, 'state_timeout', 0.1).successful
    playback.popen.send_signal(signal.SIGSTOP)
    driver.send(driver.poses, pose(*POINT), driver.says('stale'))
    graph.reports(SERVO, level=1, saying='stale')
    playback.popen.send_signal(signal.SIGCONT)


def test_a_twist_in_the_tip_links_frame_is_not_turned_by_a_tool_offset(graph):
    driver, _ = on_playback(graph, tool_offset=[0.0, 0.0, 0.0, 0.0, 0.0, 2.0])
    driver.go_to(*POINT)
    along = ROBOT.chain.frames([driver.joint(n) for n in ROBOT.joint_names])[ROBOT.chain.tip, :, 0]
    back = twist(x=-0.2, frame='gripper_frame_link')
    driver.send(driver.twists, back, lambda: math.dist(driver.tip, POINT) > 0.02)
    assert np.dot(POINT - driver.tip, along) > 0.98 * math.dist(driver.tip, POINT)


def test_the_servo_and_the_planner_take_turns(graph):
    graph.start('planner', **ARM, **{**FAST, 'max_velocity': 1.5})
    driver, _ = on_playback(graph)
    commands, move = graph.record(JointTrajectory, topics.TRAJECTORY), mover(graph)
    graph.reports(PLANNER, level=0)
    driver.go_to(*POINT)

    goal, until_then = move(0.2, -0.15, 0.15), time.monotonic() + 0.5
    driver.send(driver.poses, pose(*POINT), lambda: time.monotonic() > until_then)
    assert max(len(command.points) for command in commands) <= 2
    until(lambda: driver.tip[1] < 0.09)

    first = len(commands)
    driver.send(driver.twists, twist(z=0.1), driver.says(PLANNER))
    assert all(len(command.points) > 2 for command in commands[first:])
    driver.send(driver.twists, twist(z=0.1), driver.says('jogging'))
    goal.ends('SUCCEEDED')
    assert driver.tip[:2] == pytest.approx((0.2, -0.15), abs=0.003)


def test_the_last_command_before_ctrl_c_is_at_rest(graph):
    driver, _ = on_playback(graph)
    commands = graph.record(JointTrajectory, topics.TRAJECTORY)
    driver.send(driver.poses, pose(0, 0.3, 0.2), lambda: driver.joint('pan') > 0.2 and commands)
    driver.process.stop()
    assert until(lambda: not any(commands[-1].points[0].velocities))
    assert 'Traceback' not in driver.process.log


def test_a_position_controller_is_sent_nothing_until_its_order_is_known(graph):
    heard = graph.record(Float64MultiArray, 'forward/commands')
    graph.start('playback', **ARM)
    driver = Driver(graph, controller='forward')
    driver.send(driver.poses, pose(*POINT), driver.says('controller_joints'))
    driver.process.stop()
    assert not heard

    driver = Driver(graph, controller='forward', controller_joints=['gripper', *ROBOT.joint_names])
    driver.send(driver.poses, pose(0, 0.3, 0.2), driver.says('does not follow'))
    until(lambda: not any(heard[-1].data) and max(message.data[1] for message in heard) > 0.1)
    assert {(len(message.data), message.data[0]) for message in heard} == {(6, 0)}


def test_the_arm_goes_where_the_handle_is_let_go(graph):
    needs('interactive_markers')
    updates = graph.record(InteractiveMarkerUpdate, 'servo_handle/update')
    driver, _ = on_playback(graph)
    feedback = graph.node.create_publisher(InteractiveMarkerFeedback, 'servo_handle/feedback', 1)
    drag = InteractiveMarkerFeedback(marker_name='tip', pose=pose(*POINT).pose)
    drag.event_type = drag.POSE_UPDATE
    driver.send(feedback, drag, driver.says('handle'))
    until(lambda: math.dist(driver.tip, POINT) < 1e-4)

    drag.pose.position.x, drag.event_type = 1.0, drag.KEEP_ALIVE  # the mouse is held still
    driver.send(feedback, drag, driver.says('out of reach'))
    drag.event_type = drag.MOUSE_UP
    feedback.publish(drag)
    until(lambda: updates[-1].poses and 0.4 < updates[-1].poses[0].pose.position.x < 0.5)


@pytest.mark.parametrize(
    'kind',
    [
        'joint_trajectory_controller/JointTrajectoryController',
        'forward_command_controller/ForwardCommandController',
    ],
)
def test_it_drives_a_real_controller_that_also_owns_the_gripper(graph, kind):
    real_stack.require(*real_stack.CONTROL, kind.partition('/')[0])
    names, path = ['gripper', *ROBOT.joint_names[::-1]], graph.folder / 'controllers.yaml'
    interfaces = {'command_interfaces': ['position'], 'state_interfaces': ['position', 'velocity']}
    broadcaster = {'type': 'joint_state_broadcaster/JointStateBroadcaster'}
    sections = {
        'controller_manager': {'update_rate': 100, 'states': broadcaster, 'arm': {'type': kind}},
        'states': {'use_local_topics': False},
        'arm': {'joints': names, 'interface_name': 'position', **interfaces},
    }
    path.write_text(
        yaml.safe_dump({f'/**/{n}': {'ros__parameters': v} for n, v in sections.items()})
    )
    joints = ''.join(
        f'<joint name="{name}"><command_interface name="position"/>'
        '<state_interface name="position"><param name="initial_value">0.3</param></state_interface>'
        '<state_interface name="velocity"/></joint>'
        for name in names
    )
    hardware = '<hardware><plugin>gz_ros2_control/GazeboSimSystem</plugin></hardware>'
    control = f'<ros2_control name="arm" type="system">{hardware}{joints}</ros2_control></robot>'
    manager = real_stack.start_manager(graph, HOBBY.replace('</robot>', control), path)
    spawner = real_stack.run(graph, 'controller_manager', 'spawner', 'arm', 'states', '-p', path)
    driver = Driver(graph, controller='arm')
    assert spawner.popen.wait(120) == 0
    until(lambda: driver.states)
    driver.go_to(*POINT)
    assert driver.joint('gripper') == pytest.approx(0.3)
    assert 'incoming trajectory' not in manager.log  # as it says of one that lacks a joint

    jog = importlib.import_module('control_msgs.msg').JointJog
    jogs, pan = driver.publisher(jog, 'delta_joint_cmds'), driver.joint('pan')
    both = jog(joint_names=['gripper', 'pan'], velocities=[-1.0, 1.0])
    driver.send(jogs, both, lambda: driver.joint('gripper') < -0.2 + 1e-6)
    assert driver.joint('gripper') >= -0.2001 and driver.joint('pan') > pan + 0.3
    driver.send(jogs, jog(joint_names=['pen'], velocities=[1.0]), driver.says("mean 'pan'"))

    switch = importlib.import_module('controller_manager_msgs.srv').SwitchController
    service, easy = 'controller_manager/switch_controller', switch.Request.BEST_EFFORT
    assert graph.call(switch, service, strictness=easy, deactivate_controllers=['arm']).ok
    driver.send(driver.poses, pose(0.2, -0.1, 0.2), driver.says('does not follow'))
    graph.reports(SERVO, activity='idle')
    stopped, count = driver.tip, len(driver.states)
    assert graph.call(switch, service, strictness=easy, activate_controllers=['arm']).ok
    until(lambda: len(driver.states) > count + 30)
    assert driver.tip == pytest.approx(stopped, abs=1e-6)
    driver.go_to(0.2, -0.1, 0.2)
