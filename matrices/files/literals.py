"""Matrices in brackets, as programs print them and as source code writes them.

Inside brackets there are no titles or labels: every character is read, or is an error.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import reduce
from itertools import pairwise
from operator import add, mul, neg, truediv
from typing import Any

from logic.errors import Error, LimitError, Source, Span
from logic.scalars import Scalar, parameter
from logic.support.blocks import errors_at
from logic.support.names import NAME
from matrices import limits
from matrices.files import arrays
from matrices.files.cells import cell_value, greek, tidy, with_point
from matrices.files.formulas import CONSTANTS, TYPE, UNSIGNED, WOLFRAM, Formulas, is_whole, of_type
from matrices.files.options import ONE_OR_TWO, SPACE_ADVICE, Options, choose, flag, mention
from matrices.matrix.entries import Matrix, MatrixError

_REMARK = re.compile(
    r"(?s:\(\*.*?(?:\*\)|\Z))|#(?!N/A|[A-Z/0]+[!?]).*|^[ \t]*+(?:%|//).*|(?<![0-9])%(?! *[0-9(]).*"
    r"|// *(?:(?:Matrix|Table|Input)Form|N) *$|(?<=[\s,;])//(?! *[A-Z]\w* *(?:$|/|;)) *[^\W\d].*"
    r"|^(?:import|from [\w.]+ import|using) [\w., *]+$|^Out\[[0-9]+\](?://\w+Form)?[:=]|\\\n",
    re.MULTILINE,
)
_ASSIGNMENT = rf"(?:const |let |var )?({NAME})[ \t]*(?::?=|<-)"
_TYPED = rf"(?:(?!Complex\[){TYPE}|Any|Real|Number|(?:Complex|Rational)\{{[\w{{}}]+\}})(?=\[)"
_OPENING = (
    r"\s*(?:[^\n,;=]{1,80}(?:\* *|(?=\{\{))|-)?"
    rf"(?:[\[{{]|{_TYPED}|[\w.]+(?:\(\s*[\[{{]|\[\{{)|(?:[\w.]+\.)?(?:{arrays.NAMES})\((?![A-Za-z]+\))|"
    r"\(\s*\([^()]*,[^()]*\)\s*,)"
)
_CLOSING = re.compile(r"[\]})](?:\.?'|\.T| *[*/].*)?[;,]?\Z")
_SURE = re.compile(r"[\w.]+\(\s*\[|\[\s*\[|\{\s*\{|\[[-0-9.]+[ ,;]+[-0-9.]")
_R_PRINT = re.compile(r"\[,1\]|\[1\] +[^\s\[*/]")
_PRETTY = str.maketrans("⎡⎢⎣⎤⎥⎦", "[[[]]]")
# A whole entry that is one number. NumPy pads a complex one, as in `1. +2.j`.
_PLAIN = re.compile(rf"(-?{UNSIGNED}%?)(?=[,;\]}}]| +-?[0-9.]+(?![0-9.*/^]))")
_POINTED = r"[0-9]+\.[0-9]*(?:e[-+][0-9]+)?"
_PADDED = re.compile(rf"(-?{_POINTED} *[-+]{_POINTED}j|-?{UNSIGNED}%)(?=[\s,;\]}}])")
_GAP = re.compile(r"[\s,;]*")
_NUMPY_WIDTH = 75
_SKIPPED = r"(?:<\w+>|[^,()]|\((?:[^()]|\((?:[^()]|\([^()]*\))*+\))*+\))++"


def read_literal(source: Source, options: Options) -> Matrix | None:
    if not re.search(r"[\[{⎡]|[ce]\(|bind\(|matrix\(|\(\s*\(", source.text):
        return None
    text = _REMARK.sub(lambda remark: re.sub(".", " ", remark[0]), tidy(source.text))
    if not _is_literal(text.translate(_PRETTY).strip()):
        return None
    text = re.sub(r"(?<=matrix\()(['\"])([^'\"\n]*)\1", r"[\2]", text)
    if ";" in text:
        text = re.sub(r"(?<=[^\s])( *)\.\.\. *\n", lambda dots: " " * len(dots[0]), text)
    if options.delimiter is None is options.decimal and (cut := re.search("[0-9],0[0-9]+", text)):
        raise MatrixError(
            "this may be two entries, or one number with a comma in it",
            (Span(Source(text, source.name), *cut.span()), ""),
            notes=[f"choose with {flag('delimiter', 'comma')} or {flag('decimal', 'comma')}"],
        )
    if options.decimal == ",":
        text = re.sub("[0-9][0-9.,]*[0-9]", lambda digits: with_point(digits[0], ","), text)
    text = re.sub(r"\\\[(\w+)\]", _named_character, text.translate(_PRETTY))
    return _Literals(Source(text, source.name), options, "⎡" in source.text).matrix()


def _is_literal(text: str) -> bool:
    if re.match(_ASSIGNMENT, text):
        return bool(re.search(rf"(?m)(?:^|;) *{_ASSIGNMENT}{_OPENING}", text))
    top = text.partition("\n")[0]
    unclosed = sum(map(top.count, "([{")) > sum(map(top.count, ")]}"))
    ends = unclosed or _SURE.match(text) or _CLOSING.search(text[-200:])
    return bool(re.match(_OPENING, text) and ends and not _R_PRINT.match(text))


def _named_character(found: re.Match[str]) -> str:
    """Mathematica's `\\[Theta]`."""
    return greek(found[1]) or {"ImaginaryI": "ⅈ", "ExponentialE": "ℯ"}.get(found[1], found[0])


