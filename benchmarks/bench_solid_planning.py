"""Planning for the SO-101's own meshes among boxes, beside roboplan, and OMPL with FCL."""

import site
import sys
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import combinations, pairwise

import numpy as np
from bench_solids import ROOT, TABLE, TIP, URDF
from obstacle_problems import Run, densified, figures, length

from planar_arm_ik import Box, Robot, Scene, WayNotFoundError, load_solids, load_urdf, plan_between
from planar_arm_ik.kernel.numeric import Array

TIME_LIMIT = 1.0
SCENES, PROBLEMS_A_SCENE = 4, 5
#: The judge's step, in radians.
FINE = 0.01


def tables() -> Iterator[list[list[str]]]:
    """Yield a row for each planner."""
    if not URDF.exists():
        yield [['Planning with solids'], [f'not measured: there is no {URDF}']]
        return
    with warnings.catch_warnings():
        warnings.simplefilter('ignore', UserWarning)
        robot, solids = load_urdf(URDF, TIP), load_solids(URDF)
    peers, rng = Peers(robot), np.random.default_rng(0)
    planners: dict[str, Callable[[Array, Array, int], Array]] = {
        '`plan_between`': lambda *problem: ours(robot, peers.scene, *problem),
        'The same, each box cut in ten': lambda *problem: ours(robot, cut_up, *problem),
        'roboplan': peers.roboplan,
        'OMPL with FCL': peers.ompl,
    }
    runs: dict[str, list[Run]] = {name: [] for name in planners}
    for _ in range(SCENES):
        shapes = [TABLE, *boxes(rng)]
        peers.enter(Scene(shapes, solids=solids, self_collision=True))
        cut_up = replace(peers.scene, shapes=[s for box in shapes for s in slabs(box)])
        cut_up.clearance(robot, robot.home)  # as `problems` does for the other, it finds the pairs
        for seed, (start, goal) in enumerate(problems(robot, peers.scene, rng), 1):
            for name, planner in planners.items():
                began = time.process_time()
                way = planner(start, goal, seed)
                seconds = time.process_time() - began
                hits = len(way) and any(map(peers.collides, densified(way, FINE)))
                runs[name].append(Run(seconds, length(way) if len(way) else np.nan, bool(hits)))
    heading = ['Planner', 'Solved', 'Median ms', 'Worst ms', 'Path, mean rad', 'In collision']
    yield [heading, *([name, *figures(own, *runs.values())] for name, own in runs.items())]


def boxes(rng: np.random.Generator) -> list[Box]:
    """Return five boxes in front of the arm and beside it."""
    places = rng.uniform(0.2, 0.38, 5) * np.exp(1j * rng.uniform(-1.7, 1.7, 5))
    centres = np.column_stack([places.real, places.imag, rng.uniform(0.03, 0.3, 5)])
    sizes = rng.uniform(0.03, 0.15, (5, 3))
    return [Box(centres[k], sizes[k], name=f'box{k}') for k in range(5)]


def slabs(box: Box) -> list[Box]:
    """Return ten boxes that fill the place of one, side by side along x."""
    (x, y, z), (length, width, height) = box.centre, box.size
    return [
        Box((x + length * (k - 4.5) / 10, y, z), (length / 10, width, height)) for k in range(10)
    ]


def problems(robot: Robot, scene: Scene, rng: np.random.Generator) -> list[tuple[Array, Array]]:
    """Return pairs of free poses whose straight line is blocked."""
    poses = rng.uniform(robot.lower_limits, robot.upper_limits, (300, len(robot.joints)))
    free = poses[np.asarray(scene.clearance(robot, poses)) > 0.002]
    ends = (
        pair for pair in pairwise(free) if np.min(scene.clearance(robot, np.linspace(*pair))) < 0
    )
    return [next(ends) for _ in range(PROBLEMS_A_SCENE)]


def ours(robot: Robot, scene: Scene, start: Array, goal: Array, seed: int) -> Array:
    """Return poses along the cubics of our trajectory; none if there is none."""
    with suppress(WayNotFoundError):
        motion = plan_between(robot, start, goal, scene=scene, time_limit=TIME_LIMIT, seed=seed)
        return motion.at(np.linspace(0, motion.duration, 3 * len(motion.times)))[0]
    return np.empty(0)


