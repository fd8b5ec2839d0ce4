"""Robots with solid links among solid obstacles. FCL judges every pose and every motion."""

import math
import pickle
import warnings
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import cache
from itertools import pairwise

import numpy as np
import pytest
import solid_arms
from fcl_judge import SOLID_ROBOTS, Judge, distance
from motions import on_cubics, random_pose
from oracles import shared_data

from planar_arm_ik import (
    Box,
    Circle,
    CollisionError,
    Cylinder,
    InvalidSceneError,
    Mesh,
    Polygon,
    Scene,
    Servo,
    Sphere,
    WayNotFoundError,
    follow,
    load_solids,
    load_urdf,
    plan_between,
    plan_from,
)
from planar_arm_ik.kernel.loader import running_kernel

pytestmark = [
    pytest.mark.slow,
    pytest.mark.filterwarnings('ignore:the matrix subclass'),  # within pycollada
]
TABLE = Box((0, 0, -0.02), (2, 2, 0.04), name='table')
IS_COMPILED = str(running_kernel()) == 'compiled'
OURS = ['planar', 'turret', 'scara', 'linkage', 'lift']
KINDS = [*OURS, *SOLID_ROBOTS]


@pytest.fixture(scope='module')
def load(tmp_path_factory):
    """Give the robot, its solids and its judge, for one of our arms or a public one."""
    folder = tmp_path_factory.mktemp('arms')

    @cache
    def load(kind):
        if kind in SOLID_ROBOTS:
            if not IS_COMPILED:
                pytest.skip('meshes of this size take minutes without the compiled kernel')
            top, (file, tip) = shared_data('solid', kind), SOLID_ROBOTS[kind]
            path = top / file
        else:
            top, path, tip = folder, solid_arms.write(kind, folder), 'tool'
        with warnings.catch_warnings():
            warnings.simplefilter('ignore', UserWarning)
            robot = load_urdf(path, tip)
        return robot, load_solids(path), Judge(path, robot, top)

    return load


def clutter(robot):
    """A table, and one shape of each kind where the tip goes."""
    rng = np.random.default_rng(0)
    tips = robot.forward([random_pose(robot, rng) for _ in range(60)])
    away = np.hypot(tips[:, 0], tips[:, 1])
    level = robot.fixed_links.get('base_link', np.eye(4))[2, 3]  # the Epson's is below its root
    a, b, c, d = tips[(away > 0.7 * away.max()) & (tips[:, 2] > level)][:4]
    return [
        replace(TABLE, centre=(0, 0, level - 0.02)),
        Box(a, (0.001, 0.1, 0.15), rng.normal(size=4)),
        Sphere(b, 0.03),
        Cylinder(c, 0.01, 0.15, rng.normal(size=4)),
        Mesh(solid_arms.channel(0.1), d, rng.normal(size=4)),
    ]


def judged(load, kind, **options):
    robot, solids, judge = load(kind)
    shapes, carried = clutter(robot), [Box((0.01, 0, 0.01), (0.02, 0.03, 0.02))]
    scene = Scene(shapes, solids=solids, self_collision=True, carried=carried, **options)
    names = {'the carried box': 'carried'}
    left_out = [[names.get(name, name) for name in pair] for pair in scene.left_out(robot)]
    return robot, scene, judge, judge.pairs(shapes, carried, left_out)


@pytest.mark.parametrize('kind', KINDS)
def test_no_colliding_pose_is_called_free_and_no_free_one_blocked(load, kind):
    (robot, scene, judge, pairs), rng = judged(load, kind), np.random.default_rng(0)
    poses = np.array([random_pose(robot, rng) for _ in range(60)])
    ours = scene.clearance(robot, poses)
    collides = np.array([judge.collides(pose, pairs) for pose in poses])
    assert 3 < collides.sum() < 57
    assert ((ours < 0) == collides).all()
    # For the Magician's meshes, FCL's distance can come back unset.
    for i in np.flatnonzero(~collides)[: 0 if kind == 'dobot_magician' else 2]:
        true = judge.distance(poses[i], pairs)
        assert 0.98 * true - 2.001e-3 < ours[i] < true + 1e-6


