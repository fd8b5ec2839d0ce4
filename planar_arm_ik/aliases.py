"""Module paths of earlier releases, which still import."""

from __future__ import annotations

import sys
from collections.abc import Callable
from importlib import import_module
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import ModuleType

#: Each earlier path, and the modules that hold its contents now, separated by spaces.
MOVED = {
    'description.angle_column': 'description.tables.angle_column',
    'description.gazebo': 'description.gazebo.model',
    'description.gazebo_world': 'description.gazebo.world',
    'description.side_joints': 'description.urdf.side_joints',
    'description.target_table': 'description.tables.targets',
    'description.urdf': 'description.urdf.loader',
    'description.urdf_advice': 'description.urdf.advice',
    'description.urdf_axes': 'description.urdf.axes',
    'description.urdf_checks': 'description.urdf.checks',
    'description.urdf_geometry': 'description.urdf.geometry',
    'description.urdf_tree': 'description.urdf.tree',
    'description.urdf_writer': 'description.urdf.writer',
    'description.urdf_xml': 'description.urdf.document',
    'kinematics.aiming': 'kinematics.stages.aiming',
    'kinematics.arm': 'ideal.arm',
    'kinematics.classification': 'ideal.classification',
    'kinematics.crossing': 'ideal.crossing',
    'kinematics.joint_values': 'kinematics.stages.joint_values',
    'kinematics.links': 'ideal.links',
    'kinematics.misses': 'kinematics.failures.refusals',
    'kinematics.mounts': 'kinematics.stages.mounts kinematics.joints',
    'kinematics.nearest_angle': 'kinematics.failures.nearest_angle',
    'kinematics.numeric': 'kernel.numeric',
    'kinematics.pairs.ideal': 'kinematics.pairs.base',
    'kinematics.postures': 'ideal.postures',
    'kinematics.postures.base': 'ideal.postures.base',
    'kinematics.postures.curl': 'ideal.postures.curl',
    'kinematics.postures.descent': 'ideal.postures.descent',
    'kinematics.postures.hinge': 'ideal.postures.hinge',
    'kinematics.postures.paper': 'ideal.postures.paper',
    'kinematics.postures.reach': 'ideal.postures.reach',
    'kinematics.postures.segment': 'ideal.postures.segment',
    'kinematics.postures.smooth': 'ideal.postures.smooth',
    'kinematics.refusals': 'kinematics.failures.refusals',
    'kinematics.requests': 'kinematics.stages.attempt',
    'kinematics.rotations': 'kinematics.quaternions',
    'kinematics.solver': 'kinematics.stages.solver',
    'kinematics.triangles': 'ideal.triangles',
    'planning.chain': 'planning.projection',
    'planning.course': 'planning.paths.tip_path',
    'planning.ends': 'planning.endpoints',
    'planning.execution': 'control',
    'planning.execution.dispatcher': 'control.dispatcher',
    'planning.execution.driver': 'control.executive',
    'planning.execution.inbox': 'control.inbox',
    'planning.execution.orders': 'control.goals',
    'planning.execution.readings': 'control.measured_pose',
    'planning.execution.search': 'control.planning_job',
    'planning.execution.status': 'control.status',
    'planning.execution.watch': 'control.goal_monitor',
    'planning.execution.worker': 'control.planning_job',
    'planning.failures': 'errors',
    'planning.obstacles': 'collision',
    'planning.obstacles.detour': 'planning.search.detour',
    'planning.obstacles.gaps': 'collision.clearance collision.gaps collision.scene',
    'planning.obstacles.goals': 'planning.search.sampling',
    'planning.obstacles.guides': 'planning.search.potential_field',
    'planning.obstacles.leading': 'planning.search.potential_field',
    'planning.obstacles.outlines': 'collision.stick_figure',
    'planning.obstacles.proofs': 'collision.motion_proof',
    'planning.obstacles.rounding': 'planning.search.corner_blending',
    'planning.obstacles.scene': 'collision.scene',
    'planning.obstacles.shapes': 'collision.shapes',
    'planning.obstacles.shortening': 'planning.search.shortcut',
    'planning.obstacles.trees': 'planning.search.rrt_connect',
    'planning.pilot': 'control.commanded_motion',
    'planning.pulling': 'planning.projection',
    'planning.refusals': 'planning.paths.refusals',
    'planning.routes': 'planning.polar.geometry',
    'planning.sampling': 'planning.polar.joint_angles planning.paths.sampling',
    'planning.search': 'planning.polar.branch_choice',
    'planning.steering': 'planning.replanning',
    'planning.timing': 'planning.timing.time_scaling',
    'planning.tracing': 'planning.paths.tracing',
    'planning.ways': 'planning.route_choice planning.polar.branch_choice',
    'ros.answers': 'ros.ik.answers',
    'ros.clock': 'ros.common.clock',
    'ros.diagnostics': 'ros.common.diagnostics',
    'ros.display_node': 'ros.display.node',
    'ros.frames': 'ros.common.frames',
    'ros.ik_health': 'ros.ik.health',
    'ros.ik_node': 'ros.ik.node',
    'ros.ik_service': 'ros.ik.service',
    'ros.interfaces': 'ros.common.interfaces',
    'ros.listener': 'ros.common.listener',
    'ros.markers': 'ros.display.markers',
    'ros.messages': 'ros.common.messages',
    'ros.move_to': 'ros.planner.actions ros.planner.requests',
    'ros.outcome': 'ros.common.outcome',
    'ros.planner_node': 'ros.planner.node',
    'ros.playback_node': 'ros.playback.node',
    'ros.rigid': 'ros.common.rigid',
    'ros.robot_node': 'ros.common.robot_node',
    'ros.scene_markers': 'ros.planner.scene_markers',
    'ros.shadows': 'ros.obstacles.shadows',
    'ros.targets': 'ros.common.targets',
    'ros.topics': 'ros.common.topics',
    'viewer.animation': 'viewer.plots.animation',
    'viewer.arms': 'viewer.explorer.arms',
    'viewer.artwork': 'viewer.plots.artwork',
    'viewer.checks': 'viewer.explorer.checks',
    'viewer.figure': 'viewer.plots.figure',
    'viewer.guard': 'viewer.explorer.guard',
    'viewer.motions': 'viewer.explorer.motions',
    'viewer.requests': 'viewer.explorer.requests',
    'viewer.scene': 'viewer.explorer.scene',
    'viewer.server': 'viewer.explorer.server',
    'viewer.session': 'viewer.explorer.session',
}

