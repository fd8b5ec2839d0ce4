"""Distances between solid shapes, judged by FCL and by hand."""

import copy
import math
import pickle
from itertools import combinations_with_replacement

import fcl_judge
import numpy as np
import pytest
import trimesh
from solid_arms import block, channel

from planar_arm_ik import (
    Arm,
    Box,
    CollisionError,
    Cylinder,
    InvalidSceneError,
    Mesh,
    Scene,
    Sphere,
    plan_between,
)

ARM, STRAIGHT = Arm([1.0, 1.0]), (0.0, 0.0)
#: Where the shapes are: far from the links, in the base frame and in the straight arm's tool frame.
THERE, HELD = np.array([2.0, 0.0, 10.0]), np.array([0.0, 0.0, 10.0])
RING = trimesh.creation.torus(0.15, 0.04, 12, 6).triangles
MAKERS = {
    'box': lambda rng, at, turn: Box(at, rng.uniform(0.001, 0.4, 3), turn),
    'sphere': lambda rng, at, turn: Sphere(at, rng.uniform(0.01, 0.2), turn),
    'cylinder': lambda rng, at, turn: Cylinder(at, *rng.uniform(0.01, 0.3, 2), turn),
    'mesh': lambda rng, at, turn: Mesh(RING, at, turn, scale=(1.0, -1.5, 1.0)),
}


def gap(carried, *obstacles):
    return Scene(obstacles, carried=[carried]).clearance(ARM, STRAIGHT)


@pytest.mark.slow
@pytest.mark.parametrize(('one', 'other'), list(combinations_with_replacement(MAKERS, 2)))
def test_a_gap_is_never_more_than_fcls_and_hardly_less(one, other):
    rng, verdicts = np.random.default_rng(0), set()
    for _ in range(25):
        carried = MAKERS[one](rng, HELD, rng.normal(size=4))
        obstacle = MAKERS[other](rng, THERE + rng.uniform(-0.3, 0.3, 3), rng.normal(size=4))
        things = fcl_judge.thing(carried), fcl_judge.thing(obstacle)
        things[0].place(trimesh.transformations.translation_matrix(THERE - HELD))
        ours, true = gap(carried, obstacle), fcl_judge.distance([things])
        verdicts.add(true < 0)
        assert ours < 0 if true < 0 else 0.98 * true - 2.001e-3 < ours < true + 1e-6
    assert verdicts == {True, False}


@pytest.mark.parametrize(
    ('shape', 'expected'),
    [
        (Box((1, 0, 0.3), (0.2, 0.2, 0.2)), 0.2),
        (Box((1, 0, 0.3), (0.2, 0.2, 0.2), (math.tan(math.pi / 8), 0, 0, 1)), 0.3 - 0.02**0.5),
        (Sphere((2.3, 0.4, 0), 0.1), 0.4),
        (Sphere((1, 0, 0.04), 0.1), -0.06),
        (Cylinder((1, 0.4, 0.9), 0.1, 1.0), 0.5),
    ],
)
def test_the_gap_from_a_line_to_a_primitive_is_exact(shape, expected):
    scene = Scene([shape], link_radius=0.02, margin=0.01)
    assert scene.clearance(ARM, STRAIGHT) == pytest.approx(expected - 0.03, abs=1e-9)


def test_the_nearest_of_many_obstacles_is_found_and_named():
    centres = np.random.default_rng(0).uniform(-1, 1, (300, 3))
    balls = [Sphere(THERE + centre, 0.01, name=f'ball {i}') for i, centre in enumerate(centres)]
    away = np.linalg.norm(centres, axis=1)
    scene = Scene(balls, carried=[Sphere(HELD, 0.02, name='pea')])
    assert scene.clearance(ARM, STRAIGHT) == pytest.approx(away.min() - 0.03)
    scene = Scene(balls, carried=[Sphere(HELD, away.min() - 0.0099, name='pea')])
    with pytest.raises(
        CollisionError, match=f"the carried sphere 'pea' meets ball {away.argmin()} "
    ):
        plan_between(ARM, STRAIGHT, (1, 1), scene=scene)


ROOM = np.vstack([block((1, 1, 1)), block((0.9, 0.9, 0.9))[:, ::-1]])
OVERLAPPING = np.vstack([block((1, 0.2, 0.2)), block((0.2, 1, 0.2))])
TIN = block((0.2, 0.2, 1.0))


