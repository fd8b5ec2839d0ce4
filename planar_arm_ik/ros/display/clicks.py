"""From a click in RViz to the target that was meant."""

from __future__ import annotations

import math

from ...kinematics.plane import Point
from ...viewer.views import Views

#: A click this near to what is shaded, as a share of the reach, was meant for it.
NEAR = 0.04


def meant(views: Views, click: Point, plane: float) -> Point:
    """Return the point of the shaded workspace that a click was aimed at, or else the click.

    RViz gives the point of whatever is in front, such as a branch's line, and only to a pixel.
    That can be just past the workspace's edge, or above the top of a slide.

    Args:
        views: the robot's.
        click: in the base frame.
        plane: the value of the turret or the slide at which the arm's plane is shaded.
    """
    if not all(map(math.isfinite, click)):
        return click
    robot = views.robot.keeping_limits
    options = [views.lifted(complex(views.from_side(click, plane)), plane)]
    if robot.turret:
        x, _, height = robot.plane.project(*click)
        options.append(robot.plane.lift(x, views.table, height))
    reached = (robot.solve(option, clamp=True).tip for option in options)
    x, y, z = min(reached, key=lambda point: math.dist(point, click))
    is_near = math.dist((x, y, z), click) <= NEAR * robot.arm.max_reach
    return (float(x), float(y), float(z)) if is_near else click