@pytest.mark.parametrize('kind', KINDS)
def test_no_planned_motion_collides_on_the_controllers_cubics(load, kind):
    if not IS_COMPILED and kind != 'scara':
        pytest.skip('a search in such clutter takes minutes without the compiled kernel')
    (robot, scene, judge, pairs), rng = judged(load, kind), np.random.default_rng(2)
    poses = np.array([random_pose(robot, rng) for _ in range(200)])
    free, detours = poses[scene.clearance(robot, poses) > 0.001], 0
    for start, goal in pairwise(free):
        if scene.blocks(robot, plan_between(robot, start, goal)):
            try:
                motion = plan_between(
                    robot, start, goal, scene=scene, time_limit=0.2 if IS_COMPILED else 2
                )
            except WayNotFoundError:  # an obstacle may cut the joint space in two
                continue
            along = on_cubics(motion, 2)
            nearest = along[np.argsort(scene.clearance(robot, along))[:20]]
            assert not any(judge.collides(pose, pairs) for pose in [*along[::10], *nearest])
            if (detours := detours + 1) == 2:
                return
    pytest.fail('fewer than two detours were planned')


@pytest.mark.parametrize('kind', ['scara', 'linkage', 'lift', 'turret', 'dobot_magician'])
def test_a_servo_that_is_driven_at_a_colliding_pose_stops_short_and_can_leave(load, kind):
    (robot, scene, judge, pairs), rng = judged(load, kind), np.random.default_rng(7)
    poses = np.array([random_pose(robot, rng) for _ in range(40)])
    rooms = scene.clearance(robot, poses)
    start, goal = poses[rooms.argmax()], poses[rooms.argmin()]
    servo = Servo(robot, start, scene=scene)
    steps = [servo.jog_joints(goal - start, 0.1) for _ in range(25)]
    assert steps[-1].status == 'collision' and not steps[-1].velocities.any()
    assert 0 < scene.clearance(robot, servo.positions) < 0.005
    assert not any(judge.collides(step.positions, pairs) for step in steps)
    back = np.array([servo.jog_joints(start - goal, 0.1).positions for _ in range(25)])
    assert ((back - start) @ (goal - start)).min() < 0.01


def test_a_carried_shape_is_in_the_frame_of_a_tool_offset(load, tmp_path):
    path, solids = solid_arms.write('linkage', tmp_path), load('linkage')[1]
    robot = load_urdf(path, 'tool', tool_offset=(0.1, 0, 0))
    ball = Sphere(robot.forward(robot.home) + np.array([0.05, 0, 0]), 0.01)
    scene = Scene([ball], solids=solids, carried=[Sphere((0, 0, 0), 0.01)])
    assert scene.clearance(robot, robot.home) == pytest.approx(0.03)


@pytest.mark.parametrize('kind', OURS)
def test_a_speck_is_seen_wherever_a_link_sweeps_through_it(load, kind):
    """The levers bound every link's speed: the passive ones' too."""
    (robot, solids, judge), rng = load(kind), np.random.default_rng(3)
    for link in solids.shapes.keys() - {'base', 'mast', 'column', 'turret', 'carriage'}:
        motion = plan_between(robot, random_pose(robot, rng), random_pose(robot, rng))
        judge.place(motion.at(rng.uniform(0.2, 0.8) * motion.duration)[0])
        (one, *_), inside = judge.links[link], (0.19, 0.026, 0) if link == 'upper' else (0, 0, 0)
        centre = one.object.getTranslation()
        if isinstance(solids.shapes[link][0], Mesh):
            centre = centre + one.object.getRotation() @ inside
        assert 'meets speck' in Scene([Sphere(centre, 1e-4, name='speck')], solids=solids).blocks(
            robot, motion
        )


@pytest.mark.parametrize('kind', KINDS)
def test_without_solids_the_links_are_the_thickened_lines_between_the_joints(load, kind):
    robot, rng = load(kind)[0], np.random.default_rng(4)
    balls = [Sphere(shape.centre, 0.04) for shape in clutter(robot)[1:]]
    poses = np.array([random_pose(robot, rng) for _ in range(10)])
    points = robot.joint_points(poses)[:, :, None]
    starts, steps = points[:, :-1] - [ball.centre for ball in balls], np.diff(points, axis=1)
    shares = np.clip(-(starts * steps).sum(-1) / np.maximum((steps**2).sum(-1), 1e-30), 0, 1)
    true = np.linalg.norm(starts + shares[..., None] * steps, axis=-1).min(axis=(1, 2)) - 0.05
    ours = Scene(balls, link_radius=0.01).clearance(robot, poses)
    assert (ours < np.maximum(true, 0) + 1e-9).all() and (ours > true - 5e-4).all()


