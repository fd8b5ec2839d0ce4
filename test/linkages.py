"""Linkages, lifts, rails and tool offsets, and the forward kinematics of a whole URDF."""

import warnings
from xml.etree import ElementTree

import numpy as np
import public_robots
from limited_arms import poses_within
from scipy.spatial.transform import Rotation
from urdf_samples import joint, limit, robot

from planar_arm_ik import load_urdf

X, Y, Z = '1 0 0', '0 1 0', '0 0 1'


def whole_urdf(text, tip, names, poses, offset=(0, 0, 0)):
    """Return the tip's 4 x 4 pose for each row, following mimics wherever they lead."""
    joints = {j.get('name'): j for j in ElementTree.fromstring(text).findall('joint')}
    above = {j.find('child').get('link'): j for j in joints.values()}

    def numbers(part, tag, key, default):
        found = part.find(tag)
        return np.array((default if found is None else found.get(key, default)).split(), float)

    def value(part):
        if (mimic := part.find('mimic')) is None:
            return poses[:, names.index(part.get('name'))]
        leader = value(joints[mimic.get('joint')])
        return float(mimic.get('multiplier', 1)) * leader + float(mimic.get('offset', 0))

    frames = np.tile(np.eye(4), (len(poses), 1, 1))
    frames[:, :3, 3] = offset
    while (part := above.get(tip)) is not None:
        origin, motion = np.eye(4), np.tile(np.eye(4), (len(poses), 1, 1))
        origin[:3, :3] = Rotation.from_euler(
            'xyz', numbers(part, 'origin', 'rpy', '0 0 0')
        ).as_matrix()
        origin[:3, 3] = numbers(part, 'origin', 'xyz', '0 0 0')
        if part.get('type') != 'fixed':
            axis = numbers(part, 'axis', 'xyz', X)
            move = np.outer(value(part), axis / np.linalg.norm(axis))
            if part.get('type') == 'prismatic':
                motion[:, :3, 3] = move
            else:
                motion[:, :3, :3] = Rotation.from_rotvec(move).as_matrix()
        frames, tip = origin @ motion @ frames, part.find('parent').get('link')
    return frames


def chain(*rows, tool='0 0 0', extra=''):
    """Each row: a name, its place, its axis, and its limits or its <mimic>; then perhaps a type."""
    parts, parent = [], 'base'
    for name, place, axis, more, *kind in rows:
        kind = kind[0] if kind else 'revolute' if 'limit' in more else 'continuous'
        parts.append(joint(name, parent, f'{name}_link', kind, place, axis=axis, more=more))
        parent = f'{name}_link'
    return robot(*parts, joint('flange', parent, 'tool', 'fixed', tool), extra)


def mimic(leader, multiplier=-1, offset=0):
    return f'<mimic joint="{leader}" multiplier="{multiplier}" offset="{offset}"/>'


TURRET = 'turret', '0 0 0.1', Z, limit(-2.5, 2.8)
SHOULDER = 'shoulder', '0.03 0.01 0.05', Y, limit(-0.3, 1.4)
ELBOW = 'elbow', '0 0 0.2', Y, limit(-0.2, 1.5)
PITCH = 'pitch', '0.22 0 0', Y, limit(-1.5, 1.5)
ROLL = 'roll', '0.05 0 0.01', Z, limit(-2, 2)
ABSOLUTE = ELBOW, ('upright', '0 0 0', Y, mimic('shoulder', -1, 0.1))
PALLETISER = TURRET, SHOULDER, *ABSOLUTE, ('level', '0.22 0 0', '0 -1 0', mimic('relay', 0.5)), ROLL
RELAY = joint('relay', 'turret_link', 'crank', axis=Y, more=mimic('elbow', 2, 0.3))
QUILL = 'quill', '0.25 0 0', Z, limit(-0.2, 0), 'prismatic'
LIFT, RAIL = (('carriage', '0 0 0', a, limit(-0.1, 0.5), 'prismatic') for a in ('0 0 -1', '3 4 0'))


def belt(multiplier, shoulder=(-2, 2.2), elbow=(-2.4, 2), wrist=(-2, 2), more=(), under=()):
    return chain(
        *under,
        ('shoulder', '0 0 0.3', Z, limit(*shoulder)),
        ('belt', '0.3 0 0', Z, mimic('shoulder', multiplier)),
        ('elbow', '0 0 0', '0 0 -1', limit(*elbow)),
        QUILL,
        *more,
        ('wrist', '0 0 0', Z, limit(*wrist)),
    )


