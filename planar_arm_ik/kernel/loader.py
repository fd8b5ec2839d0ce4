"""Run the compiled modules if they were built from these very sources, and else the sources.

A module is compiled if it has a ``.pxd``. The results lie in a folder where Python does not look,
so only this loader can put one in its source's place. They call one another's C functions, so it
is all of them or none.
"""

from __future__ import annotations

import hashlib
import os
import sys
from collections.abc import Iterable
from functools import cache
from importlib.machinery import EXTENSION_SUFFIXES, ModuleSpec
from importlib.util import spec_from_file_location
from pathlib import Path
from typing import NamedTuple

from .inlining import is_inlined

PACKAGE = Path(__file__).parents[1]
#: The folder of compiled modules, inside the package.
BUILT = '_compiled'
SUFFIX = EXTENSION_SUFFIXES[0]
#: The file there that holds their sources' fingerprint, and the major version of their NumPy.
STAMP = f'sources{SUFFIX}.txt'

_REBUILD = 'build or install the package again, with Cython and a C compiler at hand'


class Kernel(NamedTuple):
    """The folder of the compiled modules that are in use, or the reason why none are."""

    folder: Path | None
    reason: str = ''

    def __str__(self) -> str:
        return 'compiled' if self.folder else f'uncompiled and slower: {self.reason}'


@cache
def running_kernel() -> Kernel:
    """Return which kernel this process runs."""
    import numpy as np

    if os.environ.get('PLANAR_ARM_IK_UNCOMPILED', '') not in ('', '0'):
        return Kernel(None, 'PLANAR_ARM_IK_UNCOMPILED is set')
    reason, wanted = 'it was not built for this Python', fingerprint(kernel_files())
    for root in sys.modules[PACKAGE.name].__path__:
        if (stamp := Path(root, BUILT, STAMP)).is_file():
            built, _, numpy_major = stamp.read_text().partition(' ')
            if built != wanted:
                reason = 'a source has changed since it was built'
            elif numpy_major < np.__version__.partition('.')[0]:
                reason = 'it was built for an older NumPy'
            else:
                return Kernel(stamp.parent)
    return Kernel(None, f'{reason}; {_REBUILD}')


def kernel_files() -> list[Path]:
    """Return every file that goes into a compiled module."""
    headers = PACKAGE.rglob('*.pxd')
    files = (header.with_suffix(kind) for header in headers for kind in ('.pxd', '.py', '.pyx'))
    return [file for file in files if file.is_file()]


def fingerprint(files: Iterable[Path], *more: str) -> str:
    """Return a hash of the files' places in the package and their contents."""
    digest = hashlib.sha256(' '.join(more).encode())
    for file in sorted(files):
        digest.update(file.relative_to(PACKAGE).as_posix().encode() + file.read_bytes())
    return digest.hexdigest()[:32]


class CompiledFinder:
    """An import hook that prefers a module's compiled form."""

    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        """Claim a module that has a ``.pxd`` and is not inlined, if the kernel is compiled."""
        package, *parts = name.split('.')
        if package != PACKAGE.name:
            return None
        header = PACKAGE.joinpath(*parts).with_suffix('.pxd')
        if not header.is_file() or is_inlined(header.read_text('utf-8')):
            return None
        folder = running_kernel().folder
        return spec_from_file_location(name, folder / f'{name}{SUFFIX}') if folder else None
