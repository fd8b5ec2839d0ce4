# cython: auto_pickle=False
"""The distance between two convex volumes, by the method of Gilbert, Johnson and Keerthi.

Along any direction, the gap between two volumes' extremes is a lower bound on their distance. The
method improves the direction step by step, so it is sound wherever it stops.
"""

import math

from ...kernel import memory
from ...kernel.memory import Doubles, Floats, Ints
from . import hull_tree as layout
from .hull_tree import HullTree

# The layout of a HullTree, as C's integers.
CYLINDER, HULL, GROUP = layout.CYLINDER, layout.HULL, layout.GROUP
KIND, FIRST, COUNT, LEFT = layout.KIND, layout.FIRST, layout.COUNT, layout.LEFT
PART, FIRST_SEED, SEEDS, NODE = layout.PART, layout.FIRST_SEED, layout.SEEDS, layout.SEEDS + 1
AXES, HALF, RADIUS, PAD = layout.AXES.start, layout.HALF.start, layout.RADIUS, layout.PAD
VOLUME, RUN, RUN_BITS = layout.PAD + 1, layout.RUN, layout.RUN.bit_length() - 1
MOST_STEPS = 48


class Tree:
    """A ``HullTree``, node by node.

    Args:
        tree: its arrays.
        may_be_open: whether its meshes stand for solids even if they have holes, as a link's do.
    """

    volumes: Floats
    nodes: Ints
    points: Floats

    def __init__(self, tree: HullTree, may_be_open: bool = False) -> None:
        self.volumes = memory.floats_in(tree.volumes)
        self.nodes = memory.ints_in(tree.nodes)
        self.points = memory.floats_in(tree.points)
        self.names, self.may_be_open = tree.names, may_be_open
        self.has_meshes = len(tree.points) > 2 * len(tree.names)  # a primitive has one or two

    def is_leaf(self, node: int) -> bool:
        """Return whether a node is a whole primitive, or one triangle."""
        return _run_count(node) == 1 if node < 0 else self.nodes.data[NODE * node + LEFT] == 0

    def is_group(self, node: int) -> bool:
        """Return whether a node is above the parts."""
        return node >= 0 and self.nodes.data[NODE * node + KIND] == GROUP

    def has_true_corners(self, node: int) -> bool:
        """Return whether all that :meth:`support` gives for a node belongs to the solid."""
        return node < 0 or self.nodes.data[NODE * node + KIND] == HULL or self.is_leaf(node)

    def part(self, node: int) -> int:
        """Return the number of the part whose root a node is, or -1."""
        return -1 if node < 0 else self.nodes.data[NODE * node + PART]

    def child(self, node: int, side: int) -> int:
        """Return child 0 or 1 of a node."""
        if node >= 0:
            return self.nodes.data[NODE * node + LEFT + side]
        count = _run_count(node)
        half = count // 2
        return node + half - 3 * RUN * half if side else node + count - half

    def size(self, node: int) -> float:
        """Return a node's radius. A run of triangles is taken to be smaller than any other node."""
        return 1e-12 * _run_count(node) if node < 0 else self.volumes.data[VOLUME * node + RADIUS]

    def pad(self, node: int) -> float:
        """Return how far a node's volume reaches beyond what :meth:`support` gives."""
        return 0.0 if node < 0 else self.volumes.data[VOLUME * node + PAD]

    def centre(self, node: int) -> tuple[float, float, float]:
        """Return the middle of a node that is not a run."""
        volumes, at = self.volumes.data, VOLUME * node
        return volumes[at], volumes[at + 1], volumes[at + 2]

    def seeds(self, root: int) -> tuple[int, int]:
        """Return the range of points that has one on each piece of a part."""
        first = self.nodes.data[NODE * root + FIRST_SEED]
        return first, first + self.nodes.data[NODE * root + SEEDS]

    def point(self, i: int) -> tuple[float, float, float]:
        """Return one of the points."""
        points = self.points.data
        return points[3 * i], points[3 * i + 1], points[3 * i + 2]

    def support(self, node: int, x: float, y: float, z: float) -> tuple[float, float, float]:
        """Return the point of a node that lies furthest in a direction."""
        if node < 0:
            return self._furthest(-node >> RUN_BITS, 3 * _run_count(node), x, y, z)
        nodes, v, at = self.nodes.data, self.volumes.data, VOLUME * node
        kind = nodes[NODE * node + KIND]
        if kind == HULL:
            return self._furthest(nodes[NODE * node + FIRST], nodes[NODE * node + COUNT], x, y, z)
        a, b, c = turned_back(v, at + AXES, x, y, z)
        if kind == CYLINDER:
            scale = v[at + HALF] / max(math.sqrt(a * a + b * b), 1e-150)
            a, b = a * scale, b * scale
        else:
            a, b = math.copysign(v[at + HALF], a), math.copysign(v[at + HALF + 1], b)
        x, y, z = turned(v, at + AXES, a, b, math.copysign(v[at + HALF + 2], c))
        return v[at] + x, v[at + 1] + y, v[at + 2] + z

    def _furthest(
        self, first: int, count: int, x: float, y: float, z: float
    ) -> tuple[float, float, float]:
        points, best, furthest = self.points.data, first, -math.inf
        for i in range(first, first + count):
            along = points[3 * i] * x + points[3 * i + 1] * y + points[3 * i + 2] * z
            best = i if along > furthest else best  # with no branch to mispredict
            furthest = along if along > furthest else furthest
        return self.point(best)

    def encloses(self, root: int, x: float, y: float, z: float) -> bool:
        """Return whether a point is inside a mesh, by the faces that six rays from it pass through.

        A ray from outside leaves the solid as often as it enters, even where pieces overlap. The
        rays are a little off the axes, along which a mesh has most of its edges.
        """
        if not self._meets_box(root, x, y, z, 0.0, 0.0, 0.0):
            return False
        escapes = 0
        for ray in range(6):
            sign = 1.0 if ray < 3 else -1.0
            a = sign if ray % 3 == 0 else 0.0137 * sign
            b = sign if ray % 3 == 1 else 0.0071 * sign
            c = sign if ray % 3 == 2 else -0.0193 * sign
            if self._exits(root, x, y, z, a, b, c) == 0:
                escapes += 1
                if escapes > (2 if self.may_be_open else 0):
                    return False
        return True

    def _exits(self, node: int, x: float, y: float, z: float, a: float, b: float, c: float) -> int:
        """Return the faces that a ray leaves by, less those that it enters by."""
        if self.is_leaf(node):
            return self._crossing(-node >> RUN_BITS, x, y, z, a, b, c)
        if node >= 0 and not self._meets_box(node, x, y, z, a, b, c):
            return 0
        exits = self._exits(self.child(node, 0), x, y, z, a, b, c)
        return exits + self._exits(self.child(node, 1), x, y, z, a, b, c)

    def _meets_box(
        self, node: int, x: float, y: float, z: float, a: float, b: float, c: float
    ) -> bool:
        v, at = self.volumes.data, VOLUME * node
        x, y, z = turned_back(v, at + AXES, x - v[at], y - v[at + 1], z - v[at + 2])
        a, b, c = turned_back(v, at + AXES, a, b, c)
        near, far = _within(x, a, v[at + HALF], 0.0, 1e12)
        near, far = _within(y, b, v[at + HALF + 1], near, far)
        near, far = _within(z, c, v[at + HALF + 2], near, far)
        return near <= far

    def _crossing(self, i: int, x: float, y: float, z: float, a: float, b: float, c: float) -> int:
        px, py, pz = self.point(i)
        qx, qy, qz = self.point(i + 1)
        rx, ry, rz = self.point(i + 2)
        px, py, pz, qx, qy, qz = px - x, py - y, pz - z, qx - x, qy - y, qz - z
        rx, ry, rz = rx - x, ry - y, rz - z
        volume = _triple(px, py, pz, qx, qy, qz, rx, ry, rz)
        if (
            volume * _triple(px, py, pz, qx, qy, qz, a, b, c) > 0
            and volume * _triple(qx, qy, qz, rx, ry, rz, a, b, c) > 0
            and volume * _triple(rx, ry, rz, px, py, pz, a, b, c) > 0
        ):
            return 1 if volume > 0 else -1
        return 0


