"""What the launch files share. Only they import this, since it needs launch_ros."""

from __future__ import annotations

import atexit
import math
import shutil
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import Any

from launch import Action, LaunchContext, LaunchDescription
from launch.actions import DeclareLaunchArgument, LogInfo, OpaqueFunction
from launch_ros.actions import Node

from ..description.parameter_file import IK_NODE, presets, write_parameters
from ..description.settings import ArmSettings, IkSettings, PlannerSettings
from ..description.settings.servo import ServoSettings
from ..description.solids.mesh_paths import with_absolute_meshes
from ..description.sources import ARM_OPTIONS, gather
from ..description.urdf.writer import link_width, write_urdf
from ..errors import DescriptionError
from ..kinematics.robot import Robot
from ..spelling import Dialect, speaking
from .common.frames import click_frame
from .display.rviz_files import drawable_urdf, rviz_config
from .planner.node import PLANNER_NODE
from .servo.node import SERVO_NODE

PACKAGE = 'planar_arm_ik'
#: Launch arguments that set the parameter of the same name. An empty one leaves it to the file.
_PARAMETERS = {
    'link_lengths': 'Link lengths from the base in metres, such as 0.4,0.3.',
    **ARM_OPTIONS,
    'tip_link': "The URDF's tip link, if it has several leaves.",
    'base_link': "The URDF's link that the chain starts from. Default: its root.",
    'keep_limits': 'Solve within the joint limits: true or false.',
    'orientation': "What to do with a target's orientation: ignore or match.",
    'controller': "The trajectory controller's name.",
    'route': "The planner's way to a goal: tip, joint or line.",
    'solids': "Keep the URDF's collision shapes clear, and not a stick figure: true or false.",
    'self_collision': 'Keep the links from touching each other: true or false.',
    'margin': 'The room to keep round the links, in metres.',
    'floor': 'The height z that the arm stays above.',
    'srdf': 'An SRDF file, whose disabled pairs of links are not checked.',
    'mesh_folder': "Where to look for the URDF's meshes. Default: round the URDF.",
}
#: The planner's limits for a preset that is only simulated: a click then takes a second or two.
_BRISK = {'max_velocity': 10.0, 'max_acceleration': 60.0}


def launch_description(
    nodes: Callable[[LaunchContext], list[Action]], arguments: dict[str, tuple[str, str]]
) -> LaunchDescription:
    """Declare the arm's arguments and a launch file's own, each with its default and meaning."""

    def start(context: LaunchContext) -> list[Action]:
        with speaking(Dialect.LAUNCH):
            return nodes(context)

    return LaunchDescription(
        [*arm_arguments(), *_declared(arguments), OpaqueFunction(function=start)]
    )


def arm_arguments() -> list[Action]:
    """Declare the arguments that both launch files take."""
    arguments = {
        'params_file': ('', 'A parameter file for the nodes. Default: config/arm.yaml.'),
        'preset': ('', f'An arm from config/: {", ".join(presets())}.'),
        'urdf': ('', 'A URDF or xacro file, in place of link_lengths.'),
        **{name: ('', description) for name, description in _PARAMETERS.items()},
        'hold': ('', 'Joints to fix at a value, such as rail=0.2,wrist=0.'),
        'namespace': ('', 'The namespace of every node and topic.'),
        'servo': ('false', 'Start the servo node, which follows a joystick or a handle in RViz.'),
        'rviz': ('false', 'Start RViz, and the nodes that it shows.'),
    }
    return _declared(arguments)


def _declared(arguments: dict[str, tuple[str, str]]) -> list[Action]:
    return [
        DeclareLaunchArgument(name, default_value=default, description=description)
        for name, (default, description) in arguments.items()
    ]