OWN = {
    'palletiser': (chain(*PALLETISER, tool='0 0 -0.04', extra=RELAY), {}),
    'palletiser with a pen': (
        chain(*PALLETISER, extra=RELAY),
        {'tool_offset': (0.02, 0.01, -0.05)},
    ),
    'palletiser on a lift': (chain(LIFT, *PALLETISER, extra=RELAY), {}),
    'absolute elbow and a roll': (
        chain(TURRET, SHOULDER, *ABSOLUTE, ('roll', '0.2 0 0', X, '')),
        {},
    ),
    'belt': (belt(-0.5), {}),
    'belt of many turns': (belt(-0.5, (-7, 7), (-1, 0.5)), {}),
    'belt to the wrist': (belt(-1, more=[('belt2', '0 0 0', Z, mimic('elbow', 1))]), {}),
    'geared shoulder': (
        chain(
            TURRET,
            ('shoulder', '0 0 0', Y, mimic('motor', -0.25, 0.2)),
            ELBOW,
            tool='0.2 0 0',
            extra=joint('motor', 'turret_link', 'rotor', 'revolute', axis=Y, more=limit(-6, 5)),
        ),
        {},
    ),
    'lift': (chain(LIFT, TURRET, SHOULDER, ELBOW, PITCH, ROLL, tool='0 0 -0.03'), {}),
    'lift on the turret': (chain(TURRET, LIFT, SHOULDER, ELBOW, tool='0.2 0 0'), {}),
    'rail': (chain(RAIL, TURRET, SHOULDER, ELBOW, PITCH, tool='0.1 0 0'), {}),
    'rail and a roll': (
        chain(RAIL, TURRET, SHOULDER, ELBOW, PITCH, ('roll', '0.1 0 0', X, limit(-2, 2))),
        {'tool_offset': (0.05, 0.01, 0.02)},
    ),
    'SCARA on a rail': (
        chain(
            RAIL,
            TURRET,
            ('elbow', '0.3 0 0', Z, limit(0.3, 2.6)),
            QUILL,
            ('wrist', '0 0 0', Z, limit(-2, 2)),
        ),
        {},
    ),
    'belt on a rail': (belt(0.5, wrist=(-0.4, 0.6), under=[RAIL]), {}),
    'flat arm on a rail': (chain(RAIL, TURRET, ('elbow', '0.3 0 0', Z, ''), tool='0.1 0 0'), {}),
}
PUBLIC = {
    **{name: {'tip': tip} for name, tip in public_robots.ROBOTS.items()},
    'dobot_magician': {'tip': 'magician_link_suction_cup'},
    'dobot_mg400': {'tip': 'link5'},
    'mypalletizer': {'tip': 'link5'},
    'ultraarm': {'tip': 'link3', 'tool_offset': (0.13, 0, 0)},
    'phantomx': {'tip': 'tibia_rf', 'tool_offset': (0, 0.16, 0.029)},
    'alohamini': {'tip': 'left_link5'},
    'xarm5': {'tip': 'link_eef'},
}
NEW = [*OWN, 'pf400', *PUBLIC.keys() - public_robots.ROBOTS.keys()]
NEW.sort()


class Case:
    def __init__(self, name):
        text, options = OWN.get(name) or (public_robots.path(name).read_text(), PUBLIC[name])
        self.text, self.options = text, {'tip': 'tool', **options}
        with warnings.catch_warnings():
            warnings.simplefilter('ignore', UserWarning)
            self.robot = load_urdf(text, **self.options)
        self.rng = np.random.default_rng(0)
        self.error = 1e-9 + 2 * self.robot.position_error

    def poses(self, count, rolled=False):
        arm = self.robot
        poses = poses_within(self.rng, arm.lower_limits, arm.upper_limits, count)
        if any(arm.tool.lever) and not rolled:
            poses[:, arm.tool_joint] = arm.held[arm.tool_joint]
        return poses

    def frames(self, poses):
        offset = self.options.get('tool_offset', (0, 0, 0))
        return whole_urdf(self.text, self.options['tip'], self.robot.joint_names, poses, offset)

    def check(self, solved, points):
        """Some branch has a pose for each point, and every pose is within the limits and on it."""
        assert (solved.a_within_limits | solved.b_within_limits).all()
        for poses, has_pose in (
            (solved.a, solved.a_within_limits),
            (solved.b, solved.b_within_limits),
        ):
            assert (self.robot.clipped(poses[has_pose]) == poses[has_pose]).all()
            assert np.isnan(poses[~has_pose]).all()
            if has_pose.any():
                tips = self.frames(poses[has_pose])[:, :3, 3]
                assert abs(tips - points[has_pose]).max() <= self.error
