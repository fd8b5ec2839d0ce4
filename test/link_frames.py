"""Where a URDF's links are, by a third-party parser, and rotations as plain matrices."""

import io
from xml.etree import ElementTree

import numpy as np
import pytest

from planar_arm_ik.description.parameter_file import preset_path, read_parameters


def desktop():
    """Return the parameters of the preset turret arm."""
    return read_parameters(preset_path('desktop'))[0]


def link_frames(urdf, link, base=None):
    """Return the link's 4 x 4 transform, as a function of joint names and values."""
    model = pytest.importorskip('yourdfpy').URDF.load(
        io.BytesIO(urdf.encode()), load_meshes=False, mesh_dir='.'
    )

    def frame(names, values):
        model.update_cfg(dict(zip(names, map(float, values), strict=True)))
        return model.get_transform(link, base or model.base_link).copy()

    return frame


def desktop_grasps(count):
    """Return the desktop arm's limits, its tip's transform function, and some that it can reach."""
    urdf = desktop()['robot_description']
    joints = ElementTree.fromstring(urdf).findall('joint[limit]')
    names = [joint.get('name') for joint in joints]
    ends = [[float(j.find('limit').get(end)) for j in joints] for end in ('lower', 'upper')]
    frame = link_frames(urdf, 'tool0')
    poses = np.random.default_rng(1).uniform(*ends, (count, len(names)))
    return np.array(ends), frame, [frame(names, values) for values in poses]


def quaternion(matrix):
    """Return ``(x, y, z, w)``."""
    transformations = pytest.importorskip('trimesh.transformations')
    return np.roll(transformations.quaternion_from_matrix(matrix), -1)


def yaw(angle):
    return 0, 0, np.sin(angle / 2), np.cos(angle / 2)
