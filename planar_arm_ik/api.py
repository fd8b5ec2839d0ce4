"""The names that ``planar_arm_ik`` offers."""

from .collision.scene import Scene
from .collision.shapes import Circle, Polygon
from .collision.solid.pairs import LeftOut
from .collision.solid.shapes import Box, Cylinder, Mesh, Sphere
from .collision.solid.solids import Solids
from .control.servo.servo import Servo
from .control.servo.step import ServoStatus, ServoStep
from .description.dimensions import Dimensions
from .description.solids.loader import load_solids
from .description.svg.reader import Sketch, load_svg
from .description.urdf.loader import load_urdf
from .errors import (
    CollisionError,
    DescriptionError,
    InvalidArmError,
    InvalidSceneError,
    InvalidTargetError,
    JointLimitError,
    NotFoundError,
    OffPlaneWarning,
    OutOfLimitsError,
    PlanarArmError,
    PlanningError,
    SearchCancelledError,
    ToolAngleError,
    UnreachableError,
    WayNotFoundError,
)
from .ideal.arm import Arm, Solution, Solutions
from .ideal.classification import PathClass, Stage, State
from .kinematics.near.records import NearSolution
from .kinematics.robot import Robot, RobotSolution, RobotSolutions
from .kinematics.tracking import Tracker
from .planning.drawing.pen import Drawing, draw
from .planning.planner import follow, plan, plan_between, plan_from
from .planning.trajectory import Trajectory

__all__ = [
    'Arm',
    'Box',
    'Circle',
    'CollisionError',
    'Cylinder',
    'DescriptionError',
    'Dimensions',
    'Drawing',
    'InvalidArmError',
    'InvalidSceneError',
    'InvalidTargetError',
    'JointLimitError',
    'LeftOut',
    'Mesh',
    'NearSolution',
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
    'Servo',
    'ServoStatus',
    'ServoStep',
    'Sketch',
    'Solids',
    'Solution',
    'Solutions',
    'Sphere',
    'Stage',
    'State',
    'ToolAngleError',
    'Tracker',
    'Trajectory',
    'UnreachableError',
    'WayNotFoundError',
    'draw',
    'follow',
    'load_solids',
    'load_svg',
    'load_urdf',
    'plan',
    'plan_between',
    'plan_from',
]
