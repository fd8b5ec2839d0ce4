"""For a chain that is not an arm of ours, find the options under which a part of it is."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import combinations

from ...errors import DescriptionError
from ...spelling import spell
from .axes import NoToolError, find_shape
from .tree import MOVABLE, UrdfJoint

#: Longer chains are not searched, so that a refusal stays quick.
_MAX_JOINTS = 40
_MAX_MOVABLE = 10
_MAX_HELD = 3


def what_would_load(
    error: Exception,
    chain: Sequence[UrdfJoint],
    hold: Mapping[str, float],
    loads: Callable[[str, object], bool],
) -> str:
    """Return a sentence with options that were tried, by ``loads``, and do work."""
    if len(chain) > _MAX_JOINTS or sum(joint.kind != 'fixed' for joint in chain) > _MAX_MOVABLE:
        return 'Choose another base or tip, or hold joints at fixed values'
    searches: dict[str, Sequence[object] | Iterator[object]] = {
        'hold': _holds(chain, hold),
        'tip': [joint.child for joint in chain[-3:0:-1]],
        'base': [joint.parent for joint in chain[1:-2]],
    }
    if isinstance(error, NoToolError):
        searches = {'tool_offset': [(0.1, 0.0, 0.0), (0.0, 0.1, 0.0)]}
    found = []
    for option, values in searches.items():
        if working := next((value for value in values if loads(option, value)), None):
            found.append(spell(option, working))
    if isinstance(error, NoToolError):
        like = found[0] if found else spell('tool_offset')
        return f'Choose a tip further out, or measure where the tool is and give that, as in {like}'
    if not found:
        return 'No other base, tip or hold makes it one of these arms'
    return f'It loads with {", or with ".join(found)}'


def _holds(chain: Sequence[UrdfJoint], hold: Mapping[str, float]) -> Iterator[dict[str, float]]:
    """Hold as few joints as will do, and keep as many links as possible."""

    def links(choice: Mapping[str, float]) -> int:
        try:
            return len(find_shape(chain, choice, {}).drivers)
        except DescriptionError:
            return 0

    drivers = {j.driver.name: j.driver for j in chain if j.kind in MOVABLE}
    free = [joint for name, joint in drivers.items() if name not in hold]
    for count in range(1, _MAX_HELD + 1):
        choices = [
            {**hold, **{joint.name: joint.nearest_to_zero() for joint in some}}
            for some in combinations(free, count)
        ]
        yield from sorted(filter(links, choices), key=links, reverse=True)
