"""Compile every module that has a ``.pxd``: ``python -m planar_arm_ik.kernel.build``.

pip and colcon both run this. A module is rebuilt if its text, a ``.pxd`` that it reads or a
module that it inlines has changed; the files' times play no part.
"""

from __future__ import annotations

import argparse
import os
import re
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from .inlining import is_inlined, with_bodies
from .loader import BUILT, PACKAGE, STAMP, SUFFIX, fingerprint, kernel_files

_DIRECTIVES: dict[str, object] = {
    'language_level': 3,
    'annotation_typing': False,  # annotations are for mypy, and C's types are in the .pxd
    'cdivision': True,
}
# Humble's Cython 0.29 would evaluate the annotations of bound functions, and fail on list[float].
_CYTHON_0 = {'binding': False}
# Cython 3 is made to read the source as 0.29 does.
_CYTHON_3 = {'legacy_implicit_noexcept': True, 'cpow': True}
# Fused multiply-adds would round otherwise than the uncompiled source does.
# By default GCC finds scalars.atan2 too long to inline.
_FLAGS = ['-O2', '-g0', '-w', '-ffp-contract=off', '-fno-math-errno', '-finline-limit=2000']
#: What compiles may yet fail to load. This program tries modules from a folder.
_IMPORTS = """
import sys, planar_arm_ik
planar_arm_ik.__path__.insert(0, sys.argv[1])
for name in sys.argv[2:]:
    __import__(name)
"""


def build(folder: Path, cache: Path) -> None:
    """Fill a folder with the compiled modules, taking those that are up to date from a cache."""
    import numpy as np

    stamp = f'{fingerprint(kernel_files())} {np.__version__.partition(".")[0]}'
    cache.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch, ProcessPoolExecutor() as pool:
        os.chdir(scratch)  # where Cython looks for a .pxd
        cached = {source: cache / f'{_key(source)}{SUFFIX}' for source in _copy_kernel()}
        missing = {source: file for source, file in cached.items() if not file.exists()}
        list(pool.map(_compile, missing, missing.values()))
        os.chdir(PACKAGE.parent)
    folder.mkdir(parents=True, exist_ok=True)
    for old in folder.glob(f'*{SUFFIX}*'):
        old.unlink()  # not overwritten, since a running program may have it open
    for source, file in cached.items():
        shutil.copy(file, folder / f'{_module(source)}{SUFFIX}')
    (folder / STAMP).write_text(stamp)
    words = [sys.executable, '-B', '-c', _IMPORTS, str(folder.parent), *map(_module, cached)]
    if (trial := subprocess.run(words, capture_output=True, text=True)).returncode:
        (folder / STAMP).unlink()  # so that the sources run
        raise ImportError(trial.stderr.strip().rpartition('\n')[2])


def _copy_kernel() -> list[Path]:
    """Copy the kernel to the working folder, and return the files there that are to be compiled."""
    sources = []
    for header in PACKAGE.rglob('*.pxd'):
        copy, text = header.relative_to(PACKAGE.parent), header.read_text('utf-8')
        copy.parent.mkdir(parents=True, exist_ok=True)
        for package in copy.parents[:-1]:
            (package / '__init__.py').touch()
        found = [file for kind in ('.pyx', '.py') if (file := header.with_suffix(kind)).exists()]
        if is_inlined(text):
            text = with_bodies(text, found[0].read_text('utf-8'))
        elif found:
            sources.append(shutil.copyfile(found[0], copy.with_name(found[0].name)))
        copy.write_text(text, 'utf-8')
    return sources


def _key(source: Path) -> str:
    """Return a hash of all that goes into a compiled module."""
    import Cython
    import numpy as np

    read = {source, *(Path(PACKAGE.name, 'kernel', name) for name in ('build.py', 'inlining.py'))}
    # Cython can list these too, but Humble's leaves out every .pxd of a .py.
    waiting = [source.with_suffix('.pxd')]
    while waiting:
        if (header := waiting.pop()) not in read and (PACKAGE.parent / header).is_file():
            text = (PACKAGE.parent / header).read_text('utf-8')
            read |= {header, header.with_suffix('.py')} if is_inlined(text) else {header}
            for origin, names in re.findall(r'^from (\S+) cimport (.+)', text, re.MULTILINE):
                modules = [origin, *(f'{origin}.{name}' for name in re.findall(r'\w+', names))]
                waiting += [Path(module.replace('.', '/') + '.pxd') for module in modules]
    tools = Cython.__version__, np.__version__, os.environ.get('CFLAGS', '')
    return fingerprint([PACKAGE.parent / file for file in read], *tools)


def _module(source: Path) -> str:
    return '.'.join(source.with_suffix('').parts)


def _compile(source: Path, result: Path) -> None:
    import Cython
    import numpy as np
    from Cython.Build import cythonize
    from Cython.Compiler import Errors
    from setuptools import Distribution, Extension

    Errors.LEVEL = 3  # else it asks on every line for 'noexcept', which 0.29.28 does not know
    flags = [] if os.name == 'nt' else _FLAGS
    extension = Extension(
        _module(source),
        [str(source)],
        include_dirs=[np.get_include()],
        extra_compile_args=[*flags, *os.environ.get('CFLAGS', '').split()],
    )
    directives = _DIRECTIVES | (_CYTHON_0 if Cython.__version__.startswith('0.') else _CYTHON_3)
    with tempfile.TemporaryDirectory(dir=result.parent) as scratch:
        modules = cythonize(
            [extension], build_dir=scratch, compiler_directives=directives, quiet=True
        )
        command = Distribution({'ext_modules': modules}).get_command_obj('build_ext')
        command.build_lib = command.build_temp = scratch
        command.ensure_finalized()
        command.run()
        os.replace(command.get_ext_fullpath(extension.name), result)


def main() -> int:
    """Build as the command line says, and return the exit code."""
    parser = argparse.ArgumentParser(description='Compile the kernel of planar_arm_ik.')
    parser.add_argument('--package', type=Path, default=PACKAGE, help="the package's folder")
    parser.add_argument('--cache', type=Path, default=PACKAGE.parent / 'build' / 'kernel')
    parser.add_argument('--optional', action='store_true', help='succeed even if it fails')
    arguments = parser.parse_args()
    cache = Path(os.environ.get('PLANAR_ARM_IK_BUILD_CACHE') or arguments.cache)
    try:
        build(arguments.package.absolute() / BUILT, cache.absolute())
    except Exception as error:  # compilers fail in many ways, and none need stop an installation
        print(
            f'planar_arm_ik will run uncompiled, and slower: {error!r:.300}. To compile it, '
            "install Cython, a C compiler and Python's headers, and build again.",
            file=sys.stderr,
        )
        return 0 if arguments.optional else 1
    return 0


if __name__ == '__main__':
    sys.exit(main())
