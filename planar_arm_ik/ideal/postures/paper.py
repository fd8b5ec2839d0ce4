"""The posture of Bhattacharya and Pivtoraiko, section 4.3."""

from __future__ import annotations

from ..classification import Classification, PathClass, State
from .reach import ReachFunction, ReachPosture, longest, shortest, step


def paper_posture(classification: Classification) -> ReachPosture:
    """Choose MIN, MAX or STEP for the two longest links by class, and MAX for the others."""
    links, vital = classification.links, classification.vital
    first: ReachFunction
    if classification.path_class is PathClass.I:
        first = longest
    elif classification.path_class is PathClass.II:
        first = step(links.span(links.collinear(1, 2)), vital[State.D].radius)
    else:
        first = shortest
    return ReachPosture(links, [first, shortest if State.G in vital else longest])