class Setup:
    """The arm that the launch arguments describe, and the nodes that serve it."""

    def __init__(self, context: LaunchContext, use_sim_time: bool = False) -> None:
        self._arguments = context.launch_configurations
        self.namespace = self._arguments['namespace']
        self._values, self._notes = self._gather(IK_NODE)
        self._settings = IkSettings.from_values(self._values)
        self._arm = ArmSettings.from_values(self._values).changed()
        from_topic = self._settings.robot_description_from_topic
        self._robot = None if from_topic else self._settings.robot()
        in_file = _flag('use_sim_time', str(self._values.get('use_sim_time') or ''), False)
        self._sim_time = use_sim_time or self.flag('use_sim_time', in_file)
        self._is_simulated = use_sim_time or self.flag('playback', self.flag('rviz'))
        self._folder = Path(tempfile.mkdtemp(prefix=f'{PACKAGE}_'))
        atexit.register(shutil.rmtree, self._folder, ignore_errors=True)

    @property
    def robot(self) -> Robot:
        """The robot, for what must know it before any node runs."""
        if self._robot is None:
            raise DescriptionError('RViz and Gazebo need the URDF at launch; give urdf:=FILE')
        return self._robot

    @property
    def urdf(self) -> str:
        """The user's URDF, or one made from the lengths."""
        return self._settings.urdf or write_urdf(
            self.robot,
            max_velocity=self.planning.max_velocity,
            max_acceleration=self.planning.max_acceleration,
        )

    @property
    def link_radius(self) -> float:
        """The radius that covers the links of a generated URDF. For the user's own it is zero."""
        return 0.0 if self._settings.urdf else link_width(self.robot) / math.sqrt(2)

    @property
    def base_link(self) -> str:
        """The base link's name in the URDF, which lacks the prefix of its frame."""
        return self.robot.base_link.removeprefix(self._settings.frame_prefix)

    @cached_property
    def planning(self) -> PlannerSettings:
        """The planner node's parameters."""
        settings = PlannerSettings.from_values(self._motion_values(PLANNER_NODE))
        _ = settings.trajectory_topic  # refuses a name that no controller can have
        return settings

    def flag(self, name: str, default: bool = False) -> bool:
        """Return a true-or-false launch argument. An empty one takes the default."""
        return _flag(f'{name}:=', self._arguments.get(name, ''), default)

    def number(self, name: str) -> float:
        """Return a launch argument that is a number. An empty one is zero."""
        text = self._arguments.get(name) or '0'
        with suppress(ValueError):
            if math.isfinite(value := float(text)):
                return value
        raise DescriptionError(f'{name}:= must be a finite number, not {text!r:.80}')

    def file(self, name: str, text: str) -> str:
        """Write a file that lasts as long as the launch, and return its path."""
        (self._folder / name).write_text(text, encoding='utf-8')
        return str(self._folder / name)

    def node(
        self, package: str, executable: str, values: dict[str, Any] | None = None, **options: Any
    ) -> Node:
        """Return a node in the namespace and on the right clock.

        Its parameters go in a file with every string quoted, so nothing is read as YAML twice.
        """
        text = write_parameters({**(values or {}), 'use_sim_time': self._sim_time})
        return Node(
            package=package,
            executable=executable,
            namespace=self.namespace or None,
            parameters=[self.file(f'{executable}.yaml', text)],
            output='screen',
            **options,
        )

    def ik(self) -> list[Action]:
        """Return the IK node, after any warnings about the parameter file."""
        qos = {
            name: int(value) if name.endswith('.depth') and str(value).isdigit() else value
            for name, value in self._values.items()
            if name.startswith('qos_overrides.') and isinstance(value, str)
        }
        node = self.node(PACKAGE, 'ik_node', self._settings.changed() | qos)
        return [*(LogInfo(msg=f'warning: {note}') for note in self._notes), node]

    def planner(self) -> Node:
        """Return the planner node."""
        return self.node(PACKAGE, 'planner_node', self.planning.changed())

    def servo(self) -> list[Action]:
        """Return the servo node, if it is asked for."""
        if not self.flag('servo'):
            return []
        settings = ServoSettings.from_values(self._motion_values(SERVO_NODE))
        return [self.node(PACKAGE, 'servo_node', settings.changed())]

    def playback(self) -> Node:
        """Return the node that plays the part of the arm."""
        return self.node(
            PACKAGE, 'playback_node', self._arm | {'controller': self.planning.controller}
        )

    def state_publisher(self, urdf: str) -> list[Action]:
        """Return robot_state_publisher for this URDF, after a warning of any missing meshes."""
        urdf, missing = drawable_urdf(urdf, self.robot)
        values = {'robot_description': urdf, 'publish_frequency': 100.0}
        if self._settings.urdf:
            values['frame_prefix'] = self._settings.frame_prefix
        node = self.node('robot_state_publisher', 'robot_state_publisher', values)
        note = (
            f'warning: {len(missing)} mesh(es) are not found, such as {"".join(missing[:1]):.200}; '
            'simpler shapes stand in for them. Source their workspace, or give mesh_folder:='
        )
        return [LogInfo(msg=note), node] if missing else [node]

    def rviz(self) -> list[Action]:
        """Return RViz, looking at the arm, and the node that draws for it."""
        robot, frame = self.robot, click_frame(self.robot)
        config = rviz_config(
            robot, self._settings.urdf, self._settings.frame_prefix, self.flag('servo')
        )
        arguments = ['-d', self.file('ik.rviz', config)]
        actions = [
            self.node(PACKAGE, 'display_node', self._arm),
            self.node('rviz2', 'rviz2', arguments=arguments),
        ]
        if frame != robot.base_link:
            names = ('x', 'y', 'z', 'qx', 'qy', 'qz', 'qw', 'frame-id', 'child-frame-id')
            values = (*robot.plane.origin, *robot.plane.quaternion, robot.base_link, frame)
            words = [w for n, v in zip(names, values, strict=True) for w in (f'--{n}', str(v))]
            actions.append(self.node('tf2_ros', 'static_transform_publisher', arguments=words))
        return actions

    def _gather(self, node: str) -> tuple[dict[str, object], list[str]]:
        given = {name: self._arguments[name] for name in ('params_file', 'preset', 'urdf')}
        options = {name: self._arguments.get(name) for name in (*_PARAMETERS, 'hold')}
        values, notes = gather(**given, namespace=self.namespace, node=node, options=options)
        if (folder := values.get('mesh_folder')) and (urdf := values.get('robot_description')):
            values['robot_description'] = with_absolute_meshes(str(urdf), str(folder))
        return values, notes

    def _motion_values(self, node: str) -> dict[str, object]:
        speeds = _BRISK if self._is_simulated and self._is_preset() else {}
        return {**speeds, **self._gather(node)[0]}

    def _is_preset(self) -> bool:
        """Return whether the arm is a shipped one, and not the user's own."""
        preset = ArmSettings.from_values(gather(preset=self._arguments['preset'])[0])
        names = 'link_lengths', 'robot_description'
        return all(getattr(preset, name) == getattr(self._settings, name) for name in names)


def _flag(name: str, text: str, default: bool) -> bool:
    yes, no = ('true', 'yes', 'on', '1'), ('false', 'no', 'off', '0')
    if text and text.lower() not in (*yes, *no):
        raise DescriptionError(f'{name} must be true or false, not {text!r:.80}')
    return text.lower() in yes if text else default
