"""Joints that follow others: a URDF's ``<mimic>``, and ``couple``, which adds them to it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from copy import deepcopy
from xml.etree.ElementTree import Element, SubElement, tostring

from ...errors import DescriptionError, did_you_mean
from ...spelling import spell
from .document import parse
from .tree import MOVABLE, Law, Tree, UrdfJoint


def with_laws(tree: Tree, chain: Sequence[UrdfJoint]) -> list[UrdfJoint]:
    """Return the chain, with each mimic joint followed back to the joint that drives it."""
    joints = {joint.name: joint for joint in tree.above.values()}
    laws: dict[str, Law] = {}
    for joint in chain:
        line: dict[str, UrdfJoint] = {}
        while (
            joint.name not in laws and joint.kind in MOVABLE and (name := joint.leader) is not None
        ):
            line[joint.name] = joint
            if name in line:
                circle = ', '.join(map(repr, list(line)[list(line).index(name) :][:20]))
                raise DescriptionError(
                    f'the mimic joints {circle} follow one another in a circle, and nothing drives '
                    'them; remove one <mimic>'
                )
            joint = _movable(joints, name, f'for joint {joint.name!r} to mimic')
        law = laws.get(joint.name, Law(joint))
        for follower in reversed(line.values()):
            (multiplier,) = follower.numbers('mimic', 'multiplier', (1.0,))
            (offset,) = follower.numbers('mimic', 'offset', (0.0,))
            law = Law(law.driver, multiplier * law.multiplier, multiplier * law.offset + offset)
            laws[follower.name] = law
    return [joint._replace(law=laws.get(joint.name)) for joint in chain]


def with_couplings(text: str, couple: Mapping[str, object] | None) -> str:
    """Return a URDF's text with ``couple`` written into it, for other programs to read."""
    return text if not couple else tostring(coupled(parse(text), couple), encoding='unicode')


def coupled(root: Element, couple: Mapping[str, object] | None) -> Element:
    """Return a ``<robot>`` in which the joints that ``couple`` names follow their leaders.

    A ``<mimic>`` has one leader. So each further leader gets a joint of its own, on the same axis.
    A URDF that has these joints already is left as it is.
    """
    if not isinstance(couple := {} if couple is None else couple, Mapping):
        like = spell('couple', {'elbow': ('shoulder', -1.0)})
        raise DescriptionError(f'{spell("couple")} must be like {like}, not {couple!r:.80}')
    if not couple:
        return root
    root = deepcopy(root)
    joints = {joint.name: joint for joint in Tree(root).above.values()}
    for name, given in couple.items():
        joint, (terms, offset) = _movable(joints, name, 'to couple'), _terms(name, given)
        for leader in terms:
            _movable(joints, leader, f'for joint {name!r} to follow')
        if any(f'{name}_with_{leader}' in joints for leader in terms):
            continue
        for old in joint.element.findall('mimic'):
            joint.element.remove(old)
        stays_driven, element = name in terms, joint.element
        if stays_driven and ((own := terms.pop(name)) != 1 or not terms):
            terms[name] = own - 1  # it makes one of its turns by itself
        for number, (leader, multiplier) in enumerate(terms.items()):
            if number or stays_driven:
                element = _second_joint(root, element, joint, leader)
            numbers = {'multiplier': repr(multiplier), 'offset': repr(0.0 if number else offset)}
            SubElement(element, 'mimic', {'joint': leader, **numbers})
    return root


def _movable(joints: Mapping[str, UrdfJoint], name: str, purpose: str) -> UrdfJoint:
    if name not in joints or joints[name].kind not in MOVABLE:
        hint = did_you_mean(str(name), [j.name for j in joints.values() if j.kind in MOVABLE])
        raise DescriptionError(f'the URDF has no movable joint {name!r:.80} {purpose}; {hint}')
    return joints[name]


def _terms(name: str, given: object) -> tuple[dict[str, float], float]:
    """Read leaders, each with its multiplier, and any offset. One alone needs no multiplier."""
    words = [word.strip() for word in given.split(',')] if isinstance(given, str) else given
    words = list(words) if isinstance(words, (list, tuple)) else []
    words += [1.0] * (len(words) == 1)
    try:
        offset = float(words[-1]) if len(words) % 2 else 0.0
        terms = dict(zip(map(str, words[::2]), map(float, words[1::2]), strict=False))
    except (TypeError, ValueError, OverflowError):
        terms, offset = {}, 0.0
    is_finite = all(abs(number) <= 1e12 for number in (offset, *terms.values()))
    if not (is_finite and 0 < len(terms) == len(words) // 2):
        like = spell('couple', {name: ('shoulder', -1.0, 0.0)})
        raise DescriptionError(
            f'joint {name!r} cannot follow {given!r:.80}; give each leader once, with its '
            f'multiplier, and then any offset, as in {like}'
        )
    return terms, offset


def _second_joint(root: Element, before: Element, joint: UrdfJoint, leader: str) -> Element:
    """Put a link with no length after a joint's element, and after that a joint on its axis."""
    link, slides = f'{joint.name}_before_{leader}', joint.kind == 'prismatic'
    inertial = SubElement(SubElement(root, 'link', name=link), 'inertial')
    SubElement(inertial, 'mass', value='0.01')  # Gazebo drops a link that has none
    SubElement(inertial, 'inertia', ixx='1e-5', iyy='1e-5', izz='1e-5', ixy='0', ixz='0', iyz='0')
    for child in before.findall('child'):
        child.set('link', link)
    kind = 'prismatic' if slides else 'continuous'
    element = SubElement(root, 'joint', name=f'{joint.name}_with_{leader}', type=kind)
    SubElement(element, 'parent', link=link)
    SubElement(element, 'child', link=joint.child)
    element.extend(joint.element.findall('axis') + joint.element.findall('limit') * slides)
    return element
