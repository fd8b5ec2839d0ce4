"""The base of every node: parameters in, a robot out."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import Field, fields, replace
from typing import Any, Generic, TypeVar

import numpy as np
from rcl_interfaces.msg import ParameterDescriptor, SetParametersResult
from rclpy.clock import Clock, ClockType, JumpHandle
from rclpy.exceptions import ParameterException
from rclpy.node import Node
from rclpy.parameter import Parameter
from rclpy.timer import Timer
from std_msgs.msg import String

from ...description.settings import ArmSettings, check_names
from ...errors import DescriptionError, PlanarArmError
from ...kernel.loader import running_kernel
from ...kinematics.robot import Robot
from . import clock, topics

S = TypeVar('S', bound=ArmSettings)


class RobotNode(Node, Generic[S]):  # type: ignore[misc]
    """Declares a settings class as parameters. A subclass ends its ``__init__`` with ``load``."""

    def __init__(self, name: str, kind: type[S]) -> None:
        # First, since Kilted's shutdown destroys even a node whose start has failed.
        self._reset_handles: list[JumpHandle] = []
        try:
            super().__init__(name, automatically_declare_parameters_from_overrides=True)
        except ParameterException as error:
            raise DescriptionError(str(error)) from None
        given = {name: p.value for name, p in self.get_parameters_by_prefix('').items()}
        for note in check_names(given):
            self.get_logger().warning(note)
        if not isinstance(given['use_sim_time'], bool):
            raise DescriptionError('use_sim_time must be true or false')
        self.settings = kind.from_values(given)
        specs = {spec.name: spec for spec in fields(kind)}
        for name in given:  # the first declaration only served to find out what was given
            if name in specs or name.startswith('qos_overrides'):
                self.undeclare_parameter(name)
        for spec in specs.values():
            self._declare(spec)
        self.add_on_set_parameters_callback(self._on_parameters)
        #: The URDF that the robot comes from, if it does.
        self.urdf = self.settings.urdf
        #: Why the robot may no longer be the real one, for diagnostics.
        self.description_problem = ''
        self._started_with: Robot | None = None

    def load(self) -> None:
        """Call :meth:`start` now, or when the URDF arrives on its topic."""
        settings = self.settings
        names = 'link_lengths', 'robot_description', 'urdf_file', 'robot_description_from_topic'
        sources = [name for name in names if getattr(settings, name)]
        if len(sources) > 1:
            raise DescriptionError(f'{sources[0]} and {sources[1]} both give the arm; keep one')
        if settings.robot_description_from_topic:
            self.get_logger().info(f'waiting for the URDF on {topics.DESCRIPTION}')
            self.create_subscription(String, topics.DESCRIPTION, self._on_urdf, topics.LATCHED)
        else:
            self._start(settings.robot())

    def start(self, robot: Robot) -> None:
        """Begin work on the robot. Called once."""
        raise NotImplementedError

    def settings_changed(self, before: S) -> None:
        """React to a change of a live parameter."""

    def wind_down(self) -> None:
        """Take leave of clients before the node ends. Its executor can still spin."""

    def every(self, seconds: float, callback: Callable[[], None]) -> Timer:
        """Start a timer that runs even while simulated time stands still."""
        return self.create_timer(seconds, callback, clock=Clock(clock_type=ClockType.STEADY_TIME))

    def seconds(self) -> float:
        """Return the node's time."""
        return clock.now(self)

    def on_clock_reset(self, callback: Callable[[float], None]) -> None:
        """Call back when the node's time jumps backwards, or ``use_sim_time`` changes.

        The callback gets the time before the jump; :meth:`seconds` already gives the new one.
        """
        self._reset_handles.append(clock.on_reset(self, callback))

    def destroy_node(self) -> None:
        """Stop watching the clock, and end the node."""
        for handle in self._reset_handles:
            handle.unregister()
        super().destroy_node()

    def _start(self, robot: Robot) -> None:
        for note in robot.warnings:
            self.get_logger().warning(note)
        self.start(robot)
        self._started_with = robot
        self.get_logger().info(f'the kernel is {running_kernel()}')

    def _on_urdf(self, message: String) -> None:
        if self._started_with:
            self._compare_urdf(message.data, self._started_with)
            return
        try:
            self.urdf = message.data
            self._start(self._read(message.data))
        except PlanarArmError as error:
            self.get_logger().error(f'{error}. Still waiting for a URDF')

    def _read(self, urdf: str) -> Robot:
        return replace(self.settings, robot_description=urdf or ' ').robot()

    def _compare_urdf(self, urdf: str, robot: Robot) -> None:
        """Object to another arm. The same one comes again whenever its publisher restarts."""
        self.description_problem = ''
        with suppress(PlanarArmError):
            if urdf == self.urdf or _is_same_arm(self._read(urdf), robot):
                return
        self.description_problem = (
            f'a new URDF is ignored: {topics.DESCRIPTION} now describes another arm; '
            'restart the node to use it'
        )
        self.get_logger().warning(self.description_problem)

    def _declare(self, spec: Field[Any]) -> None:
        meta, value = spec.metadata, getattr(self.settings, spec.name)
        limits = ' to '.join(map(str, meta['bounds'] or ())) or ', '.join(meta['choices'])
        descriptor = ParameterDescriptor(
            description=meta['description'],
            additional_constraints=limits,
            read_only=not meta['live'],
            # An integer is welcome for a float, and rclpy would take an empty list for bytes.
            dynamic_typing=value in ((), None) or (meta['live'] and isinstance(value, float)),
        )
        value = (list(value) or None) if isinstance(value, tuple) else value
        self.declare_parameter(spec.name, value, descriptor, ignore_override=True)

    def _on_parameters(self, parameters: list[Parameter]) -> SetParametersResult:
        before = self.settings
        try:
            self.settings = before.updated({p.name: p.value for p in parameters})
        except PlanarArmError as error:
            return SetParametersResult(successful=False, reason=str(error))
        if self.settings != before:
            self.settings_changed(before)
        return SetParametersResult(successful=True)


def _is_same_arm(one: Robot, other: Robot) -> bool:
    if (one.base_link, one.joints) != (other.base_link, other.joints):
        return False
    poses = np.random.default_rng(0).uniform(-1, 1, (4, len(one.joints)))
    return bool(np.allclose(one.forward(poses), other.forward(poses), rtol=0, atol=1e-9))
