"""The gaps of an arm whose links are thick lines: to flat shapes, to itself and to a floor."""

import math
from collections.abc import Sequence

import numpy as np

from ..kernel import memory
from ..kernel.memory import Doubles
from ..kinematics.body import Body
from .gaps import Gaps
from .shapes import Circle, Shape


class Segment:
    """A line from ``(x0, y0)`` to ``(x1, y1)``, with its unit direction and its bounding box."""

    def set(self, x0: float, y0: float, x1: float, y1: float) -> 'Segment':
        """Move both ends."""
        self.x0, self.y0, self.x1, self.y1 = x0, y0, x1, y1
        self.left, self.right = min(x0, x1), max(x0, x1)
        self.bottom, self.top = min(y0, y1), max(y0, y1)
        self.length = math.sqrt((x1 - x0) * (x1 - x0) + (y1 - y0) * (y1 - y0))
        self.dx = (x1 - x0) / self.length if self.length else 1.0
        self.dy = (y1 - y0) / self.length if self.length else 0.0
        return self

    def side(self, x: float, y: float) -> float:
        """Return how far a point is to the left of the endless line."""
        return self.dx * (y - self.y0) - self.dy * (x - self.x0)

    def squared(self, x: float, y: float) -> float:
        """Return the square of the distance to a point."""
        along, beside = self.dx * (x - self.x0) + self.dy * (y - self.y0), self.side(x, y)
        beyond = max(-along, along - self.length, 0.0)
        return beyond * beyond + beside * beside

    def is_near(self, other: 'Segment', distance: float) -> bool:
        """Return whether the boxes meet, or come within a distance."""
        across = max(self.left - other.right, other.left - self.right, 0.0)
        up = max(self.bottom - other.top, other.bottom - self.top, 0.0)
        return across * across + up * up <= distance * max(distance, 0.0) or across + up == 0.0

    def crosses(self, other: 'Segment', noise: float) -> bool:
        """Return whether they cross. Without ``noise``, two pieces of one line might seem to."""
        return (
            self.side(other.x0, other.y0) * self.side(other.x1, other.y1) < -noise * noise
            and other.side(self.x0, self.y0) * other.side(self.x1, self.y1) < -noise * noise
        )


class Outline:
    """A shape's edges. A circle has one, of no length, with a radius round it."""

    def __init__(self, shape: Shape) -> None:
        self.shape = shape
        corners = [shape.centre] if isinstance(shape, Circle) else shape.vertices
        self.radius = shape.radius if isinstance(shape, Circle) else 0.0
        ends = [*corners[1:], corners[0]]
        self.edges = [Segment().set(a[0], a[1], b[0], b[1]) for a, b in zip(corners, ends)]  # noqa: B905
        xs, ys = zip(*corners)  # noqa: B905
        self.box = Segment().set(min(xs), min(ys), max(xs), max(ys))

    def encloses(self, x: float, y: float) -> bool:
        """Return whether a point is inside a polygon."""
        inside = False
        for edge in self.edges:
            if (edge.y0 > y) != (edge.y1 > y) and (edge.y1 > y) == (edge.side(x, y) > 0):
                inside = not inside
        return inside


