"""ROS parameter files, read more kindly than rcl reads them, and the presets in ``config/``."""

from __future__ import annotations

import os
import re
import sys
from collections.abc import Iterator, Mapping
from pathlib import Path

import yaml

from ..errors import DescriptionError, did_you_mean
from .settings import blaming, check_names
from .text import decode, read_bytes

IK_NODE = 'planar_arm_ik'
DEFAULT_PRESET = 'arm'
MAX_BYTES = 2**20
MAX_DEPTH = 20
_SECTION = 'ros__parameters'
_PACKAGE = Path(__file__).parents[1]
#: Inside the package when installed; beside it in a checkout.
CONFIG = next(path for path in (_PACKAGE / 'config', _PACKAGE.parent / 'config') if path.is_dir())


def presets() -> dict[str, Path]:
    """Return the parameter file of each preset arm, by name."""
    return {path.stem: path for path in sorted(CONFIG.glob('*.yaml'))}


def preset_path(name: str) -> Path:
    """Return the parameter file of a preset."""
    known = presets()
    if name not in known:
        raise DescriptionError(f'there is no preset {name!r:.80}; {did_you_mean(name, known)}')
    return known[name]


def read_parameters(
    path: str | os.PathLike[str], namespace: str = '', node: str = IK_NODE
) -> tuple[dict[str, object], list[str]]:
    """Return a node's parameters by dotted name, and any warnings.

    Values stay text, to be converted by their declared type: YAML's own guesses are what make
    ``[1, 0.5]`` and ``1e-3`` go wrong. Every node also reads the IK node's section, so the arm
    is described once.
    """
    text = decode(read_bytes(path, MAX_BYTES), str(path))
    with blaming(str(path)):
        sections: dict[str, dict[str, object]] = {}
        for key, value in _leaves(_compose(text), '', text):
            owner, found, name = key.partition(f'\0{_SECTION}\0')
            if found:
                owner = '/'.join(filter(None, re.split('[\0/]', owner)))
                sections.setdefault(owner, {})[name.replace('\0', '.')] = value
        if not sections:
            raise DescriptionError(
                f"there are no parameters under '{_SECTION}' (with two underscores); start the "
                f"file with a line '/**:' and, indented below it, '{_SECTION}:'"
            )
        values: dict[str, object] = {}
        for owner in _owners(list(sections), namespace.strip('/'), node):
            values |= sections[owner]
        return values, check_names(values)


def write_parameters(values: Mapping[str, object]) -> str:
    """Return a parameter file for any node.

    Text is always quoted, since rcl takes more bare words for numbers and flags than PyYAML does.
    """
    lines = ['/**:', f'  {_SECTION}:']
    for name, value in values.items():
        key = name if name.isidentifier() else _flow(name)
        lines.append(f'    {key}: {_flow(value)}')
    return '\n'.join(lines) + '\n'


def _flow(value: object) -> str:
    if isinstance(value, (list, tuple)):
        return '[' + ', '.join(map(_flow, value)) + ']'
    style = '"' if isinstance(value, str) else None
    text = yaml.safe_dump(value, default_style=style, allow_unicode=True, width=sys.maxsize)
    return text.removesuffix('...\n').strip()


def _compose(text: str) -> yaml.Node | None:
    depth = 0
    try:
        for event in yaml.parse(text, yaml.BaseLoader):
            depth += isinstance(event, yaml.CollectionStartEvent)
            depth -= isinstance(event, yaml.CollectionEndEvent)
            if isinstance(event, yaml.AliasEvent) or depth > MAX_DEPTH:
                raise DescriptionError(
                    f'line {_line(event)} has an alias or is nested over {MAX_DEPTH} deep, '
                    'which ROS does not read; write the values out'
                )
        return yaml.compose(text, yaml.BaseLoader)
    except yaml.YAMLError as error:
        mark = getattr(error, 'problem_mark', None)
        where = f' at line {mark.line + 1}' if mark else ''
        problem = getattr(error, 'problem', None) or str(error).splitlines()[0]
        raise DescriptionError(
            f'this is not YAML{where}: {problem}; check the brackets, and indent with spaces'
        ) from None


def _leaves(node: yaml.Node | None, path: str, text: str) -> Iterator[tuple[str, object]]:
    """Yield each value after its keys, which are joined by NUL since they may hold any other."""
    if isinstance(node, yaml.MappingNode):
        seen = set()
        for key, value in node.value:
            name = str(key.value)
            if name in seen:
                raise DescriptionError(f'line {_line(key)} repeats {name!r:.80}; keep only one')
            seen.add(name)
            yield from _leaves(value, f'{path}\0{name}', text)
    elif isinstance(node, yaml.SequenceNode):
        written = text[node.start_mark.index : node.end_mark.index]
        if re.fullmatch(r'\[[-\d\s,]*\]', written) and re.search(r'\d,\d+, |, -?\d+,\d', written):
            raise DescriptionError(
                f'line {_line(node)} may have decimal commas, {written:.80}; use decimal points, '
                'and a space after every comma'
            )
        yield path, [i.value if isinstance(i, yaml.ScalarNode) else None for i in node.value]
    elif isinstance(node, yaml.ScalarNode):
        yield path, None if node.style is None and node.value in ('~', 'null') else node.value


def _owners(keys: list[str], namespace: str, node: str) -> list[str]:
    """Return the keys that apply to a node, the most specific last."""
    names = ['**', '*', IK_NODE, node]
    ours = [(*key.rpartition('/')[::2], key) for key in keys if key.rpartition('/')[2] in names]
    spaces = ['**', '*', '', namespace]
    elsewhere = {space for space, _, _ in ours if space not in spaces}
    if not namespace and len(elsewhere) == 1:
        spaces += elsewhere
    elif not namespace and elsewhere:
        raise DescriptionError(
            f'it has parameters for several namespaces ({", ".join(sorted(elsewhere)):.200}); '
            'say which namespace is meant'
        )
    ranked = [(names.index(n), spaces.index(s), key) for s, n, key in ours if s in spaces]
    if not ranked:
        hint = did_you_mean(keys[0], [IK_NODE, '/**'])
        raise DescriptionError(
            f'its key {keys[0]!r:.80} is not this node in this namespace; {hint}'
        )
    return [key for *_, key in sorted(ranked)]


def _line(item: yaml.Node | yaml.Event) -> int:
    return item.start_mark.line + 1 if item.start_mark else 0
