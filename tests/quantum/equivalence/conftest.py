import pytest

from linlam.statements.session import Session
from logic.errors import Source


@pytest.fixture
def proof():
    """Reads a term that may use the library of gates."""

    def read(text):
        session = Session()
        for report in session.run(Source(f"import gates\ndef it = {text}")):
            if report.error:
                raise report.error
        return session.dialect.terms["it"]

    return read
