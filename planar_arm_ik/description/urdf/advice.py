"""For a chain that is not an arm of ours, find the choices under which a part of it is."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations

from ...errors import DescriptionError
from .axes import MOVABLE, find_shape
from .tree import UrdfJoint

#: Longer chains are not searched, so that a refusal stays quick.
_MAX_JOINTS = 40
_MAX_MOVABLE = 10
_MAX_HELD = 3


def what_would_load(chain: Sequence[UrdfJoint], hold: Mapping[str, float]) -> str:
    """Return a sentence with the ``hold``, ``tip`` and ``base`` that were tried and do work."""
    movable = [joint for joint in chain if joint.kind != 'fixed']
    if len(chain) > _MAX_JOINTS or len(movable) > _MAX_MOVABLE:
        return 'Choose another base or tip, or hold joints at fixed values'
    searches = _holds(chain, hold), _tips(chain, hold), _bases(chain, hold)
    found = [choice for search in searches if (choice := next(search, None))]
    if not found:
        return 'No other base, tip or hold makes it one of these arms'
    return f'It loads with {", or with ".join(found)}'


def _links(chain: Sequence[UrdfJoint], hold: Mapping[str, float]) -> int:
    """Return how many links the planar arm has, or zero if there is none."""
    try:
        return len(find_shape(chain, hold, {}).pivots)
    except DescriptionError:
        return 0


def _holds(chain: Sequence[UrdfJoint], hold: Mapping[str, float]) -> Iterator[str]:
    """Hold as few joints as will do, and keep as many links as possible."""
    free = [joint for joint in chain if joint.kind in MOVABLE and joint.name not in hold]
    for count in range(1, _MAX_HELD + 1):
        choices = [
            {**hold, **{joint.name: joint.nearest_to_zero() for joint in some}}
            for some in combinations(free, count)
        ]
        best = max(choices, key=lambda choice: _links(chain, choice), default=hold)
        if _links(chain, best):
            yield f'hold={best!r}'


def _tips(chain: Sequence[UrdfJoint], hold: Mapping[str, float]) -> Iterator[str]:
    for end in range(len(chain) - 1, 1, -1):
        if _links(chain[:end], hold):
            yield f'tip={chain[end - 1].child!r}'


def _bases(chain: Sequence[UrdfJoint], hold: Mapping[str, float]) -> Iterator[str]:
    for start in range(1, len(chain) - 1):
        if _links(chain[start:], hold):
            yield f'base={chain[start].parent!r}'
