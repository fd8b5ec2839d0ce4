"""A URDF's collision elements in FCL, with their own reader and forward kinematics."""

from itertools import combinations
from pathlib import Path
from xml.etree import ElementTree

import fcl
import numpy as np
import trimesh
from scipy.spatial.transform import Rotation

from planar_arm_ik import Box, Cylinder, Sphere

#: Each public robot's URDF, within its folder of ``solid``, and its tip.
SOLID_ROBOTS = {
    'so101': ('so101_new_calib.urdf', 'gripper_frame_link'),
    'open_manipulator_x': (
        'open_manipulator_description/urdf/open_manipulator_x/open_manipulator_x.urdf',
        'end_effector_link',
    ),
    'wx200': ('interbotix_xsarm_descriptions/urdf/wx200.urdf', 'wx200/ee_gripper_link'),
    'epson_gx4': ('epson_robot_description/models/GX4-C251S/urdf/epson_robot.urdf', 'j4_link'),
    'xarm5': ('xarm_description/urdf/xarm5_1305.urdf', 'link_eef'),
    'dobot_magician': (
        'dobot_description/model/magician_standalone.urdf',
        'magician_link_suction_cup',
    ),
}


def numbers(element, key, default):
    text = None if element is None else element.get(key)
    return np.array(text.split() if text else default, float)


def transform(shift, rotation):
    matrix = np.eye(4)
    matrix[:3, :3], matrix[:3, 3] = rotation.as_matrix(), shift
    return matrix


def origin(element):
    found = element.find('origin')
    rotation = Rotation.from_euler('xyz', numbers(found, 'rpy', [0, 0, 0]))
    return transform(numbers(found, 'xyz', [0, 0, 0]), rotation)


def surface(triangles):
    model, points = fcl.BVHModel(), np.reshape(triangles, (-1, 3))
    model.beginModel(len(points) // 3, len(points))
    model.addSubModel(points, np.arange(len(points)).reshape(-1, 3))
    model.endModel()
    return model


class Thing:
    """One geometry, at an offset from a frame."""

    def __init__(self, geometry, offset):
        self.object, self.offset = fcl.CollisionObject(geometry), offset
        self.place(np.eye(4))

    def place(self, frame):
        matrix = frame @ self.offset
        self.object.setTransform(fcl.Transform(matrix[:3, :3], matrix[:3, 3]))


def thing(shape):
    """Return one of our shapes in FCL. A mesh must have been given as an array of triangles."""
    if isinstance(shape, Box):
        geometry = fcl.Box(*shape.size)
    elif isinstance(shape, Sphere):
        geometry = fcl.Sphere(shape.radius)
    elif isinstance(shape, Cylinder):
        geometry = fcl.Cylinder(shape.radius, shape.length)
    else:
        geometry = surface(shape.source * np.array(shape.scale))
    return Thing(geometry, transform(shape.centre, Rotation.from_quat(shape.orientation)))


def collide(pairs):
    return any(fcl.collide(a.object, b.object) for a, b in pairs)


def distance(pairs):
    """Return the least distance, or -1 for a collision."""
    if collide(pairs):
        return -1.0
    return min((fcl.distance(a.object, b.object) for a, b in pairs), default=np.inf)


class Judge:
    """A robot from a URDF file whose packages lie in ``folder``."""

    def __init__(self, urdf, robot, folder=None, hold=()):
        root, self._folder = ElementTree.parse(urdf).getroot(), folder or Path(urdf).parent
        self._robot, self._hold = robot, dict(hold)
        self._joints = {joint.get('name'): joint for joint in root.findall('joint')}
        self._above = {j.find('child').get('link'): j for j in self._joints.values()}
        self._origins = {link: origin(joint) for link, joint in self._above.items()}
        things = {link.get('name'): self._things(link) for link in root.findall('link')}
        self.links = {name: some for name, some in things.items() if some}
        self._carried = []

    def pairs(self, shapes=(), carried=(), left_out=(), self_collision=True):
        """Return every pair of things but those whose names are in ``left_out``."""
        self._carried = [thing(shape) for shape in carried]
        own = self.links | {'carried': self._carried}
        world = {str(shape): [thing(shape)] for shape in shapes}
        named = [(a, b) for a in own for b in world]
        named += combinations(own, 2) if self_collision else []
        skipped, things = [set(pair[:2]) for pair in left_out], own | world
        kept = [(things[a], things[b]) for a, b in named if {a, b} not in skipped]
        return [(a, b) for some, others in kept for a in some for b in others]

    def place(self, pose):
        values, frames = self._hold | dict(zip(self._robot.joint_names, pose, strict=True)), {}
        to_base = np.linalg.inv(self._frame(self._robot.base_link, values, frames))
        for link, things in [*self.links.items(), (self._robot.tip_link, self._carried)]:
            for one in things:
                one.place(to_base @ self._frame(link, values, frames))

    def collides(self, pose, pairs):
        self.place(pose)
        return collide(pairs)

    def distance(self, pose, pairs):
        self.place(pose)
        return distance(pairs)

    def _frame(self, link, values, frames):
        if link not in self._above:
            return np.eye(4)
        if link not in frames:
            joint = self._above[link]
            frame = self._frame(joint.find('parent').get('link'), values, frames)
            frames[link] = frame @ self._origins[link]
            if joint.get('type') != 'fixed':
                axis = numbers(joint.find('axis'), 'xyz', [1, 0, 0])
                move = axis / np.linalg.norm(axis) * self._value(joint, values)
                slides = joint.get('type') == 'prismatic'
                turn = Rotation.from_rotvec(move * (not slides))
                frames[link] = frames[link] @ transform(move * slides, turn)
        return frames[link]

    def _value(self, joint, values):
        if joint.get('name') in values:
            return values[joint.get('name')]
        if (mimic := joint.find('mimic')) is not None:
            leader = self._value(self._joints[mimic.get('joint')], values)
            return leader * float(mimic.get('multiplier', 1)) + float(mimic.get('offset', 0))
        lower, upper = (numbers(joint.find('limit'), key, [0])[0] for key in ('lower', 'upper'))
        return min(max(0.0, lower), upper)

    def _things(self, link):
        things, triangles = [], []
        for collision in link.findall('collision'):
            shape, place = collision.find('geometry/*'), origin(collision)
            if shape.tag == 'mesh':
                path = self._folder / shape.get('filename').removeprefix('package://')
                mesh = trimesh.load(path, force='mesh', process=False)
                unit = 1.0
                if path.suffix == '.dae':
                    unit = float(ElementTree.parse(path).find('{*}asset/{*}unit').get('meter'))
                corners = mesh.triangles * unit * numbers(shape, 'scale', [1, 1, 1])
                triangles.append(corners @ place[:3, :3].T + place[:3, 3])
                continue
            sizes = [v for key in ('size', 'radius', 'length') for v in numbers(shape, key, [])]
            if any(sizes):
                things.append(Thing(getattr(fcl, shape.tag.title())(*sizes), place))
        return things + ([Thing(surface(np.vstack(triangles)), np.eye(4))] if triangles else [])
