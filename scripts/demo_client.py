"""Send the node a target in each state of the arm, and print what comes back."""

import math
import sys
import time
from collections.abc import Callable

import rclpy
from geometry_msgs.msg import PoseStamped
from planar_arm_ik.msg import IkState
from sensor_msgs.msg import JointState

from planar_arm_ik import State
from planar_arm_ik.description.parameter_file import read_parameters
from planar_arm_ik.description.settings import ArmSettings


def main(namespace: str, params_file: str) -> None:
    """Sweep from beyond the reach to near the base."""
    arm = ArmSettings.from_values(read_parameters(params_file)[0]).robot().arm
    rclpy.init()
    node = rclpy.create_node('demo_client', namespace=namespace)
    heard: dict[str, object] = {}
    topics = {
        'ik_state': IkState,
        'branch_a/joint_states': JointState,
        'branch_b/joint_states': JointState,
    }
    for topic, kind in topics.items():
        node.create_subscription(kind, topic, lambda m, t=topic: heard.update({t: m}), 10)
    publisher = node.create_publisher(PoseStamped, 'target_pose', 10)

    def spin(seconds: float, done: Callable[[], bool]) -> bool:
        deadline = time.monotonic() + seconds
        while not done() and time.monotonic() < deadline:
            rclpy.spin_once(node, timeout_sec=0.05)
        return done()

    def ask(radius: float, expected: int) -> IkState:
        target = PoseStamped()
        target.pose.position.x = radius
        for _ in range(30):  # the first is lost while the two nodes discover each other
            heard.clear()
            publisher.publish(target)
            if spin(1.0, lambda: len(heard) >= expected):
                return heard['ik_state']
        sys.exit('The node did not answer; its messages above may say why.')

    def angles(branch: str) -> str:
        state: JointState = heard[f'branch_{branch}/joint_states']
        return ' '.join(f'{_wrapped(angle):7.3f}' for angle in state.position)

    rows = []
    for _, inner, outer in arm.path:
        state = ask((inner + outer) / 2, expected=3)
        name, same = State(state.state_block).name, 'yes' if state.branches_coincide else 'no'
        rows.append(f'{state.radius:6.2f}  {name:17} {same:8} {angles("a")}   {angles("b")}')
    refusal = ask(2 * arm.max_reach, expected=1).message
    width = 8 * len(arm.lengths)
    lengths = ', '.join(f'{length:g}' for length in arm.lengths)
    print(
        f'\nAn arm with links of {lengths} m is sent to (x, 0), ever nearer its base. The node'
        '\nanswers with two poses, branch A and branch B. In a SPLIT state the arm cannot get from'
        '\none to the other with its tip held still. Single letters are the borders between states.'
    )
    print(
        f'\n     x  {"state":17} coincide  {"branch A (rad)":{width}}  branch B (rad)',
        *rows,
        sep='\n',
    )
    print(f'{2 * arm.max_reach:6.2f}  {refusal}')
    rclpy.shutdown()


def _wrapped(angle: float) -> float:
    """Return an angle as it is printed, without the whole turns that the node keeps count of."""
    shown = round(math.remainder(angle, math.tau), 3) + 0.0
    return abs(shown) if abs(shown) > math.pi else shown  # half a turn is the same either way


if __name__ == '__main__':
    main(*sys.argv[1:])