class Gjk:
    """Distances between the nodes of two trees, worked out in the frame of the first.

    The *simplex* is up to four differences between a point of the first node and one of the
    second. ``(x, y, z)`` is its point nearest to zero, which is the direction to try next.
    """

    one: Tree
    other: Tree
    #: The other tree's frame: its three axes, then its origin.
    frame: Floats

    def __init__(self) -> None:
        self.frame, self._weights = memory.floats(12), memory.floats(4)
        self._simplex, self._on_one = memory.floats(12), memory.floats(12)
        self.x, self.y, self.z, self._square, self._count = 1.0, 0.0, 0.0, 1.0, 0

    def lower_bound(self, a: int, b: int, enough: float, precision: float) -> float:
        """Bound a distance from below, until the bound is enough or within a share of the truth."""
        frame, pads = self.frame.data, self.one.pad(a) + self.other.pad(b)
        bound, self._count = 0.0, 0
        square = self.x * self.x + self.y * self.y + self.z * self.z
        if not square > 1e-24:
            self.x, self.y, self.z, square = 1.0, 0.0, 0.0, 1.0
        self._square = math.inf
        for _ in range(MOST_STEPS):
            px, py, pz = self.one.support(a, -self.x, -self.y, -self.z)
            x, y, z = turned_back(frame, 0, self.x, self.y, self.z)
            x, y, z = self.other.support(b, x, y, z)
            x, y, z = placed(frame, 0, x, y, z)
            x, y, z = px - x, py - y, pz - z
            length = math.sqrt(square)
            bound = max(bound, (x * self.x + y * self.y + z * self.z) / length)
            if bound - pads >= enough or (self._count and bound >= length * (1 - precision)):
                break
            _put(self._on_one.data, self._count, px, py, pz)
            if not self._take(x, y, z):
                break
            square = self._square
        return bound - pads

    def upper_bound(self, a: int, b: int) -> float:
        """Return a distance between points of the solids, after a lower bound that was not enough.

        Within a leaf any mean of corners is such a point; within a hull only the corners are.
        """
        w, p, weights = self._simplex.data, self._on_one.data, self._weights.data
        is_a_leaf, is_b_leaf, heaviest = self.one.is_leaf(a), self.other.is_leaf(b), 0
        for i in range(self._count):
            if weights[i] > weights[heaviest]:
                heaviest = i
        x, y, z = 0.0, 0.0, 0.0
        for i in range(self._count):
            corner = 1.0 if i == heaviest else 0.0
            of_a, of_b = weights[i] if is_a_leaf else corner, weights[i] if is_b_leaf else corner
            x += (of_a - of_b) * p[3 * i] + of_b * w[3 * i]
            y += (of_a - of_b) * p[3 * i + 1] + of_b * w[3 * i + 1]
            z += (of_a - of_b) * p[3 * i + 2] + of_b * w[3 * i + 2]
        pads = (self.one.pad(a) if is_a_leaf else 0.0) + (self.other.pad(b) if is_b_leaf else 0.0)
        return math.sqrt(x * x + y * y + z * z) - pads

    def _take(self, x: float, y: float, z: float) -> bool:
        """Add a point, keep the face that is nearest to zero, and return whether to go on."""
        w, count, before = self._simplex.data, self._count, self._square
        _put(w, count, x, y, z)
        self._offer(x, y, z, count, 0.0, count, 0.0)
        for i in range(count):
            ax, ay, az = w[3 * i] - x, w[3 * i + 1] - y, w[3 * i + 2] - z
            aa, a0 = ax * ax + ay * ay + az * az, -(ax * x + ay * y + az * z)
            if 0 < a0 < aa:
                s = a0 / aa
                self._offer(x + s * ax, y + s * ay, z + s * az, i, s, count, 0.0)
            for j in range(i):
                bx, by, bz = w[3 * j] - x, w[3 * j + 1] - y, w[3 * j + 2] - z
                bb, b0 = bx * bx + by * by + bz * bz, -(bx * x + by * y + bz * z)
                ab = ax * bx + ay * by + az * bz
                s, t, whole = a0 * bb - b0 * ab, b0 * aa - a0 * ab, aa * bb - ab * ab
                if s > 0 and t > 0 and s + t < whole:
                    s, t = s / whole, t / whole
                    self._offer(
                        x + s * ax + t * bx, y + s * ay + t * by, z + s * az + t * bz, i, s, j, t
                    )
        if not self._square < before:
            return False
        is_inside = count == 3 and _surrounds_zero(w)
        weights, p, self._count = self._weights.data, self._on_one.data, 0
        for i in range(count + 1):
            if weights[i] > 0:
                weights[self._count] = weights[i]
                _put(w, self._count, w[3 * i], w[3 * i + 1], w[3 * i + 2])
                _put(p, self._count, p[3 * i], p[3 * i + 1], p[3 * i + 2])
                self._count += 1
        return not is_inside and self._square > 1e-24

    def _offer(self, x: float, y: float, z: float, i: int, s: float, j: int, t: float) -> None:
        """Keep a point if it is the nearest yet: ``s`` of corner i, ``t`` of j, the rest new."""
        square, weights = x * x + y * y + z * z, self._weights.data
        if square < self._square:
            self.x, self.y, self.z, self._square = x, y, z, square
            weights[0] = weights[1] = weights[2] = 0.0
            weights[i], weights[j] = s, t
            weights[self._count] = 1 - s - t


