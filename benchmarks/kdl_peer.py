"""Orocos KDL over a list of targets. Runs under Debian's Python, with JSON in and out."""

import json
import sys
import time
from typing import Any

import PyKDL as kdl


def main() -> None:
    """Solve each target from the solution of the one before or, if not ``warm``, from the start."""
    question = json.load(sys.stdin)
    chain, start = _chain(question), question['start']
    has_orientations = len(question['targets'][0]) == 7
    solver = kdl.ChainIkSolverPos_LMA(chain, [1, 1, 1] + [has_orientations] * 3, 1e-9)
    frames = [_frame(target) for target in question['targets']]
    poses = [kdl.JntArray(len(start)) for _ in range(len(frames) + 1)]
    for i, angle in enumerate(start):
        poses[0][i] = angle
    seeds = poses if question['warm'] else poses[:1] * len(frames)
    seconds = []
    for seed, frame, result in zip(seeds, frames, poses[1:], strict=False):
        began = time.perf_counter()
        solver.CartToJnt(seed, frame, result)
        seconds.append(time.perf_counter() - began)
    json.dump([seconds, [[pose[i] for i in range(len(start))] for pose in poses[1:]]], sys.stdout)


def _chain(question: dict[str, Any]) -> Any:
    """Return a chain of ``lengths``, or of a URDF's ``joints``: each an origin and any axis."""
    chain = kdl.Chain()
    for length in question.get('lengths', ()):
        chain.addSegment(kdl.Segment(kdl.Joint(kdl.Joint.RotZ), _frame([length, 0, 0])))
    for pose, axis in question.get('joints', ()):
        origin, joint = _frame(pose), kdl.Joint()
        if axis:
            joint = kdl.Joint(origin.p, origin.M * kdl.Vector(*axis), kdl.Joint.RotAxis)
        chain.addSegment(kdl.Segment(joint, origin))
    return chain


def _frame(pose: list[float]) -> Any:
    return kdl.Frame(kdl.Rotation.Quaternion(*pose[3:] or (0, 0, 0, 1)), kdl.Vector(*pose[:3]))


if __name__ == '__main__':
    main()
