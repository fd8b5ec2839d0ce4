"""Every parameter, declared once. The nodes, the file reader and the manual all use these."""

from .arm import DEFAULT_FRAME, ArmSettings
from .declaration import blaming
from .ik import IkSettings
from .names import ROS_PARAMETERS, check_names
from .planner import ControllerSettings, MotionSettings, PlannerSettings

__all__ = [
    'DEFAULT_FRAME',
    'ROS_PARAMETERS',
    'ArmSettings',
    'ControllerSettings',
    'IkSettings',
    'MotionSettings',
    'PlannerSettings',
    'blaming',
    'check_names',
]
