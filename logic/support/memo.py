"""What a module has worked out about a term, kept by that module and not on the term."""

from typing import Any, Generic, TypeVar
from weakref import KeyedRef

Answer = TypeVar("Answer")


class Memo(Generic[Answer]):
    """Answers by the identity of their subject, for as long as it lives.

    An answer must not refer to its subject, or neither is ever freed.
    """

    def __init__(self) -> None:
        answers: dict[int, tuple[Answer, KeyedRef[int, Any]]] = {}
        self._answers = answers
        self._forget = lambda reference: answers.pop(reference.key, None)

    def get(self, subject: object) -> Answer | None:
        found = self._answers.get(id(subject))
        return None if found is None else found[0]

    def put(self, subject: object, answer: Answer) -> Answer:
        self._answers[id(subject)] = answer, KeyedRef(subject, self._forget, id(subject))
        return answer