@pytest.mark.parametrize('kind', KINDS)
def test_only_pairs_that_always_touch_or_never_move_apart_are_left_out(load, kind):
    (robot, solids, judge), rng = load(kind), np.random.default_rng(5)
    poses = [random_pose(robot, rng) for _ in range(4)]
    for link, other, reason in solids.left_out(robot):
        pairs, seen = [(a, b) for a in judge.links[link] for b in judge.links[other]], []
        for pose in poses:
            judge.place(pose)
            one, two = (thing.object for thing in pairs[0])
            seen.append(one.getRotation().T @ (two.getTranslation() - one.getTranslation()))
            assert 'move as one' in reason or distance(pairs) < 1.3e-3
        assert 'touch' in reason or np.ptp(seen, axis=0).max() < 1e-9


def test_a_thing_wholly_inside_a_link_blocks_the_start_and_is_named(load):
    robot, solids, _ = load('turret')
    scene = Scene([Sphere((0.3, 0, 0.16), 0.002, name='pea')], solids=solids)
    with pytest.raises(CollisionError, match="link 'fore' meets pea at the start") as caught:
        plan_between(robot, robot.home, (0.001, 0, 0, 0), scene=scene)
    assert (caught.value.link, caught.value.obstacle) == (3, 'pea')
    in_the_channel = Scene([Sphere((0.1, 0, 0.16), 0.015)], solids=solids)
    assert 0.005 < in_the_channel.clearance(robot, robot.home) <= 0.007 + 1e-9


def test_an_arm_wholly_inside_an_obstacle_collides(load):
    robot, solids, _ = load('turret')
    for block in Box((0, 0, 0), (3, 3, 3)), Mesh(solid_arms.block((3, 3, 3))):
        for scene in Scene([block], solids=solids), Scene([block]):
            assert scene.clearance(robot, robot.home) < 0


def test_the_base_may_stand_on_a_table_but_not_be_sunk_in_one(load):
    robot, solids, _ = load('turret')
    scene = Scene([TABLE], solids=solids, margin=0.002)
    assert scene.clearance(robot, robot.home) == pytest.approx(0.058)
    assert {pair[:2] for pair in scene.left_out(robot)} == {('base', 'table'), ('mast', 'table')}
    assert scene.clearance(robot, (0, 1, 0, 0)) < 0
    sunk = Scene([Box((0, 0, 0), (2, 2, 0.08), name='sand')], solids=solids)
    with pytest.raises(CollisionError, match=r"link '(base|mast)' meets sand"):
        plan_between(robot, robot.home, (1, 0, 0, 0), scene=sunk)


def test_the_floor_is_kept_from_the_links_own_shapes(load):
    robot, solids, _ = load('turret')
    assert Scene(solids=solids, floor=0.0).clearance(robot, robot.home) == pytest.approx(0.06)
    down = (0, 0, 0, math.pi / 2)  # the fingers end 0.11 m from the wrist, which is at 0.16 m
    assert Scene(solids=solids, floor=0.0).clearance(robot, down) == pytest.approx(0.05)
    assert Scene(solids=solids, floor=0.055).clearance(robot, down) < 0


def test_fixed_links_held_joints_and_fingers_count(load, tmp_path):
    robot, solids, _ = load('turret')
    over_the_back = (0, -2.5, 0, 0)
    assert Scene(solids=solids, self_collision=True).clearance(robot, over_the_back) < 0
    srdf = '<robot>{}</robot>'.format('<disable_default_collisions link="mast"/>')
    path = solid_arms.write('turret', tmp_path)
    scene = Scene(solids=load_solids(path, srdf), self_collision=True)
    assert scene.clearance(robot, over_the_back) > 0

    pin = [Sphere((0.47, -0.05, 0.16), 0.002)]  # where the right finger goes as the left opens
    assert Scene(pin, solids=solids).clearance(robot, robot.home) > 0
    assert Scene(pin, solids=solids.holding({'left_joint': 0.05})).clearance(robot, robot.home) < 0
    holding = load_urdf(path, 'tool', hold={'left_joint': 0.05})
    assert Scene(pin, solids=solids).clearance(holding, holding.home) < 0


def test_links_behind_the_base_link_count(load, tmp_path):
    path, solids = solid_arms.write('turret', tmp_path), load('turret')[1]
    robot = load_urdf(path, 'tool', base='turret')
    scene = Scene(solids=solids, self_collision=True)
    assert "meets link 'mast'" in scene.blocks(robot, plan_between(robot, (-1, 0, 0), (-2.5, 0, 0)))


