"""The files as the user sees them: an open buffer counts in place of what is on the disk."""

import os
from collections.abc import Hashable
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import url2pathname

from linlam.editor.positions import Text
from logic.support.files import read_source


def path_of(uri: str) -> Path | None:
    parts = urlsplit(uri)
    if parts.scheme != "file":
        return None
    host = f"//{parts.netloc}" if parts.netloc not in ("", "localhost") else ""
    return Path(os.path.realpath(url2pathname(host + parts.path)))


class Buffers:
    def __init__(self, encoding: str = "utf-16") -> None:
        self.encoding = encoding
        self._open: dict[Path | None, Text] = {}

    def put(self, uri: str, text: str) -> Text:
        opened = self._open[path_of(uri)] = Text(text, uri, self.encoding)
        return opened

    def close(self, uri: str) -> None:
        self._open.pop(path_of(uri), None)

    def unsaved(self, path: Path) -> Text | None:
        return self._open.get(path)

    def read(self, path: Path) -> Text:
        return self.unsaved(path) or Text(read_source(path).text, path.as_uri(), self.encoding)

    def stamp(self, path: Path) -> Hashable:
        """Something that changes when the file does."""
        if text := self.unsaved(path):
            return text.text
        try:
            status = path.stat()
        except OSError:
            return None
        return status.st_mtime_ns, status.st_ctime_ns, status.st_size
