"""The distances that have to stay positive, whether the links are lines or meshes."""

import math

import numpy as np

from ..kernel import memory
from ..kernel.memory import Doubles, Floats


class Gaps:
    """A robot among obstacles, as a row of numbered gaps. A pose is free if all are positive.

    A gap lies between one link and all the obstacles, or between two links. The proof of a motion
    advances each gap by its own bound, so it asks for the narrow ones far more often than for the
    wide ones. This object remembers a pose, so it belongs to one thread.

    Args:
        margins: for each gap, the room that the user wants kept. No method here subtracts it.
    """

    count: int
    margins: Floats

    def __init__(self, margins: list[float]) -> None:
        self.count = len(margins)
        self.margins = memory.floats_of(margins)

    def place(self, pose: Doubles) -> None:
        """Put the robot in a pose, a value for each joint, for the questions that follow."""

    def gap(self, i: int, enough: float) -> float:
        """Return a quick lower bound on a gap; zero or less if surfaces meet.

        The work may stop once the bound reaches ``enough``. Below that it should be close to the
        truth. A thing wholly inside another need not show, since no motion gets there from outside.
        """
        return math.inf

    def distance(self, i: int, enough: float) -> float:
        """Return a gap as :meth:`gap` does, but below zero too for one thing inside another."""
        return self.gap(i, enough)

    def travel(self, step: Doubles, out: Doubles, first: int) -> None:
        """Bound how much each gap can change when the joints move by ``step``, from any pose.

        The bound of gap ``i`` goes to ``out[first + i]``. It must be a seminorm of the step, as a
        sum of levers times absolute turns is.
        """

    def tip_room(self, with_link: bool) -> float:
        """Return the room, beyond the margin, that the tip has in every pose that leaves it here.

        ``with_link``, those poses also share the last link. NaN means that this can't be told.
        """
        return math.nan

    def sides(self, i: int) -> tuple[int, str, str]:
        """Return a gap's link, counted from 1, then the words for it and for what it is nearest."""
        raise NotImplementedError


class Joined(Gaps):
    """Two rows of gaps as one."""

    def __init__(self, head: Gaps, tail: Gaps) -> None:
        self.head, self.tail = head, tail
        margins = [self.head.margins.data[i] for i in range(head.count)]
        Gaps.__init__(self, margins + [self.tail.margins.data[i] for i in range(tail.count)])

    def place(self, pose: Doubles) -> None:
        """Place both."""
        self.head.place(pose)
        self.tail.place(pose)

    def gap(self, i: int, enough: float) -> float:
        """Ask the row that has the gap."""
        if i < self.head.count:
            return self.head.gap(i, enough)
        return self.tail.gap(i - self.head.count, enough)

    def distance(self, i: int, enough: float) -> float:
        """Ask the row that has the gap."""
        if i < self.head.count:
            return self.head.distance(i, enough)
        return self.tail.distance(i - self.head.count, enough)

    def travel(self, step: Doubles, out: Doubles, first: int) -> None:
        """Bound both."""
        self.head.travel(step, out, first)
        self.tail.travel(step, out, first + self.head.count)

    def tip_room(self, with_link: bool) -> float:
        """Ask both."""
        return float(np.minimum(self.head.tip_room(with_link), self.tail.tip_room(with_link)))

    def sides(self, i: int) -> tuple[int, str, str]:
        """Ask the row that has the gap."""
        return self.head.sides(i) if i < self.head.count else self.tail.sides(i - self.head.count)
