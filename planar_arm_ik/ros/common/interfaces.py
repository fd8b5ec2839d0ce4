"""The package's own message, service and actions. Each is None in a pip install."""

try:
    from planar_arm_ik.action import FollowPath, MoveJoints, MoveTo
    from planar_arm_ik.msg import IkState
    from planar_arm_ik.srv import SolveIk
except ImportError:  # pip cannot generate interfaces
    FollowPath = IkState = MoveJoints = MoveTo = SolveIk = None

__all__ = ['FollowPath', 'IkState', 'MoveJoints', 'MoveTo', 'SolveIk', 'absence']


def absence(loss: str) -> str:
    """Return the one warning of a node that has to do without them."""
    return f'{loss}, since only colcon build generates the interfaces; everything else works'
