"""Orocos KDL along a path, warm-started. Runs under Debian's Python, with JSON in and out."""

import json
import sys
import time

import PyKDL as kdl


def main() -> None:
    """Solve each target from the solution of the one before."""
    lengths, start, targets = json.load(sys.stdin)
    chain = kdl.Chain()
    for length in lengths:
        chain.addSegment(
            kdl.Segment(kdl.Joint(kdl.Joint.RotZ), kdl.Frame(kdl.Vector(length, 0, 0)))
        )
    solver = kdl.ChainIkSolverPos_LMA(chain, [1, 1, 1, 0, 0, 0], 1e-9)
    frames = [kdl.Frame(kdl.Vector(x, y, 0)) for x, y in targets]
    poses = [kdl.JntArray(len(lengths)) for _ in range(len(frames) + 1)]
    for i, angle in enumerate(start):
        poses[0][i] = angle
    steps = list(zip(poses, frames, poses[1:], strict=False))
    began = time.perf_counter()
    for seed, frame, result in steps:
        solver.CartToJnt(seed, frame, result)
    seconds = time.perf_counter() - began
    json.dump([seconds, [[pose[i] for i in range(len(lengths))] for pose in poses[1:]]], sys.stdout)


if __name__ == '__main__':
    main()