def turned(axes: Doubles, at: int, x: float, y: float, z: float) -> tuple[float, float, float]:
    """Return a sum of the three axes that start at an index."""
    return (
        x * axes[at] + y * axes[at + 3] + z * axes[at + 6],
        x * axes[at + 1] + y * axes[at + 4] + z * axes[at + 7],
        x * axes[at + 2] + y * axes[at + 5] + z * axes[at + 8],
    )


def turned_back(axes: Doubles, at: int, x: float, y: float, z: float) -> tuple[float, float, float]:
    """Return a vector's coordinates along the three axes that start at an index."""
    return (
        x * axes[at] + y * axes[at + 1] + z * axes[at + 2],
        x * axes[at + 3] + y * axes[at + 4] + z * axes[at + 5],
        x * axes[at + 6] + y * axes[at + 7] + z * axes[at + 8],
    )


def placed(frame: Doubles, at: int, x: float, y: float, z: float) -> tuple[float, float, float]:
    """Return a point of a frame, which is three axes and an origin, in that frame's parent."""
    x, y, z = turned(frame, at, x, y, z)
    return x + frame[at + 9], y + frame[at + 10], z + frame[at + 11]


def _run_count(run: int) -> int:
    return -run & (RUN - 1)


def _put(points: Doubles, i: int, x: float, y: float, z: float) -> None:
    points[3 * i], points[3 * i + 1], points[3 * i + 2] = x, y, z