class Peers:
    """The two other planners and the judge, in one scene at a time and with its pairs."""

    def __init__(self, robot: Robot) -> None:
        # benchmarks/run has put the planners in an environment of their own.
        site.addsitedir(site.getsitepackages([f'{sys.prefix}/planning-peers'])[0])
        sys.path.append(str(ROOT / 'test'))
        from fcl_judge import Judge
        from roboplan import core

        self._robot, self._judge, self.scene = robot, Judge(URDF, robot), Scene()
        self._model = core.Scene('so101', core.loadUrdfSceneDescription(URDF, [URDF.parent]))
        self._model.addGroup('arm', robot.joint_names)
        self._model.setJointPositions(np.zeros(len(self._model.getJointNames())))

    def enter(self, scene: Scene) -> None:
        """Replace the obstacles."""
        from roboplan import core

        for shape in self.scene.shapes:
            self._model.removeGeometry(shape.name)
        for box in [shape for shape in scene.shapes if isinstance(shape, Box)]:
            place = np.eye(4, order='F')
            place[:3, 3] = box.centre
            self._model.addBoxGeometry(box.name, 'universe', core.Box(*box.size), place, np.ones(4))
        left_out = scene.left_out(self._robot)
        among_boxes = combinations(map(str, scene.shapes), 2)
        self._model.setCollisions([*among_boxes, *(pair[:2] for pair in left_out)], False)
        self.scene, self._pairs = scene, self._judge.pairs(scene.shapes, (), left_out)

    def collides(self, pose: Array) -> bool:
        """Ask FCL, with Pinocchio's forward kinematics."""
        from fcl_judge import collide

        values = self._model.toFullJointPositions('arm', np.array(pose))
        for link, things in self._judge.links.items():
            for thing in things:
                thing.place(self._model.forwardKinematics(values, link))
        return bool(collide(self._pairs))

    def roboplan(self, start: Array, goal: Array, seed: int) -> Array:
        """Search by RRT-Connect, shorten, and time with TOPP-RA, all with the default steps."""
        from roboplan import core, rrt, toppra

        options = rrt.RRTOptions('arm', 100_000, max_planning_time=TIME_LIMIT, rrt_connect=True)
        search = rrt.RRT(self._model, options)
        search.setRngSeed(seed)
        ends = [
            core.JointConfiguration(self._robot.joint_names, np.array(q)) for q in (start, goal)
        ]
        try:
            path = search.plan(*ends)
        except RuntimeError:
            return np.empty(0)
        shortcutter = core.PathShortcutter(
            self._model, core.PathShortcuttingOptions('arm', seed=seed)
        )
        timing = toppra.PathParameterizerTOPPRA(self._model, 'arm')
        mode = toppra.TOPPRAOptions(mode=toppra.SplineFittingMode.Adaptive)
        return np.array(timing.generate(shortcutter.shortcut(path), mode).positions)

    def ompl(self, start: Array, goal: Array, seed: int) -> Array:
        """Search by RRTConnect and simplify, with the default step. OMPL times no path."""
        from ompl import base, geometric, util

        util.noOutputHandler()
        size = len(start)
        space, bounds = base.RealVectorStateSpace(size), base.RealVectorBounds(size)
        for j, joint in enumerate(self._robot.joints):
            bounds.setLow(j, joint.lower)
            bounds.setHigh(j, joint.upper)
        space.setBounds(bounds)
        setup, ends = geometric.SimpleSetup(space), [space.allocState(), space.allocState()]
        ends[0][0:size], ends[1][0:size] = list(start), list(goal)
        setup.setStateValidityChecker(lambda state: not self.collides(state[0:size]))
        setup.setStartAndGoalStates(*ends)
        setup.setPlanner(geometric.RRTConnect(setup.getSpaceInformation()))
        setup.solve(TIME_LIMIT)
        if not setup.haveExactSolutionPath():
            return np.empty(0)
        setup.simplifySolution()
        return np.array([state[0:size] for state in setup.getSolutionPath().getStates()])
