"""Drive an arm from the keyboard, in a terminal.

    python examples/keyboard.py                       # a made-up desktop arm
    python examples/keyboard.py so101.urdf gripper_frame_link
    python examples/keyboard.py --ros                 # the servo node's arm, by its twist topic

Without ROS it prints where the tip is. To move a real arm, send ``step.positions`` to its motors.
"""

import os
import select
import sys
import termios
import time
import tty
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

import numpy as np

from planar_arm_ik import Dimensions, Robot, Scene, Servo, load_urdf

PERIOD = 0.02  # s
SPEED = 0.1  # m/s
HOLD = 0.15  # s: a key that is held down repeats sooner than this
KEYS = {
    'w': (1, 0, 0), 's': (-1, 0, 0),
    'a': (0, 1, 0), 'd': (0, -1, 0),
    'r': (0, 0, 1), 'f': (0, 0, -1),
}  # fmt: skip
DESKTOP = Dimensions(
    'turret', [0.2, 0.16, 0.09], shoulder_offset=(0, 0, 0.1), joint_zeros=[0, 1.2, -1.6, -0.6]
)
Drive = Callable[[np.ndarray], None]


def directions() -> Iterator[np.ndarray]:
    """Yield the direction of the key that is down, once a period, until q."""
    key, pressed, due = '', 0.0, time.monotonic()
    while True:
        if select.select([sys.stdin], [], [], 0)[0]:
            key, pressed = os.read(sys.stdin.fileno(), 64)[-1:].decode('latin-1'), time.monotonic()
            if key in ('q', ''):
                return
        is_down = key in KEYS and time.monotonic() - pressed < HOLD
        yield np.array(KEYS[key] if is_down else (0, 0, 0), float)
        due = max(due + PERIOD, time.monotonic())
        time.sleep(max(due - time.monotonic(), 0))


@contextmanager
def with_a_servo(robot: Robot) -> Iterator[Drive]:
    """Jog a servo of our own, above a floor."""
    servo = Servo(robot, robot.home, scene=Scene(floor=-0.01))

    def drive(direction: np.ndarray) -> None:
        step = servo.jog(SPEED * direction, PERIOD)
        x, y, z = robot.forward(step.positions)
        print(f'\rtip {x:6.3f} {y:6.3f} {z:6.3f}  {servo.reason:60.60}', end='', flush=True)

    yield drive


@contextmanager
def with_the_node() -> Iterator[Drive]:
    """Send twists to the servo node. They are unitless, so a quarter is 0.1 m/s by default."""
    import rclpy
    from geometry_msgs.msg import TwistStamped

    rclpy.init()
    node = rclpy.create_node('keyboard')
    publisher = node.create_publisher(TwistStamped, 'servo_node/delta_twist_cmds', 1)

    def drive(direction: np.ndarray) -> None:
        message = TwistStamped()
        linear = message.twist.linear
        linear.x, linear.y, linear.z = (direction / 4).tolist()
        publisher.publish(message)

    yield drive
    rclpy.shutdown()


def main(words: list[str]) -> None:
    """Read keys as they are pressed, and put the terminal back afterwards."""
    if not sys.stdin.isatty():
        sys.exit('run this in a terminal')
    if '--ros' in words:
        driver = with_the_node()
    else:
        driver = with_a_servo(load_urdf(*words) if words else DESKTOP.robot())
    settings = termios.tcgetattr(sys.stdin)
    try:
        with suppress(KeyboardInterrupt), driver as drive:
            tty.setcbreak(sys.stdin)
            print('w s: along x    a d: along y    r f: along z    q: quit', flush=True)
            for direction in directions():
                drive(direction)
    finally:
        termios.tcsetattr(sys.stdin, termios.TCSADRAIN, settings)
        print()


if __name__ == '__main__':
    main(sys.argv[1:])
