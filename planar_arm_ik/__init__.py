"""A pair of closed-form, continuous inverse kinematics for planar and SCARA arms."""

from pkgutil import extend_path

from .description.urdf import load_urdf
from .errors import (
    DescriptionError,
    InvalidArmError,
    InvalidTargetError,
    JointLimitError,
    NotFoundError,
    OutOfLimitsError,
    PlanarArmError,
    PlanningError,
    ToolAngleError,
    UnreachableError,
)
from .kinematics.arm import Arm, Solution, Solutions
from .kinematics.classification import PathClass, Stage, State
from .kinematics.robot import Robot, RobotSolution, RobotSolutions
from .kinematics.tracking import Tracker
from .planning.failures import (
    CollisionError,
    InvalidSceneError,
    OffPlaneWarning,
    SearchCancelledError,
    WayNotFoundError,
)
from .planning.obstacles.scene import Scene
from .planning.obstacles.shapes import Circle, Polygon
from .planning.planner import follow, plan, plan_from
from .planning.trajectory import Trajectory

__version__ = '0.1.0'
# Run from a checkout, the sources would otherwise hide the messages that colcon generated.
__path__ = extend_path(__path__, __name__)

__all__ = [
    'Arm',
    'Circle',
    'CollisionError',
    'DescriptionError',
    'InvalidArmError',
    'InvalidSceneError',
    'InvalidTargetError',
    'JointLimitError',
    'NotFoundError',
    'OffPlaneWarning',
    'OutOfLimitsError',
    'PathClass',
    'PlanarArmError',
    'PlanningError',
    'Polygon',
    'Robot',
    'RobotSolution',
    'RobotSolutions',
    'Scene',
    'SearchCancelledError',
    'Solution',
    'Solutions',
    'Stage',
    'State',
    'ToolAngleError',
    'Tracker',
    'Trajectory',
    'UnreachableError',
    'WayNotFoundError',
    'follow',
    'load_urdf',
    'plan',
    'plan_from',
]
