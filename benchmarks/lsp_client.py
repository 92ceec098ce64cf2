"""A plain client of `linlam lsp`, for its benchmark and its tests. It shares no code with it."""

import json
import os
import queue
import subprocess
import sys
import threading
from itertools import count
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PATIENCE = 600


class Client:
    def __init__(self, capabilities=None):
        self.process = subprocess.Popen(
            [sys.executable, "-m", "linlam", "lsp"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**os.environ, "PYTHONPATH": str(ROOT)},
        )
        self.versions, self.published = {}, {}
        self._ids, self._inbox = count(), queue.SimpleQueue()
        threading.Thread(target=self._listen, daemon=True).start()
        if capabilities is None:
            capabilities = {"textDocument": {"inlayHint": {}}}
        answer = self.request("initialize", processId=None, capabilities=capabilities)
        self.capabilities = answer["capabilities"]
        self.notify("initialized")

    def __enter__(self):
        return self

    def __exit__(self, *_):
        try:
            self.request("shutdown")
            self._send({"method": "exit"})
            self.process.stdin.close()
            self.process.wait(PATIENCE)
        finally:
            self.process.kill()

    def _listen(self):
        with self.process.stdout as stream:
            while line := stream.readline():
                length = int(line.partition(b":")[2])
                while stream.readline().strip():
                    pass
                self._inbox.put(json.loads(stream.read(length)))

    def _send(self, message):
        body = json.dumps({"jsonrpc": "2.0", **message}).encode()
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%b" % (len(body), body))
        self.process.stdin.flush()

    def _receive(self):
        message = self._inbox.get(timeout=PATIENCE)
        if message.get("method") == "textDocument/publishDiagnostics":
            self.published[message["params"]["uri"]] = message["params"]
        return message

    def notify(self, method, **params):
        self._send({"method": method, "params": params})

    def request(self, method, **params):
        number = next(self._ids)
        self._send({"id": number, "method": method, **({"params": params} if params else {})})
        while "method" in (message := self._receive()) or message["id"] != number:
            pass
        assert "error" not in message, message
        return message["result"]

    def ask(self, feature, uri, line=None, character=None, **params):
        if line is not None:
            params["position"] = {"line": line, "character": character}
        return self.request(f"textDocument/{feature}", textDocument={"uri": uri}, **params)

    def write(self, uri, text):
        """Open the document with this text, or change it to this."""
        version = self.versions[uri] = self.versions.get(uri, 0) + 1
        about = {"uri": uri, "version": version}
        if version == 1:
            opened = {**about, "languageId": "linlam", "text": text}
            self.notify("textDocument/didOpen", textDocument=opened)
        else:
            changes = [{"text": text}]
            self.notify("textDocument/didChange", textDocument=about, contentChanges=changes)

    def diagnostics(self, uri, until=lambda found: True):
        """The first that are about the latest version, and satisfy `until`."""
        while True:
            latest = self.published.get(uri, {})
            if latest.get("version") == self.versions[uri] and until(latest["diagnostics"]):
                return latest["diagnostics"]
            self._receive()
