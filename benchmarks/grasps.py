"""Call solve_ik again and again, and print the seconds that each call took.

A process of its own, so that packing a large request does not hold up the stream's client.
Arguments: the namespace, the preset, the targets in a request, the share of them that is pushed
out of reach, and the number of calls.
"""

import sys
import time

import numpy as np
import rclpy
from geometry_msgs.msg import PoseStamped
from planar_arm_ik.srv import SolveIk

from planar_arm_ik.description.settings import ArmSettings
from planar_arm_ik.description.sources import gather
from planar_arm_ik.ros.common import topics


def grasps(preset: str, count: int, far_share: float) -> list[PoseStamped]:
    """Return the tip's poses for random joint values within the limits."""
    robot = ArmSettings.from_values(gather(preset=preset)[0]).robot()
    lower, upper = np.clip([[j.lower, j.upper] for j in robot.joints], -np.pi, np.pi).T
    poses = np.random.default_rng(0).uniform(lower, upper, (count, len(lower)))
    points = robot.forward(poses)
    points[: round(far_share * count), 0] += 3 * robot.arm.max_reach
    targets = [PoseStamped() for _ in poses]
    for target, point, rotation in zip(targets, points, robot.orientation(poses), strict=True):
        p, q = target.pose.position, target.pose.orientation
        (p.x, p.y, p.z), (q.x, q.y, q.z, q.w) = point.tolist(), rotation.tolist()
    return targets


def main(namespace: str, preset: str, count: str, far_share: str, calls: str) -> None:
    """Print an empty line once the service answers, and then each call's time."""
    request = SolveIk.Request(targets=grasps(preset, int(count), float(far_share)))
    rclpy.init()
    node = rclpy.create_node('grasps', namespace=namespace)
    client = node.create_client(SolveIk, topics.SOLVE_IK)

    def call(request: SolveIk.Request, timeout: float) -> SolveIk.Response:
        future = client.call_async(request)
        rclpy.spin_until_future_complete(node, future, timeout_sec=timeout)
        return future.result()

    if not any(call(SolveIk.Request(), 1) for _ in range(30)):
        sys.exit(f'{namespace} did not answer')
    print(flush=True)
    for _ in range(int(calls)):
        began = time.perf_counter()
        if len(call(request, 60).results) != len(request.targets):
            sys.exit('some targets have no result')
        print(time.perf_counter() - began)
    rclpy.shutdown()


if __name__ == '__main__':
    main(*sys.argv[1:])
