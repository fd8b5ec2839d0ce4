"""URDFs of every shape that the loader accepts, and an independent parser's view of them."""

import io

import numpy as np
import pytest


def joint(name, parent, child, kind='continuous', xyz='0 0 0', rpy='0 0 0', axis='0 0 1', more=''):
    origin = '' if xyz is None else f'<origin xyz="{xyz}" rpy="{rpy}"/>'
    axis = '' if axis is None else f'<axis xyz="{axis}"/>'
    return (
        f'<link name="{child}"/><joint name="{name}" type="{kind}"><parent link="{parent}"/>'
        f'<child link="{child}"/>{origin}{axis}{more}</joint>\n'
    )


def limit(lower, upper, velocity=2):
    return f'<limit lower="{lower}" upper="{upper}" effort="1" velocity="{velocity}"/>'


def robot(*parts):
    return '<robot name="sample"><link name="base"/>\n' + ''.join(parts) + '</robot>\n'


def two_links(extra='', **elbow):
    return robot(
        joint('shoulder', 'base', 'upper'),
        joint('elbow', 'upper', 'fore', xyz='1 0 0', **elbow),
        joint('flange', 'fore', 'tool', 'fixed', xyz='0.6 0 0'),
        extra,
    )


SCARA = robot(
    joint('shoulder', 'base', 'upper', 'revolute', '0 0 0.4', more=limit(-2.5, 2.5)),
    joint('elbow', 'upper', 'fore', 'revolute', '0.4 0 0.05', more=limit(-2.6, 2.6)),
    joint(
        'quill', 'fore', 'slide', 'prismatic', '0.3 0 0', axis='0 0 -2', more=limit(0.05, 0.3, 0.5)
    ),
    joint('wrist', 'slide', 'hand', xyz='0 0 -0.05'),
    joint('flange', 'hand', 'tool', 'fixed', xyz='0 0 -0.02'),
)

UPRIGHT = robot(
    joint('bolt', 'base', 'stand', 'fixed', xyz='0.1 0 0'),
    joint('shoulder', 'stand', 'upper', xyz='0 0.1 1.5', axis='0 1 0'),
    joint('elbow', 'upper', 'fore', xyz='0 0.1 0.9', axis='0 -1 0'),
    joint('flange', 'fore', 'tool', 'fixed', xyz='0 0 0.7'),
)


def rotation(rpy):
    (cr, cp, cy), (sr, sp, sy) = np.cos(rpy), np.sin(rpy)
    roll = np.array([[1, 0, 0], [0, cr, -sr], [0, sr, cr]])
    pitch = np.array([[cp, 0, sp], [0, 1, 0], [-sp, 0, cp]])
    return np.array([[cy, -sy, 0], [sy, cy, 0], [0, 0, 1]]) @ pitch @ roll


def random_urdf(rng, tilt=0.0):
    """A chain to the link 'tool', in a random plane, with every frame turned at random."""

    def words(values):
        return ' '.join(repr(float(value)) for value in values)

    normal = rng.normal(size=3)
    normal /= np.linalg.norm(normal)
    kinds = ['continuous'] * rng.integers(2, 7)
    for kind in ['fixed'] * rng.integers(3) + ['prismatic'] * rng.integers(2):
        kinds.insert(rng.integers(len(kinds) + 1), kind)
    parts, parent, frame = [], 'base', np.eye(3)
    for number, kind in enumerate([*kinds, 'wrist' if rng.random() < 0.4 else 'fixed']):
        rpy = rng.uniform(-3, 3, 3)
        frame = frame @ rotation(rpy)
        axis = frame.T @ (normal + tilt * rng.uniform(-1, 1, 3)) * rng.choice([-1, 1, 3.5])
        more = ''
        if kind == 'prismatic':  # yourdfpy, unlike ROS, does not normalise a slide's axis
            axis, more = axis / np.linalg.norm(axis), limit(-1, 1)
        place = words(rng.uniform(-0.5, 0.5, 3))
        real = 'continuous' if kind == 'wrist' else kind
        parts.append(
            joint(f'j{number}', parent, f'l{number}', real, place, words(rpy), words(axis), more)
        )
        parent = f'l{number}'
    parts.append(joint('flange', parent, 'tool', 'fixed', words(0.1 * axis)))
    parts.append(joint('camera', 'l0', 'lens', xyz='0.1 0 0', axis='1 1 0'))
    rng.shuffle(parts)
    return robot(*parts)


def independent_tip(text, tip, base=None):
    """Return yourdfpy's forward kinematics, as a function of joint names and values."""
    yourdfpy = pytest.importorskip('yourdfpy')
    model = yourdfpy.URDF.load(io.BytesIO(text.encode()), load_meshes=False, mesh_dir='.')

    def forward(names, values):
        model.update_cfg(dict(zip(names, map(float, values), strict=True)))
        return model.get_transform(tip, base or model.base_link)[:3, 3].copy()

    return forward


def independent_pose(text, tip, base=None):
    """Return yourdfpy's 4 x 4 pose of the tip, as a function of joint names and values."""
    yourdfpy = pytest.importorskip('yourdfpy')
    model = yourdfpy.URDF.load(io.BytesIO(text.encode()), load_meshes=False, mesh_dir='.')

    def forward(names, values):
        model.update_cfg(dict(zip(names, map(float, values), strict=True)))
        return model.get_transform(tip, base or model.base_link).copy()

    return forward


def random_turret(rng, links, roll):
    """A chain to 'tool' on a turret that points anywhere, with offsets, and frames at random.

    ``roll`` is None, or whether the tip is off the axis of a last roll joint.
    """
    up, normal, _ = np.linalg.qr(rng.normal(size=(3, 3)))[0].T
    ahead = np.cross(up, normal)
    parts, frame, parent = [], np.eye(3), 'base'

    def direction():
        angle = rng.uniform(-1.5, 1.5)
        return np.cos(angle) * ahead + np.sin(angle) * up

    def add(name, step, axis=None):
        nonlocal frame, parent
        rpy, xyz = rng.uniform(-3, 3, 3), frame.T @ step
        frame = frame @ rotation(rpy)
        own = frame.T @ (up if axis is None else axis) * rng.choice([-1, 1])
        words = (' '.join(map(repr, vector.tolist())) for vector in (xyz, rpy, own))
        kind = 'fixed' if axis is None else 'revolute' if rng.random() < 0.85 else 'continuous'
        lower = rng.uniform(-3, 0.3)
        more = limit(lower, lower + rng.uniform(1.5, 5.5)) * (kind == 'revolute')
        child = 'tool' if axis is None else f'{name}_link'
        parts.append(joint(name, parent, child, kind, *words, more))
        parent = child

    add('turret', rng.uniform(-0.3, 0.3, 3), up)
    add(
        'j1',
        np.array([up, ahead, normal]).T @ (rng.uniform(-0.1, 0.1, 3) * rng.integers(2, size=3)),
        normal,
    )
    for number in range(2, links + 1):
        add(f'j{number}', rng.uniform(0.15, 0.5) * direction(), normal)
    last = direction()
    if roll is not None:
        add('roll', 0.1 * last + 0.02 * direction(), last)
    add('flange', 0.15 * last + bool(roll) * rng.uniform(-0.03, 0.03, 3))
    return robot(*parts)