class _Literals(Formulas):
    def __init__(self, source: Source, options: Options, pretty: bool) -> None:
        text = source.text
        self.wolfram = bool(re.search(r"(?<!\w)\{", text)) and not re.search(
            r"[0-9.]\s+-?[0-9.]|\}\s*\{|;[^=;}]*\}", text
        )
        constants = {**WOLFRAM, "e": WOLFRAM["E"]}
        if self.wolfram or re.search(r"Matrix\(", text):
            constants = WOLFRAM
        elif options.symbolic:
            constants = CONSTANTS
        super().__init__(source, constants, floats=options.floats)
        self.options, self.pretty, self.spaced = options, pretty, True
        self.variables: dict[str, Any] = {}
        self.known: dict[str, Scalar] = {}
        # Text that is no number stands as a parameter, in case a flag drops its row or column.
        self.strings: dict[str, Error] = {}
        self.lists, self.room = 0, limits.RANGE_ENTRIES + len(text)
        self.calls: list[str] = []
        self.may_pad = not re.search(r";\s*[^\s\]]", text)

    def matrix(self) -> Matrix:
        while self.take(r"[\s;]*") and self.at < len(self.text):
            named = self.take(_ASSIGNMENT)
            if "" in self.variables or (self.variables and not named):
                raise self.unexpected("the end of the matrix")
            self.variables[named[1] if named else ""] = self._statement()
            self.take(r"[^\S\n]*,?")
            if not self.sees(r"[^\S\n]*(?:[;\n]|\Z)"):
                self.expect(r"\Z", "the end of the matrix")
        found = {name: value for name, value in self.variables.items() if isinstance(value, list)}
        key = None if "" in found else self.options.key
        value = found[choose(found, key, self.source.name, "variable")]
        whole = Span(self.source, len(self.text) - len(self.text.lstrip()), len(self.text))
        with errors_at(whole):
            rows = self.options.trimmed(arrays.rows_of(value))
        for place, name in arrays.named_entries(rows if self.strings else []):
            if fault := self.strings.get(name):
                fault.message = f"{place}: {fault.message}"
                raise fault
        if not self.options.symbolic:
            arrays.refuse_parameters(rows, self.parameters)
        return Matrix.of_rows(rows)

    def _statement(self) -> Any:
        """A value, or rows that each have their own brackets."""
        start, rows = self.skip(), [self.sum()]
        while isinstance(rows[0], list) and self.take(r"[\s,;]*(?=[\[{])"):
            rows.append(self.sum())
        if len(rows) > 1 and (self.pretty or [] in rows):
            # SymPy's pretty printer leaves an empty row between two rows.
            if any(rows[1::2]):
                raise self.fault("an entry takes several lines", start, "save str(M) instead")
            rows = rows[::2]
        return rows if len(rows) > 1 else rows[0]

    def compute(self, start: int, function: Callable[..., Any], *arguments: Any) -> Any:
        lists = [k for k, argument in enumerate(arguments) if isinstance(argument, list)]
        if not lists:
            return super().compute(start, function, *arguments)
        scaled = function in (mul, neg) or (function is truediv and lists == [0])
        if len(lists) > 1 or not scaled:
            raise self.fault("a matrix may only be multiplied or divided by a number here", start)
        [k] = lists
        if (
            isinstance(arguments[k], arrays.Listed)
            and function is mul
            and is_whole(arguments[1 - k])
        ):
            raise self.fault("this may scale the list, or repeat it as Python does", start)
        before, after = arguments[:k], arguments[k + 1 :]
        return super().compute(
            start, arrays.mapped, lambda x: function(*before, x, *after), arguments[k]
        )

    def infix(self, pattern: str) -> str | None:
        operator = super().infix(pattern)
        if operator == "//" and any(re.search("array|tensor|Matrix", c) for c in self.calls):
            raise self.fault("`//` is a fraction in Julia, but rounds down in Python", self.at - 2)
        return operator

    def juxtaposed(self, previous: str) -> str:
        gap = r"[^\S\n]*" if self.spaced else r"\s*"
        return "*" if self.wolfram and self.sees(rf"{gap}(?:[^\W\d]|[({{√])") else ""

    def name(self, name: str, start: int) -> Any:
        if name not in self.variables:
            return super().name(name, start)
        if self.lists and isinstance(self.variables[name], list):
            raise self.fault("a matrix made of blocks is not read", start)
        if isinstance(self.variables[name], list):
            self._unwritten(sum(len(x) if isinstance(x, list) else 1 for x in self.variables[name]))
        return self.variables[name]

    def _unwritten(self, entries: int) -> None:
        """Count entries that a range or a name stands for, since a short text can name many."""
        self.room -= entries
        if self.room < 0:
            limit = f"the limit of {limits.RANGE_ENTRIES:,} entries"
            raise LimitError(f"ranges and names stand for more than {limit}")

    def atom(self) -> Any:
        start = self.skip()
        if typed := self.take(_TYPED):
            self.take(r"\[")
            value = super().compute(start, arrays.mapped, of_type(typed[0]), self._list("]", start))
        elif opener := self.take(r"[\[{]"):
            value = self._list("]" if opener[0] == "[" else "}", start)
        elif self.take(r"\("):
            with self.inside(spaced=False):
                items, keywords = self._arguments(")")
            if keywords or not items:
                raise self.fault("expected a number or a row in these brackets", start)
            is_tuple = len(items) > 1 or self.text[start : self.at - 1].rstrip().endswith(",")
            value = arrays.Tupled(items) if is_tuple else items[0]
        elif quoted := self.take(r"\"([^\"\n]*)\"|'([^'\n]*)'"):
            return self._string(quoted[1] or quoted[2] or "", start)
        else:
            value = super().atom()
        while isinstance(value, list) and (suffix := self.take(r"\.?'|\.T\b|\.(\w+)\(")):
            more = self._arguments(")")[0] if suffix[1] else []
            value = super().compute(start, arrays.method, suffix[1] or suffix[0], value, more)
        return value

    def _string(self, text: str, start: int) -> Scalar:
        try:
            return cell_value(text.strip(), ".", self.options)
        except Error as error:
            error.labels = []
            error.notes.append(f"{flag('header')} and {flag('labels')} drop a first row and column")
            self.strings[name := f"?{len(self.strings)}"] = error
            error.at(Span(self.source, start, self.at))
            return parameter(name)

    def call(self, name: str, closer: str, start: int) -> Any:
        self.calls.append(name)
        with self.inside(spaced=False):
            arguments, keywords = self._arguments(closer)
        self.calls.pop()
        if name in ("Add", "Mul") and arguments:
            operator = add if name == "Add" else mul
            return self.compute(start, lambda *parts: reduce(operator, parts), *arguments)
        commutes = keywords.get("commutative") != "False"
        if name in ("S", "Symbol", "Float", "sym") and len(arguments) == 1 and commutes:
            return arguments[0]
        if name == "c" or any(isinstance(argument, list) for argument in arguments):
            return super().compute(start, arrays.built, name, arguments, keywords)
        if keywords:
            raise self.fault(f"this call of {name[:40]} is not understood", start)
        return self.applied(name, arguments, start)

    def _arguments(self, closer: str) -> tuple[list[Any], dict[str, Any]]:
        arguments: list[Any] = []
        keywords: dict[str, Any] = {}
        value: Any
        while not self.take(rf"\s*\{closer}"):
            self.skip()
            named = self.take(r"([\w.]+) *=")
            if arguments and not named and (dtype := self.take(rf"(?:\w+\.)?{TYPE}(?= *\))")):
                keywords["dtype"] = dtype[0]
                continue
            if named and named[1] not in arrays.SIZES:
                value = self.expect(_SKIPPED, "a value")[0].strip()
            elif ends := self.take(r" *([0-9]{1,6}):([0-9]{1,6})(?= *[,)])"):
                self._unwritten(abs(int(ends[1]) - int(ends[2])))
                value = arrays.counting(int(ends[1]), int(ends[2]))
            else:
                value = self.sum()
            if named:
                keywords[named[1]] = value
            else:
                arguments.append(value)
            self.expect(rf",|(?=\{closer})", f"`,` or `{closer}`")
        return arguments, keywords

    def _list(self, closer: str, start: int) -> list[Any]:
        items: list[Any] = []
        gaps: list[str] = []
        self.lists += 1
        self.skip()
        with self.inside(spaced=not self.wolfram):
            while not self.text.startswith(closer, self.at):
                items.append(self._entry())
                gap = _GAP.match(self.text, self.at)[0]  # type: ignore[index]
                self.at += len(gap)
                closed = self.text.startswith(closer, self.at)
                if gap.count(",") > 1 or (gap.count(";") > 1 and not closed):
                    raise self.fault("an entry is missing here", self.at - len(gap))
                if not (gap or closed or isinstance(items[-1], list)):
                    raise self.unexpected(f"`,` or `{closer}`")
                gaps.append(gap)
        self.at, self.lists = self.at + 1, self.lists - 1
        return self._arranged(items, gaps[:-1], start)

    def _entry(self) -> Any:
        text, at = self.text, self.at
        found = (self.may_pad and _PADDED.match(text, at)) or _PLAIN.match(text, at)
        if not found or (self.wolfram and text[found.end()] == " "):
            if self.options.delimiter != " " and self.sees(rf"(?<=[0-9.] )\+{UNSIGNED}[ij]\b"):
                raise self.fault(ONE_OR_TWO, at - 1, SPACE_ADVICE)
            return self.sum()
        self.at = found.end()
        if found[1] not in self.known:
            plain = found[1].replace(" ", "")
            self.known[found[1]] = self.compute(at, cell_value, plain, ".", self.options)
        return self.known[found[1]]

    def _arranged(self, items: list[Any], gaps: list[str], start: int) -> list[Any]:
        """One list, or rows, as the gaps between the items say."""
        nested = any(isinstance(item, list) for item in items)
        if self.lists and (self.options.delimiter == ";" or self.options.decimal == ","):
            gaps = [gap.replace(";", ",") for gap in gaps]
        wraps = nested or self.lists or self.wolfram or self._is_one_row(gaps, start)
        kinds = {gap: _kind(gap, bool(wraps)) for gap in set(gaps)}
        used = set(kinds.values())
        if not nested and {",", " "} <= used:
            raise self.fault(
                "both commas and spaces separate these entries",
                start,
                f"if the commas are decimal commas, use {flag('decimal', 'comma')}",
            )
        if nested:
            # MATLAB and Julia put these side by side, where Python would have rows.
            beside = any(not gap.strip(" ") for gap in kinds) and "," in self.text[start : self.at]
            if beside or {",", ";"} <= used:
                raise self.fault("a matrix made of blocks is not read", start)
        elif ";" in used:
            return _cut(items, [kinds[gap] == ";" for gap in gaps])
        is_python = self.text[start] == "[" and used <= {","}
        return arrays.Listed(items) if is_python else items

    def _is_one_row(self, gaps: list[str], start: int) -> bool:
        """Whether line breaks only wrap a long list, as in Python, or end rows, as in MATLAB."""
        text, breaks = self.text[start : self.at], ["\n" in gap for gap in gaps]
        if not any(breaks) or ";" in text or self.options.delimiter == " ":
            return False
        counts = list(map(len, _cut([*gaps, ""], breaks)))
        lines, commas = text.split("\n"), all("," in gap for gap in gaps)
        # NumPy pads every entry to one width, which the last line shows.
        width, rest = divmod(len(lines[-1]) + commas - 1, counts[-1])
        padded = not rest and len(set(counts[:-1])) == 1 and counts[-1] <= counts[0]
        padded &= all(0 <= width * counts[0] - len(line.rstrip()) < width for line in lines[:-1])
        full = padded and (_NUMPY_WIDTH - 1) // max(width, 1) == counts[0]
        pythonic = commas or (padded and bool(re.search(r"\.[\sej\]]|j", text)))
        may_be_rows = len(set(counts)) == 1 and counts[0] > 1 and not (commas and self.calls)
        rows = f"if each line is a row, use {flag('delimiter', 'space')}"
        if may_be_rows and full and not pythonic:
            mention(f"{self.source.name} is read as one row that NumPy wrapped; {rows}")
        elif may_be_rows and pythonic and not full and self.options.delimiter is None:
            raise self.fault(
                "these lines may be the rows of a matrix, or one long list",
                start,
                rows,
                f"if they are one list, use {flag('delimiter', 'comma')}",
            )
        return full or pythonic


def _kind(gap: str, wraps: bool) -> str:
    if ";" in gap or ("\n" in gap and not wraps):
        return ";"
    return "," if "," in gap else " "


def _cut(items: list[Any], breaks: list[bool]) -> list[list[Any]]:
    ends = [0, *(k for k, broken in enumerate(breaks, 1) if broken), len(items)]
    return [items[a:b] for a, b in pairwise(ends)]
