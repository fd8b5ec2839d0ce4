"""Advice in the spelling of whoever asked: Python, a flag, a parameter or a launch argument."""

from __future__ import annotations

import shlex
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from enum import Enum


class Dialect(Enum):
    """The ways in which a user gives an option."""

    PYTHON = 'argument'
    FLAG = 'flag'
    PARAMETER = 'parameter'
    LAUNCH = 'launch argument'


# The names that differ from those in Python.
_LIMITS = {'lower_limits': 'joint_lower_limits', 'upper_limits': 'joint_upper_limits'}
_FLAGS = {**_LIMITS, 'link_lengths': 'lengths', 'xacro_args': 'xacro_arg'}
_LAUNCH_ARGUMENTS = {**_LIMITS, 'tip': 'tip_link', 'base': 'base_link'}
_PARAMETERS = {**_LAUNCH_ARGUMENTS, 'urdf': 'robot_description', 'hold': 'hold_joints'}

# Not a context variable: a node's worker threads speak as the node does.
_dialects: list[Dialect] = []


@contextmanager
def speaking(dialect: Dialect) -> Iterator[None]:
    """Word all advice in one dialect. For the entry point of a program."""
    _dialects.append(dialect)
    try:
        yield
    finally:
        _dialects.pop()


def present_dialect(default: Dialect = Dialect.PYTHON) -> Dialect:
    """Return the dialect of this program's user, or the default if it is used as a library."""
    return _dialects[-1] if _dialects else default


def spell(option: str, value: object = None, default: Dialect = Dialect.PYTHON) -> str:
    """Return an option, named as in Python, as the present user would write it.

    ``spell('hold', {'J6': 0.0})`` is ``hold={'J6': 0.0}``, ``--hold J6=0``, ``hold:=J6=0``, or the
    parameters ``hold_joints`` and ``hold_values``. Without a value it is the name alone.
    """
    dialect = present_dialect(default)
    if dialect is Dialect.PYTHON:
        return option if value is None else f'{option}={value!r}'
    words = _words(value)
    if dialect is Dialect.FLAG:
        flag = '--' + 'no-' * (value is False) + _FLAGS.get(option, option).replace('_', '-')
        if isinstance(value, Mapping):  # such a flag is repeated
            return shlex.join(part for word in words for part in (flag, word))
        return shlex.join([flag, *(() if isinstance(value, bool) else words)])
    if dialect is Dialect.LAUNCH:
        name = _LAUNCH_ARGUMENTS.get(option, option)
        return f'{name}:=' + (shlex.quote(','.join(words)) if words else '')
    if option == 'hold' and isinstance(value, Mapping):
        return f'hold_joints: {list(value)} with hold_values: {list(map(float, value.values()))}'
    name = _PARAMETERS.get(option, option)
    if isinstance(value, (Mapping, list, tuple)):
        return f'{name}: {words if isinstance(value, Mapping) else list(value)}'
    return name if value is None else f'{name}: {words[0]}'


def _words(value: object) -> list[str]:
    if isinstance(value, Mapping):
        return [f'{key}={",".join(_words(entry))}' for key, entry in value.items()]
    if isinstance(value, (list, tuple)):
        return [word for entry in value for word in _words(entry)]
    if isinstance(value, bool):
        return [str(value).lower()]
    if isinstance(value, float):  # with every digit, or it may be just past a limit
        return [str(value).removesuffix('.0')]
    return [] if value is None else [str(value)]
