import pytest

import matrices


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    """The rows of the matrix in a file with this text."""
    path = tmp_path_factory.mktemp("tables") / "table.csv"

    def rows(text, encoding="utf-8", **options):
        path.write_bytes(text if isinstance(text, bytes) else text.encode(encoding))
        return matrices.load(path, **options).tolist()

    return rows
