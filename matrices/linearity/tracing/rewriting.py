"""A copy of a Python function in which a hook sees each call before it is made.

`f(x)` becomes `hooks.callee(f)(x)`, `a @ b` and `a * b` become calls too, and so does `np.r_`.
The copy keeps the function's globals, closure and positions, and nothing else is changed. It is
compiled from the source, and is used only if that source still compiles to the code that runs.
"""

import __future__

import ast
import copy
import dis
import linecache
from collections.abc import Iterator
from functools import lru_cache
from types import CodeType, FunctionType
from typing import Any

_PLACEHOLDER = "<the hooks of the tracer>"
_OPERATORS = {ast.MatMult: "matmul", ast.Mult: "mul"}
# What differs when a statement is compiled away from the rest of its file.
_INCIDENTAL = {"PUSH_NULL", "NOP", "EXTENDED_ARG", "NOT_TAKEN"}


def rewritten(function: FunctionType, hooks: Any) -> FunctionType | None:
    """None if its source is not to be had."""
    code = function.__code__
    if any(constant is hooks for constant in code.co_consts):
        return function
    if (new := _rewritten_code(code, code.co_filename, hooks)) is None:
        return None
    return with_code(function, new, function.__globals__)


def with_code(function: FunctionType, code: CodeType, scope: dict[str, Any]) -> FunctionType:
    twin = FunctionType(code, scope, function.__name__, function.__defaults__, function.__closure__)
    twin.__kwdefaults__ = function.__kwdefaults__
    return twin


@lru_cache(maxsize=2048)
def _rewritten_code(code: CodeType, file: str, hooks: Any) -> CodeType | None:
    try:
        statements = _parsed("".join(linecache.getlines(file))).body
        around = copy.deepcopy(_around(statements, code.co_firstlineno))
        module = ast.Module(around, [])
        flags = code.co_flags & __future__.annotations.compiler_flag
        plain = compile(module, file, "exec", flags, dont_inherit=True)
        asserted = {
            line
            for node in ast.walk(module)
            if isinstance(node, ast.Assert)
            for line in range(node.lineno, (node.end_lineno or node.lineno) + 1)
        }
        module = ast.fix_missing_locations(_Hooking().visit(module))
        hooked = compile(module, file, "exec", flags, dont_inherit=True)
    except (SyntaxError, ValueError, RecursionError):
        return None
    befores, afters = (list(_namesakes(root, code)) for root in (plain, hooked))
    if len(befores) != len(afters):
        return None
    pairs = sorted(zip(befores, afters, strict=True), key=lambda pair: pair[0] != code)
    for before, after in pairs:
        if before == code or _outline(before, asserted) == _outline(code, asserted):
            return _filled(after, hooks) if after.co_freevars == code.co_freevars else None
    return None


@lru_cache(maxsize=32)
def _parsed(text: str) -> ast.Module:
    return ast.parse(text)


def _around(statements: list[ast.stmt], line: int) -> list[ast.stmt]:
    """The statements that have this line; of a class, only those members."""
    found = []
    for statement in statements:
        first = min(node.lineno for node in [statement, *getattr(statement, "decorator_list", [])])
        if first <= line <= (statement.end_lineno or line):
            if isinstance(statement, ast.ClassDef) and (members := _around(statement.body, line)):
                statement = copy.copy(statement)
                statement.body = members
            found.append(statement)
    return found


def _namesakes(root: CodeType, code: CodeType) -> Iterator[CodeType]:
    for constant in root.co_consts:
        if type(constant) is CodeType:
            if (constant.co_name, constant.co_firstlineno) == (code.co_name, code.co_firstlineno):
                yield constant
            yield from _namesakes(constant, code)


def _outline(code: CodeType, asserted: set[int]) -> list[Any]:
    """What the code does, but for its assertions, which pytest rewrites."""
    steps: list[Any] = []
    positions, jumps = {}, []
    for step in dis.get_instructions(code):
        positions[step.offset] = len(steps)
        if step.opname in _INCIDENTAL or (step.positions and step.positions.lineno in asserted):
            continue
        argument = step.argval
        if step.opcode in dis.hasjrel:
            jumps.append(argument)
            argument = None
        elif type(argument) is CodeType:
            argument = _outline(argument, asserted)
        elif step.opcode in dis.hasconst and type(argument) is not frozenset:
            argument = repr(argument)
        steps.append((step.opname.replace("LOAD_METHOD", "LOAD_ATTR"), argument))
    arguments = code.co_varnames[: code.co_argcount + code.co_kwonlyargcount]
    return [arguments, steps, [positions.get(target) for target in jumps]]


def _filled(code: CodeType, hooks: Any) -> CodeType:
    def filled(constant: Any) -> Any:
        if type(constant) is CodeType:
            return _filled(constant, hooks)
        return hooks if type(constant) is str and constant == _PLACEHOLDER else constant

    return code.replace(co_consts=tuple(map(filled, code.co_consts)))


def _hook(name: str, place: ast.expr, *arguments: ast.expr) -> ast.expr:
    function = ast.Attribute(ast.Constant(_PLACEHOLDER), name, ast.Load())
    function.lineno = function.end_lineno = place.lineno
    function.col_offset = function.end_col_offset = place.col_offset
    return ast.copy_location(ast.Call(function, list(arguments), []), place)


class _Hooking(ast.NodeTransformer):
    def visit_Call(self, node: ast.Call) -> ast.expr:
        self.generic_visit(node)
        called = node.func
        if isinstance(called, ast.Attribute) and called.end_lineno != node.lineno:
            # In a chain of methods, each call is on the line of its name, as Python has it.
            node.lineno = called.end_lineno or node.lineno
            node.col_offset = max(0, (called.end_col_offset or 0) - len(called.attr))
        node.func = _hook("callee", called, called)
        return node

    def visit_BinOp(self, node: ast.BinOp) -> ast.expr:
        self.generic_visit(node)
        name = _OPERATORS.get(type(node.op))
        if name is None or ast.Constant in (type(node.left), type(node.right)):
            return node
        return _hook("binary", node, ast.Constant(name), node.left, node.right)

    def visit_NamedExpr(self, node: ast.NamedExpr) -> ast.expr:
        self.generic_visit(node)
        node.value = ast.BoolOp(ast.Or(), [_hook("naming", node), node.value])
        return node

    def visit_Subscript(self, node: ast.Subscript) -> ast.expr:
        self.generic_visit(node)
        if getattr(node.value, "attr", getattr(node.value, "id", "")) in ("r_", "c_"):
            node.value = _hook("joiner", node.value, node.value)
        return node
