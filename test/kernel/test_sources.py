"""What would mean one thing in Python and another in C must not stand in a compiled source."""

import ast

import pytest

from planar_arm_ik.kernel.inlining import is_inlined
from planar_arm_ik.kernel.loader import kernel_files

SOURCES = [file for file in kernel_files() if file.suffix == '.py']


def integer_names(tree):
    """Return the names that are annotated as int, or count through a range."""
    names = set()
    for node in ast.walk(tree):
        if ast.unparse(getattr(node, 'annotation', None) or ast.Constant(0)) == 'int':
            names.add(node.arg if isinstance(node, ast.arg) else ast.unparse(node.target))
        elif isinstance(node, ast.For) and ast.unparse(node.iter).startswith('range('):
            names.add(ast.unparse(node.target))
    return names


def is_integer(node, names):
    match node:
        case ast.Constant(value=int()) | ast.Call(func=ast.Name(id='len' | 'int')):
            return True
        case ast.Attribute(attr='size' | 'count'):
            return True
        case ast.UnaryOp():
            return is_integer(node.operand, names)
        case ast.BinOp(op=ast.Add() | ast.Sub() | ast.Mult() | ast.FloorDiv()):
            return is_integer(node.left, names) and is_integer(node.right, names)
    return isinstance(node, ast.Name) and node.id in names


def integer_divisions(text):
    module = ast.parse(text)
    functions = [node for node in ast.walk(module) if isinstance(node, ast.FunctionDef)]
    scopes = [(module, set()), *((function, integer_names(function)) for function in functions)]
    return {
        ast.unparse(node)
        for scope, names in scopes
        for node in ast.walk(scope)
        if isinstance(getattr(node, 'op', None), ast.Div) and isinstance(node, ast.BinOp)
        if is_integer(node.left, names) and is_integer(node.right, names)
    }


def test_the_check_sees_integers_being_divided():
    text = 'a = 8 / 27\ndef f(n: int, x: float):\n  for i in range(n): g(i / (n - 1), x / n)'
    assert integer_divisions(text) == {'8 / 27', 'i / (n - 1)'}


@pytest.mark.parametrize('source', SOURCES, ids=lambda file: file.stem)
def test_no_integer_is_divided_by_another_which_c_would_truncate(source):
    assert not integer_divisions(source.read_text())


def test_no_header_offers_an_inline_function_without_its_body_which_clang_refuses():
    headers = {file.name: file.read_text() for file in kernel_files() if file.suffix == '.pxd'}
    inlining = {name for name, text in headers.items() if '\ncdef inline ' in text}
    assert inlining and inlining == {name for name, text in headers.items() if is_inlined(text)}
