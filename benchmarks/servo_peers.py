"""placo, as LeRobot sets it up, and pink. Run in their environment, with URDF, TIP and FILE.

The file holds a start and the targets of each stream. The peers' poses and times replace it.
"""

import sys
import time
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
#: From the joints in degrees and a 4 x 4 target to the next joints.
Step = Callable[[Array, Array], Array]
REPEATS = 5


def run(step: Step, start: Array, targets: Array) -> tuple[Array, Array]:
    """Feed a solver its own answers. Return them, and the least time that each took."""
    poses, seconds = np.empty((len(targets), len(start))), np.full(len(targets), np.inf)
    for _ in range(REPEATS):
        pose = start
        for row, target in enumerate(list(targets)):
            began = time.perf_counter()
            pose = step(pose, target)
            seconds[row] = min(seconds[row], time.perf_counter() - began)
            poses[row] = pose
    return poses, seconds


def with_placo(urdf: str, tip: str, steps: int) -> Step:
    """Return a soft frame task with LeRobot's weights, solved so many times."""
    import placo

    robot = placo.RobotWrapper(urdf)
    solver, names = placo.KinematicsSolver(robot), list(robot.joint_names())
    solver.mask_fbase(True)
    task = solver.add_frame_task(tip, np.eye(4))

    def step(degrees: Array, target: Array) -> Array:
        for name, value in zip(names, np.deg2rad(degrees), strict=True):
            robot.set_joint(name, value)
        robot.update_kinematics()  # LeRobot's forward_kinematics has done this by now
        task.T_world_frame = target
        task.configure(tip, 'soft', 1.0, 0.01)
        for _ in range(steps):
            solver.solve(True)
            robot.update_kinematics()
        return np.rad2deg([robot.get_joint(name) for name in names])

    return step


def with_pink(urdf: str, tip: str) -> Step:
    """Return one step of a frame task with the same weights, at 30 frames a second."""
    import pink
    import pinocchio

    model = pinocchio.buildModelFromUrdf(urdf)
    configuration = pink.Configuration(model, model.createData(), pinocchio.neutral(model))
    task = pink.FrameTask(tip, position_cost=1.0, orientation_cost=0.1, lm_damping=1.0)

    def step(degrees: Array, target: Array) -> Array:
        configuration.update(np.deg2rad(degrees))
        task.set_target(pinocchio.SE3(target))
        velocity = pink.solve_ik(configuration, [task], 1 / 30, 'quadprog', safety_break=False)
        return np.rad2deg(configuration.integrate(velocity, 1 / 30))

    return step


def main(urdf: str, tip: str, file: str) -> None:
    """Run every peer on every stream."""
    peers = {
        'placo, 8 steps': with_placo(urdf, tip, 8),
        'placo, 1 step': with_placo(urdf, tip, 1),
        'pink': with_pink(urdf, tip),
    }
    with np.load(file) as streams:
        starts, targets = streams['starts'], streams['targets']
    results = {
        name: [np.column_stack(run(step, *stream)) for stream in zip(starts, targets, strict=True)]
        for name, step in peers.items()
    }
    np.savez(file, **results)  # type: ignore[arg-type]


if __name__ == '__main__':
    main(*sys.argv[1:])