class StickFigure(Gaps):
    """In the arm's plane: a gap from each link to the shapes, then one for each pair of links."""

    def __init__(
        self,
        body: Body,
        shapes: Sequence[Shape],
        radius: float,
        pairs: 'list[int]',
        margins: 'list[float]',
    ) -> None:
        self._body, self._radius, self._tolerance = body, radius, body.arm.tolerance
        self._outlines = [Outline(shape) for shape in shapes]
        self._links = [Segment() for _ in body.arm.lengths]
        self._lengths = memory.floats_of(body.arm.lengths)
        self._to_shapes = len(self._links) if shapes else 0
        self._pairs = memory.ints_of(pairs)
        Gaps.__init__(self, margins)
        # The angles between the links are linear in the pose, and few joints have a part in each.
        angles = body.angles(np.eye(len(body.joints) + 1, len(body.joints)))[0]
        rates = (angles[: len(body.joints)] - angles[len(body.joints)]).round(14).T
        self._at_zero = memory.floats_of(angles[len(body.joints)])
        self._terms = memory.ints_of(np.argwhere(rates))
        self._rates = memory.floats_of(rates[rates != 0])
        self._directions = memory.floats(len(self._links))

    def place(self, pose: Doubles) -> None:
        """Lay the links end to end from the origin."""
        self._turn(pose, 1.0)
        x = y = 0.0
        for k in range(self._lengths.size):
            length, direction, link = (
                self._lengths.data[k],
                self._directions.data[k],
                self._links[k],
            )
            link.set(x, y, x + length * math.cos(direction), y + length * math.sin(direction))
            x, y = link.x1, link.y1

    def gap(self, i: int, enough: float) -> float:
        """Return the distance between the surfaces, or ``enough`` if that is less."""
        if i < self._to_shapes:
            return self._to_outlines(self._links[i], enough, i == 0)
        at = 2 * (i - self._to_shapes)
        one, other = self._links[self._pairs.data[at]], self._links[self._pairs.data[at + 1]]
        if not one.is_near(other, enough + 2 * self._radius):
            return enough
        least = min(one.squared(other.x0, other.y0), one.squared(other.x1, other.y1))
        least = math.sqrt(min(least, other.squared(one.x0, one.y0), other.squared(one.x1, one.y1)))
        return (-least if one.crosses(other, 1e-3 * self._tolerance) else least) - 2 * self._radius

    def distance(self, i: int, enough: float) -> float:
        """Return a gap. For a link that ends inside a polygon, it is a depth."""
        return (
            self._with_depth(self._links[i], enough) if i < self._to_shapes else self.gap(i, enough)
        )

    def travel(self, step: Doubles, out: Doubles, first: int) -> None:
        """No point moves further than the sum, over the links up to it, of length times turn."""
        self._turn(step, 0.0)
        turns, lengths, total = self._directions.data, self._lengths.data, 0.0
        for k in range(self._to_shapes):
            total += lengths[k] * abs(turns[k])
            out[first + k] = total
        inner = reached = -1
        for pair in range(self.count - self._to_shapes):  # as seen from the pair's inner link
            if self._pairs.data[2 * pair] != inner:
                inner = reached = self._pairs.data[2 * pair]
                total = 0.0
            while reached < self._pairs.data[2 * pair + 1]:
                reached += 1
                total += lengths[reached] * abs(turns[reached] - turns[inner])
            out[first + self._to_shapes + pair] = total

    def tip_room(self, with_link: bool) -> float:
        """Return the room between the shapes and the tip, or the whole last link."""
        link = self._links[len(self._links) - 1]
        part = link if with_link else Segment().set(link.x1, link.y1, link.x1, link.y1)
        return (
            self._with_depth(part, math.inf) - self.margins.data[0] if self._outlines else math.inf
        )

    def sides(self, i: int) -> tuple[int, str, str]:
        """Name a link, and the nearest shape or the other link."""
        if i < self._to_shapes:
            self.distance(i, math.inf)
            return _named(self._body, i, str(self._nearest.shape))
        at = 2 * (i - self._to_shapes)
        return _named(self._body, self._pairs.data[at + 1], f'link {self._pairs.data[at] + 1}')

    def _turn(self, pose: Doubles, offsets: float) -> None:
        """Find each link's direction, or without the offsets, how far a step turns it."""
        direction, term = 0.0, 0
        for k in range(self._lengths.size):
            direction += offsets * self._at_zero.data[k]
            while term < self._rates.size and self._terms.data[2 * term] == k:
                direction += self._rates.data[term] * pose[self._terms.data[2 * term + 1]]
                term += 1
            self._directions.data[k] = direction

    def _to_outlines(self, link: Segment, enough: float, swings: bool) -> float:
        least = enough + self._radius
        for outline in self._outlines:
            if link.is_near(outline.box, max(least, 0.0) + outline.radius):
                for edge in outline.edges:
                    if link.is_near(edge, max(least, 0.0) + outline.radius):
                        distance = self._to_edge(link, edge, outline.radius, swings)
                        if distance < least:
                            least, self._nearest = distance, outline
        return least - self._radius

    def _with_depth(self, link: Segment, enough: float) -> float:
        least = self._to_outlines(link, enough, False)
        for outline in self._outlines:
            if link.is_near(outline.box, 0.0) and outline.encloses(link.x1, link.y1):
                depth = min([abs(self._to_edge(link, edge, 0.0, False)) for edge in outline.edges])
                if -depth - self._radius < least:
                    least, self._nearest = -depth - self._radius, outline
        return least

    def _to_edge(self, link: Segment, edge: Segment, radius: float, swings: bool) -> float:
        """Return the distance to an edge and its first corner; negative if the link crosses it.

        The first link only ``swings``, so a proof may ask instead how far its end can go before it
        touches. That is much more than the distance where the base stands close to something.
        """
        corner, end = link.squared(edge.x0, edge.y0), edge.squared(link.x1, link.y1)
        start = edge.squared(link.x0, link.y0)
        away, kept = edge.x0 * edge.x0 + edge.y0 * edge.y0, radius + self._radius
        if link.x0 == 0.0 and link.y0 == 0.0 and not radius and start <= self._tolerance**2:
            # An outline through the base is the wall that the arm is mounted on.
            return math.sqrt(end if away <= self._tolerance**2 else min(corner, end))
        if swings and (kept + self.margins.data[0]) ** 2 < away < link.length**2:
            bearing = math.atan2(link.side(edge.x0, edge.y0), link.dx * edge.x0 + link.dy * edge.y0)
            kept += self.margins.data[0]
            turn = abs(bearing) - math.asin(min(kept / math.sqrt(away), 1.0))
            corner = max(corner, max(kept + link.length * turn, 0.0) ** 2)
        distance = math.sqrt(min(corner, end) if swings else min(corner, end, start))
        return (-distance if link.crosses(edge, 1e-3 * self._tolerance) else distance) - radius