@pytest.mark.parametrize(
    ('triangles', 'is_inside'),
    [
        (block((1, 1, 1)), True),
        (block((1, 1, 1))[:, ::-1], True),
        (OVERLAPPING, True),
        (ROOM, False),
        (TIN[TIN[:, :, 2].min(axis=1) < 0], False),  # with no lid
        (channel(1.0, 0.3) - (0.5, 0, 0), False),
        (RING, False),
    ],
)
def test_a_thing_wholly_inside_a_mesh_collides_and_one_in_its_hollow_does_not(triangles, is_inside):
    for small in Sphere, lambda centre, size: Mesh(block([size] * 3), centre):
        assert (gap(small(HELD, 0.01), Mesh(triangles, THERE)) < 0) == is_inside
        assert (gap(Mesh(triangles, HELD), small(THERE, 0.01)) < 0) == is_inside


def test_one_piece_of_a_mesh_is_found_inside_another_mesh():
    crumbs = np.vstack([block([0.01] * 3, (x, 0, 0)) for x in (-3, 0, 3)])
    assert gap(Mesh(block((1, 1, 1)), HELD), Mesh(crumbs, THERE)) < 0


def test_a_mesh_may_be_vertices_and_faces_or_one_flat_triangle():
    corners = [(0, 0, 0), (1, 0, 0), (0, 1, 0)]
    sheet = Mesh((corners, [(0, 1, 2)]), THERE - (0.2, 0.2, 0.3))
    assert gap(Sphere(HELD, 0.1), sheet) == pytest.approx(0.197, abs=3.1e-3)
    assert gap(Sphere(HELD, 0.1), Mesh(sheet, THERE - (0.2, 0.2, 0.05))) < 0


def test_a_scene_that_has_been_used_can_be_copied_and_pickled():
    scene = Scene([Mesh(RING, (1, 0, 0.3)), Box((1, 1, 0), (1, 1, 1))], carried=[Sphere(HELD, 1)])
    before = scene.clearance(ARM, STRAIGHT)
    for same in copy.deepcopy(scene), pickle.loads(pickle.dumps(scene)):
        assert same.clearance(ARM, STRAIGHT) == before


@pytest.mark.parametrize(
    ('make', 'cause'),
    [
        (lambda: Box((0, 0), (1, 1, 1)), r'centre of a box must be \(x, y, z\)'),
        (lambda: Box((0, 0, 0), (1, 0, 1), name='lid'), "size of box 'lid' must be three positive"),
        (lambda: Box((0, 0, 0), 1), r'size of a box must be \(x, y, z\)'),
        (lambda: Box((0, 0, 0), (1, 1, 1), 'lid'), "keyword: name='lid'"),
        (lambda: Sphere((0, 0, math.nan), 1), 'z of the centre of a sphere must be a finite'),
        (lambda: Sphere((0, 0, 0), 1, name=3), 'must be text'),
        (lambda: Cylinder((0, 0, 0), 1, -1), 'length of a cylinder must be positive'),
        (lambda: Cylinder((0, 0, 0), 1, 1, (0, 0, 0, 0)), 'all zeros'),
        (lambda: Cylinder((0, 0, 0), 1, 1, (0, 0, 0)), r'must be \(x, y, z, w\)'),
        (lambda: Mesh(([(0, 0, 0)], [(0, 1, 2)])), r'\(vertices, faces\)'),
        (lambda: Mesh(RING[0], [(0, 1, 2)]), r'\(vertices, faces\)'),
        (lambda: Mesh(RING * math.nan), 'not finite'),
        (lambda: Mesh(RING, scale=0), 'cannot be zero'),
        (lambda: Mesh(np.zeros((1_000_001, 3, 3))), 'limit is 1,000,000'),
        (lambda: Mesh('nowhere.stl'), 'cannot read the mesh nowhere.stl'),
        (lambda: Scene(solids='arm.urdf'), 'load_solids'),
        (lambda: Scene(carried=[(0, 0, 0)]), 'a carried shape must be'),
    ],
)
def test_a_bad_shape_is_refused_with_its_cause(make, cause):
    with pytest.raises(InvalidSceneError, match=cause):
        make()
