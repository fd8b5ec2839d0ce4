"""Expand xacro, with or without ROS."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from types import ModuleType

from ...errors import DescriptionError, did_you_mean
from ...spelling import spell
from ..packages import package_folders


class _Arguments(dict[str, str]):
    """Xacro's arguments, which note the names that it asks for: it ignores a misspelt one."""

    def __init__(self, given: Mapping[str, object]) -> None:
        if not isinstance(given, Mapping):
            raise DescriptionError(
                f'give xacro arguments by name, as in {spell("xacro_args", {"dof": 5})}'
            )
        for name, value in given.items():
            self[str(name)] = str(value).lower() if isinstance(value, bool) else str(value)
        self.asked: set[str] = set()

    def __contains__(self, name: object) -> bool:
        self.asked.add(str(name))
        return super().__contains__(name)

    def __getitem__(self, name: str) -> str:
        self.asked.add(name)
        return super().__getitem__(name)


def expand(text: str, path: str, xacro_args: Mapping[str, object]) -> str:
    """Return the URDF that xacro makes of a text, whose includes start from ``path``, if any."""
    name, arguments = path or 'the URDF', _Arguments(xacro_args)
    try:
        import xacro
        from xacro import substitution_args
    except ImportError:
        raise DescriptionError(f'{name} needs xacro; install it: pip install xacro') from None
    file = Path(os.path.abspath(os.path.expanduser(path or 'urdf')))
    try:
        document = xacro.parse(text)
        xacro.init_stacks(str(file))
        with _finding_packages(substitution_args, file.parent):
            xacro.process_doc(document, mappings=arguments)
    except Exception as error:  # xacro evaluates expressions, which can raise anything
        reason = ' '.join(str(error).split())
        if 'Undefined substitution argument' in reason:
            reason += f'; give it with {spell("xacro_args")}'
        raise DescriptionError(f'xacro cannot expand {name}: {reason}') from None
    for unused in arguments.keys() - arguments.asked:
        hint = did_you_mean(unused, sorted(arguments.asked)) if arguments.asked else 'remove it'
        raise DescriptionError(f'{name} has no xacro argument {unused!r:.80}; {hint}')
    return str(document.toxml())


@contextmanager
def _finding_packages(substitutions: ModuleType, start: Path) -> Iterator[None]:
    """Let ``$(find pkg)`` also find a package that ROS does not know, as one round the file."""
    ros_find = getattr(substitutions, '_eval_find', None)  # xacro offers no public way

    def find(package: str) -> str:
        try:
            return str(ros_find(package))  # type: ignore[misc]
        except (ImportError, LookupError, OSError):
            for folder in package_folders(package, start, guess=False):
                if folder.is_dir():
                    return str(folder)
            raise DescriptionError(
                f'the package {package!r} is not found; source its workspace'
            ) from None

    vars(substitutions)['_eval_find'] = find
    try:
        yield
    finally:
        vars(substitutions)['_eval_find'] = ros_find
