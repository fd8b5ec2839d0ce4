"""The pairs of links that an SRDF, as MoveIt's set-up writes it, says never to check."""

from __future__ import annotations

import os
from collections.abc import Sequence

from ...errors import DescriptionError, did_you_mean
from ..urdf.document import parse, read_urdf


def disabled_pairs(
    source: str | bytes | os.PathLike[str], links: Sequence[str]
) -> set[frozenset[str]]:
    """Return the pairs, given the SRDF's path or its XML, and the links of its URDF.

    As in MoveIt, ``disable_default_collisions`` comes first, then ``enable_collisions``, and
    ``disable_collisions`` last. A pair with a link that the URDF lacks can do no harm, and passes.
    """
    try:
        root = parse(read_urdf(source))
    except DescriptionError as error:
        raise DescriptionError(
            str(error).replace('a URDF', 'an SRDF').replace('URDF', 'SRDF')
        ) from None
    if root.find('link') is not None:
        raise DescriptionError('the SRDF has <link> elements, so it is a URDF; give the .srdf file')

    def listed(tag: str) -> set[frozenset[str]]:
        names = [(pair.get('link1'), pair.get('link2')) for pair in root.iter(tag)]
        if not all(one and other for one, other in names):
            raise DescriptionError(f'a <{tag}> of the SRDF lacks link1 or link2; give it both')
        return {frozenset(map(str, pair)) for pair in names}

    loners = [element.get('link', '') for element in root.iter('disable_default_collisions')]
    pairs = {frozenset((one, other)) for one in loners for other in links}
    pairs = pairs - listed('enable_collisions') | listed('disable_collisions')
    if pairs and not any(pair <= set(links) for pair in pairs):
        stranger = min(set().union(*pairs) - set(links))
        raise DescriptionError(
            f'the SRDF is for another robot: the URDF has no link {stranger!r:.80}; '
            + did_you_mean(stranger, links)
        )
    return pairs