def test_a_scara_lifts_its_quill_over_a_wall(load):
    robot, solids, judge = load('scara')
    shapes = [TABLE, Box((0.5, 0, 0.06), (0.84, 0.001, 0.12), name='wall')]
    scene = Scene(shapes, solids=solids, self_collision=True, margin=0.002)
    start = robot.solve((0.2, 0.2, 0.03)).a
    motion = plan_from(robot, start, (0.2, -0.2, 0.03), scene=scene, time_limit=60)
    assert motion.tip[-1] == pytest.approx((0.2, -0.2, 0.03)) and motion.tip[:, 2].max() > 0.122
    pairs = judge.pairs(shapes, (), scene.left_out(robot))
    assert not any(judge.collides(pose, pairs) for pose in on_cubics(motion, 2))


def test_a_carried_part_is_kept_clear_too(load):
    robot, solids, judge = load('turret')
    shapes, rod = (
        [Box((0.5, 0, 0.05), (0.3, 0.01, 0.1), name='wall')],
        Cylinder((0, 0, 0), 0.005, 0.2),
    )
    start, goal = (-0.6, 0, 0, 0), (0.6, 0, 0, 0)
    straight = plan_between(robot, start, goal, scene=Scene(shapes, solids=solids))
    scene = Scene(shapes, solids=solids, carried=[rod])
    assert scene.blocks(robot, straight).startswith('the carried cylinder meets wall')
    motion = plan_between(robot, start, goal, scene=scene, time_limit=60)
    pairs = judge.pairs(shapes, [rod], self_collision=False)
    assert not any(judge.collides(pose, pairs) for pose in on_cubics(motion, 2))


def test_a_start_within_the_margin_may_move_away(load):
    robot, solids, _ = load('turret')
    scene = Scene([Box((0.1, 0.041, 0.16), (0.1, 0.02, 0.1))], solids=solids, margin=0.005)
    assert scene.clearance(robot, robot.home) == pytest.approx(-0.004, abs=1e-4)
    motion = plan_between(robot, robot.home, (-1, 0, 0, 0), scene=scene)
    assert scene.clearance(robot, on_cubics(motion, 1)).min() > -0.0041


def test_a_pair_that_can_never_have_the_margin_does_not_block_every_pose(load):
    robot, solids, _ = load('planar')  # its upper arm is always 0.07 m above the table
    assert Scene([TABLE], solids=solids, margin=0.1).clearance(robot, robot.home) > 0


def test_follow_refuses_a_path_on_which_a_link_meets_an_obstacle(load):
    robot, solids, _ = load('turret')
    points = np.linspace((0.35, -0.1, 0.1), (0.35, 0.1, 0.1), 20)
    elbow = robot.joint_points(follow(robot, points).at(0.0)[0])[1] * (1, 0, 1)
    with pytest.raises(CollisionError, match='meets lamp'):
        follow(
            robot,
            points,
            scene=Scene([Box((elbow[0], 0, 0.2), (0.2, 0.001, 1), name='lamp')], solids=solids),
        )


@pytest.mark.parametrize(
    'column', [Circle((0.1, 0.035), 0.01), Polygon([(0.1, 0.025), (0.2, 0.1), (0, 0.1)])]
)
def test_a_flat_shape_is_a_column_to_solid_links(load, column):
    robot, solids, _ = load('planar')
    assert Scene([column]).clearance(robot, robot.home) == pytest.approx(0.025)
    assert Scene([column], solids=solids).clearance(robot, robot.home) == pytest.approx(0.01)


def test_the_solids_of_another_robot_are_refused(load):
    robot = load('planar')[0]
    text = solid_arms.URDFS['planar']
    for old, new, cause in (
        ('hand', 'paw', "has no 'hand_joint'"),
        ('0.15 0 0', '0.16 0 0', 'is up to'),
    ):
        with pytest.raises(InvalidSceneError, match=f'not those of this robot.*{cause}'):
            solids = load_solids(text.replace(old, new))
            Scene(solids=solids, floor=0).clearance(robot, robot.home)


def test_threads_and_copies_get_the_same_answers(load):
    robot, scene, *_ = judged(load, 'turret')
    poses = np.random.default_rng(6).uniform(-1, 1, (20, 4))
    expected = scene.clearance(robot, poses)
    with ThreadPoolExecutor(2) as pool:
        scenes = [scene, scene, pickle.loads(pickle.dumps(scene))]
        for found in pool.map(lambda scene: scene.clearance(robot, poses), scenes):
            assert (found == expected).all()