_PREFIX = f'{__package__}.'


def forwarding(module: str) -> Callable[[str], object]:
    """Return a ``__getattr__`` that looks for an earlier module's names where they are now."""

    def find(name: str) -> object:
        if name == '__all__':
            return [key for home in _homes(module) for key in _offered(home)]
        if not name.startswith('__') and not _is_submodule(module, name):
            for home in _homes(module):
                if hasattr(home, name):
                    return getattr(home, name)
        raise AttributeError(f'module {module!r} has no attribute {name!r}')

    return find


class AliasFinder:
    """An import hook for the paths in :data:`MOVED`. It is asked last, so real files win."""

    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        """Claim an earlier path, as a package if other earlier paths lie under it."""
        old = name.removeprefix(_PREFIX)
        if old == name or old not in MOVED:
            return None
        is_package = any(other.startswith(f'{old}.') for other in MOVED)
        return ModuleSpec(name, self, is_package=is_package)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        """Leave that to Python."""

    def exec_module(self, module: ModuleType) -> None:
        """Put the moved module itself in this one's place, or forward to its several heirs."""
        first, *others = _homes(module.__name__)
        if others or '__path__' in vars(module):
            vars(module)['__getattr__'] = forwarding(module.__name__)
        else:
            sys.modules[module.__name__] = first


def _homes(module: str) -> list[ModuleType]:
    return [import_module(_PREFIX + home) for home in MOVED[module.removeprefix(_PREFIX)].split()]


def _is_submodule(module: str, name: str) -> bool:
    return '__path__' in vars(sys.modules[module]) and find_spec(f'{module}.{name}') is not None


def _offered(module: ModuleType) -> list[str]:
    return getattr(module, '__all__', [name for name in vars(module) if name[0] != '_'])
