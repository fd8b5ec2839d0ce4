"""Small robots with collision shapes of every kind, written to a folder with their meshes."""

import numpy as np
import trimesh


def block(size, centre=(0, 0, 0)):
    """The triangles of a box, facing outwards."""
    return trimesh.creation.box(size).triangles + centre


def channel(length, width=0.06, wall=0.008):
    """A U along x, open upwards, of three boxes that overlap."""
    floor = block((length, width, wall), (length / 2, 0, (wall - width) / 2))
    sides = [block((length, wall, width), (length / 2, y * (width - wall) / 2, 0)) for y in (-1, 1)]
    return np.vstack([floor, *sides])


def save(triangles, path, **options):
    path.parent.mkdir(parents=True, exist_ok=True)
    faces = np.arange(3 * len(triangles)).reshape(-1, 3)
    trimesh.Trimesh(np.reshape(triangles, (-1, 3)), faces, process=False).export(path, **options)
    return path


def shape(geometry, xyz='0 0 0', rpy='0 0 0'):
    origin = f'<origin xyz="{xyz}" rpy="{rpy}"/>'
    return f'<collision>{origin}<geometry><{geometry}/></geometry></collision>'


def bar(length, width=0.03):
    return shape(f'box size="{length + width} {width} {width}"', f'{length / 2} 0 0')


def limb(name, parent, xyz, shapes='', axis='', limits=(-2.6, 2.6), kind='revolute', mimic=''):
    """A link, and the joint of the same name with ``_joint`` that carries it."""
    lower, upper = limits
    motion = f'<axis xyz="{axis}"/><limit lower="{lower}" upper="{upper}" velocity="3"/>'
    return (
        f'<link name="{name}">{shapes}</link>'
        f'<joint name="{name}_joint" type="{kind if axis else "fixed"}"><parent link="{parent}"/>'
        f'<child link="{name}"/><origin xyz="{xyz}"/>{motion if axis else ""}{mimic}</joint>'
    )


def follows(name, multiplier):
    return f'<mimic joint="{name}_joint" multiplier="{multiplier}"/>'


def urdf(*limbs):
    base = shape('box size="0.12 0.12 0.06"', '0 0 0.03')
    return f'<robot name="arm"><link name="base">{base}</link>{"".join(limbs)}</robot>'


Y, Z, SLIDE = '0 1 0', '0 0 1', 'prismatic'
_POST = shape('cylinder radius="0.03" length="0.1"', '0 0 0.05')
_FINGER = shape('box size="0.05 0.006 0.02"', '0.025 0 0')
_HAND = shape('sphere radius="0.025"') + shape('box size="0.05 0.08 0.02"', '0.035 0 0')


def _turret(parent='base', xyz='0 0 0.06'):
    return [
        limb('turret', parent, xyz, _POST, Z, (-3, 3)),
        limb('upper', 'turret', '0 0 0.1', shape('mesh filename="channel.stl"'), Y),
        limb(
            'fore', 'upper', '0.2 0 0', shape('mesh filename="beam.obj" scale="1e-3 1e-3 1e-3"'), Y
        ),
        limb('hand', 'fore', '0.18 0 0', _HAND, Y),
        limb('left', 'hand', '0.06 0 0', _FINGER, Y, (0.01, 0.06), SLIDE),
        limb('right', 'hand', '0.06 0 0', _FINGER, Y, (-0.06, -0.01), SLIDE, follows('left', -1)),
        limb('tool', 'hand', '0.1 0 0'),
    ]


URDFS = {
    'planar': urdf(
        limb('upper', 'base', '0 0 0.085', bar(0.2), Z),
        limb('fore', 'upper', '0.2 0 0', bar(0.15), Z, (-3, 3)),
        limb('hand', 'fore', '0.15 0 0', bar(0.12), Z),
        limb('tool', 'hand', '0.12 0 0'),
    ),
    'turret': urdf(
        limb('mast', 'base', '-0.15 0 0', shape('box size="0.02 0.02 0.3"', '0 0 0.15')), *_turret()
    ),
    'scara': urdf(
        limb('column', 'base', '0 0 0', shape('cylinder radius="0.03" length="0.25"', '0 0 0.125')),
        limb('upper', 'column', '0 0 0.265', bar(0.2), Z),
        limb('fore', 'upper', '0.2 0 0.03', bar(0.2), Z),
        limb(
            'quill',
            'fore',
            '0.2 0 -0.1',
            shape('cylinder radius="0.008" length="0.3"', '0 0 0.15'),
            Z,
            (-0.18, 0),
            SLIDE,
        ),
        limb('tool', 'quill', '0 0 0'),
    ),
    # The elbow's motor is at the shoulder, and a rod on a crank beside the upper arm drives it.
    'linkage': urdf(
        limb('turret', 'base', '0 0 0.06', _POST, Z, (-3, 3)),
        limb('upper', 'turret', '0 0 0.1', bar(0.2), Y, (-1.6, -0.2)),
        limb('knee', 'upper', '0.2 0 0', '', Y, mimic=follows('upper', -1)),
        limb('fore', 'knee', '0 0 0', bar(0.2), Y, (0, 1.2)),
        limb(
            'tool', 'fore', '0.2 0 0', shape('sphere radius="0.02"'), Y, mimic=follows('fore', -1)
        ),
        limb('crank', 'turret', '0 0.05 0.1', '', Y, mimic=follows('fore', 1)),
        limb('pin', 'crank', '-0.08 0 0', '', Y, mimic=follows('fore', -1)),
        limb('rod', 'pin', '0 0 0', bar(0.2, 0.01), Y, mimic=follows('upper', 1)),
    ),
    'lift': urdf(
        limb('carriage', 'base', '0 0 0.06', _POST, Z, (0, 0.1), SLIDE),
        *_turret('carriage', '0 0 0.1'),
    ),
}


def write(kind, folder):
    """Write one of ``URDFS`` and its meshes, and return its path."""
    save(channel(0.2), folder / 'channel.stl')
    save(block((200, 40, 40), (90, 0, 0)), folder / 'beam.obj')
    (folder / f'{kind}.urdf').write_text(URDFS[kind])
    return folder / f'{kind}.urdf'
