"""Let small functions be inlined in every compiled module that calls them.

Cython calls another module's function through a pointer, which costs more than a product of
quaternions does. It can inline only what is defined in a ``.pxd``. So where a ``.pxd`` declares
nothing but inline functions, the build moves their bodies there from the ``.py``, in a copy. That
``.py`` is not compiled by itself, and Python's own callers run it as it is.
"""

from __future__ import annotations

import ast
import re
import textwrap

_DECLARATION = re.compile(r'^cdef inline .*? (\w+)\(.*\)$', re.MULTILINE)


def is_inlined(header: str) -> bool:
    """Return whether the text of a ``.pxd`` declares inline functions, and no others."""
    return len(_DECLARATION.findall(header)) == len(re.findall('^cp?def ', header, re.M)) > 0


def with_bodies(header: str, source: str) -> str:
    """Return the text of a ``.pxd``, with each function's body from the text of its ``.py``."""
    bodies = {
        node.name: textwrap.indent('\n'.join(map(ast.unparse, node.body)), '    ')
        for node in ast.parse(source).body
        if isinstance(node, ast.FunctionDef)
    }
    return _DECLARATION.sub(lambda line: f'{line[0]}:\n{bodies[line[1]]}', header)
