"""How a parameter is declared, and how its value is checked and converted."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import Field, field
from typing import Any

from ...errors import DescriptionError, PlanarArmError, did_you_mean


def setting(
    default: object,
    description: str,
    *,
    choices: tuple[str, ...] = (),
    bounds: tuple[float, float] | None = None,
    live: bool = False,
) -> Any:
    """Declare a field as a parameter. A live one may change while the node runs."""
    metadata = {'description': description, 'choices': choices, 'bounds': bounds, 'live': live}
    return field(default=default, metadata=metadata)


@contextmanager
def blaming(name: str) -> Iterator[None]:
    """Put the name of a parameter or a file before any error raised inside."""
    try:
        yield
    except PlanarArmError as error:
        raise DescriptionError(f'{name}: {error}') from None


def converted(spec: Field[Any], raw: Any) -> Any:
    """Convert a ROS parameter's value, or a file's text, to the declared type."""
    # `ros2 param dump` writes an unset value as null, which rcl reads back as text.
    unset = ('', 'null') if spec.default in ((), None) else ('',)
    if raw is None or (isinstance(raw, str) and raw in unset):
        return spec.default
    kind = str(spec.type)
    convert, expected = _KINDS[kind]
    try:
        value = convert(raw)
    except (TypeError, ValueError, KeyError, OverflowError):
        raise DescriptionError(f'{spec.name} must be {expected}, not {raw!r:.80}') from None
    choices, bounds = spec.metadata['choices'], spec.metadata['bounds']
    if choices and value not in choices:
        raise DescriptionError(f'{spec.name} cannot be {raw!r:.80}; {did_you_mean(value, choices)}')
    if bounds and not bounds[0] <= value <= bounds[1]:
        raise DescriptionError(f'{spec.name} must be from {bounds[0]} to {bounds[1]}, not {raw}')
    return value


def named_values(name: str, words: Iterable[str], example: str) -> dict[str, str]:
    """Return what words such as ``J6=0`` or ``dof:=5`` give each name."""
    values: dict[str, str] = {}
    for word in words:
        key, sign, value = word.partition('=')
        if not (sign and (key := key.removesuffix(':').strip())):
            raise DescriptionError(
                f'{name} takes a name and a value, as {example}, not {word!r:.80}'
            )
        if key in values:
            raise DescriptionError(f'{name} names {key!r:.80} twice; give it one value')
        values[key] = value.strip()
    return values


def _number(raw: Any) -> float:
    if isinstance(raw, (bool, bytes)) or '_' in str(raw):
        raise TypeError
    yaml_words = {'.inf': math.inf, '+.inf': math.inf, '-.inf': -math.inf, '.nan': math.nan}
    return yaml_words.get(str(raw).lower()) or float(raw)


def _text(raw: Any) -> str:
    if not isinstance(raw, str):
        raise TypeError
    return raw


def _flag(raw: Any) -> bool:
    words = {'true': True, 'yes': True, 'on': True, 'false': False, 'no': False, 'off': False}
    return words[str(raw).lower()]


def _several(raw: Any) -> list[Any]:
    if isinstance(raw, Mapping):
        raise TypeError
    return [raw] if isinstance(raw, (str, int, float)) else list(raw)


_KINDS: dict[str, tuple[Any, str]] = {
    'float': (_number, 'a number'),
    'str': (_text, 'text'),
    'bool': (_flag, 'true or false'),
    'bool | None': (_flag, 'true or false'),
    'tuple[float, ...]': (
        lambda raw: tuple(map(_number, _several(raw))),
        'a list of numbers, such as [1.0, 0.5]',
    ),
    'tuple[str, ...]': (
        lambda raw: tuple(map(_text, _several(raw))),
        'a list of names, such as [shoulder, elbow]',
    ),
}