def _triple(
    a: float, b: float, c: float, d: float, e: float, f: float, x: float, y: float, z: float
) -> float:
    """Return the determinant of three vectors."""
    return x * (b * f - c * e) + y * (c * d - a * f) + z * (a * e - b * d)


def _surrounds_zero(w: Doubles) -> bool:
    """Return whether zero is inside a tetrahedron: it cuts that into four of like sign."""
    a = _triple(w[3], w[4], w[5], w[6], w[7], w[8], w[9], w[10], w[11])
    b = -_triple(w[0], w[1], w[2], w[6], w[7], w[8], w[9], w[10], w[11])
    c = _triple(w[0], w[1], w[2], w[3], w[4], w[5], w[9], w[10], w[11])
    d = -_triple(w[0], w[1], w[2], w[3], w[4], w[5], w[6], w[7], w[8])
    return a * b > 0 and a * c > 0 and a * d > 0


def _within(start: float, rate: float, half: float, near: float, far: float) -> tuple[float, float]:
    """Narrow a stretch of a ray to where one coordinate is within ``half`` of zero."""
    rate = math.copysign(max(math.fabs(rate), 1e-30), rate)
    middle, width = -start / rate, (half + 1e-9) / math.fabs(rate)
    return max(near, middle - width), min(far, middle + width)
