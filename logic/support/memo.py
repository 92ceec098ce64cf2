"""What a module has worked out about a term, kept by that module and not on the term."""

from typing import Any, Generic, TypeVar
from weakref import ref

from logic.support.compiling import mypyc_attr

Answer = TypeVar("Answer")


@mypyc_attr(native_class=False)
class _Entry(ref[Any]):
    __slots__ = ("answer", "key")
    answer: Any
    key: int


class Memo(Generic[Answer]):
    """Answers by the identity of their subject, for as long as it lives.

    An answer must not refer to its subject, or neither is ever freed.
    """

    def __init__(self) -> None:
        entries: dict[int, _Entry] = {}
        self._entries = entries
        self._forget = lambda entry: entries.pop(entry.key, None)

    def get(self, subject: object) -> Answer | None:
        found = self._entries.get(id(subject))
        return None if found is None else found.answer

    def put(self, subject: object, answer: Answer) -> Answer:
        entry = self._entries[id(subject)] = _Entry(subject, self._forget)
        entry.key, entry.answer = id(subject), answer
        return answer