class Floor(Gaps):
    """The height of each link's end above a level."""

    def __init__(self, body: Body, level: float, margin: float) -> None:
        self._body, self._chain, self._level = body, body.chain, level
        self._ends = memory.ints_of(body.corner_rows[1:])
        self._frames = memory.floats(12 * self._chain.size)
        Gaps.__init__(self, [margin] * self._ends.size)
        # For each row of the chain: how fast each joint can lift it, and can tilt it.
        lifts, tilts = np.zeros((2, self._chain.size + 1, len(body.joints)))
        frames = self._chain.frames(body.home)
        for k, row in enumerate(self._chain.rows):
            lifts[k] = lifts[row.parent] + tilts[row.parent] * np.linalg.norm(row.origin[:3, 3])
            tilts[k] = tilts[row.parent]
            if row.driver >= 0 and row.slides:  # nothing tilts a slide
                lifts[k, row.driver] += abs(row.multiplier)
            elif row.driver >= 0:
                lean = 1.0 if tilts[k].any() else np.linalg.norm(frames[k, :2, :3] @ row.axis)
                tilts[k, row.driver] += abs(row.multiplier) * lean
        self._levers = memory.floats_of(lifts[list(body.corner_rows[1:])])

    def place(self, pose: Doubles) -> None:
        """Find the frames of the links."""
        self._chain.place(pose, self._frames.data)

    def gap(self, i: int, enough: float) -> float:
        """Return a height."""
        return self._frames.data[12 * self._ends.data[i] + 11] - self._level

    def travel(self, step: Doubles, out: Doubles, first: int) -> None:
        """Sum each joint's step times its lever."""
        size = self._chain.joint_count
        for i in range(self.count):
            out[first + i] = 0.0
            for j in range(size):
                out[first + i] += self._levers.data[i * size + j] * abs(step[j])

    def tip_room(self, with_link: bool) -> float:
        """Return the tip's height."""
        return self.gap(self.count - 1, math.inf) - self.margins.data[0]

    def sides(self, i: int) -> tuple[int, str, str]:
        """Name a link and the floor."""
        return _named(self._body, i, 'the floor')


def _named(body: Body, link: int, other: str) -> tuple[int, str, str]:
    return link + 1, f'link {link + 1} (turned by {body.turning[link][1].name!r})', other
