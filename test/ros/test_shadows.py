"""A solid's shadow holds the whole solid, and little more."""

import numpy as np
import pytest
import shapely

from planar_arm_ik import Circle
from planar_arm_ik.ros.obstacles import shadows

TURNS = np.linspace(0, 2 * np.pi, 180)
_RING, _RISE = np.meshgrid(TURNS, TURNS[:91])
SURFACES = {
    shadows.cube: [(x, y, z) for x in (-1, 1) for y in (-1, 1) for z in (-1, 1)],
    shadows.cylinder: [(np.cos(t), np.sin(t), z) for t in TURNS for z in (-1, 1)],
    shadows.sphere: np.reshape(
        [np.cos(_RING) * np.sin(_RISE), np.sin(_RING) * np.sin(_RISE), np.cos(_RISE)], (3, -1)
    ).T,
}
SQUARE = [np.eye(3), np.eye(3)[[2, 0, 1]], np.eye(3)[[0, 2, 1]]]


@pytest.mark.parametrize('solid', SURFACES)
@pytest.mark.parametrize('sizes', [(0.4, 0.4, 0.4), (0.4, 0.4, 2.0), (1.0, 0.01, 0.3)])
def test_a_shadow_is_the_hull_of_the_solids_points(solid, sizes):
    rng, centre = np.random.default_rng(0), np.array([1.0, -2.0])
    for rotation in [*SQUARE, *(np.linalg.qr(rng.normal(size=(3, 3)))[0] for _ in range(3))]:
        axes = rotation[:2] * sizes
        hull = shapely.LineString(centre + np.array(SURFACES[solid]) @ axes.T / 2).convex_hull
        shape = solid(centre, axes, 'thing')
        if isinstance(shape, Circle):
            outline = shapely.Point(shape.centre).buffer(shape.radius, quad_segs=256)
        else:
            outline = shapely.Polygon(shape.vertices)
        assert outline.buffer(1e-5).contains(hull) and outline.area < 1.02 * hull.area
