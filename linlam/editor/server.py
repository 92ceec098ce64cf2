"""The protocol's requests, on pygls. Whatever may take long is left to the workers."""

from __future__ import annotations

import asyncio
import re
from contextlib import suppress
from typing import Any

from lsprotocol import types as lsp
from pygls.lsp.server import LanguageServer

from linlam import __version__
from linlam.editor import colours, completion, navigation
from linlam.editor.findings import HINT, diagnostic, shortened
from linlam.editor.pieces import pieces_of
from linlam.editor.positions import Json
from linlam.editor.publishing import Open, Publisher

# In seconds: how long a request waits for a worker, if it has something to give without one.
_NAMES, _RESULTS = 1.0, 2.0
_HINT_WIDTH = 120


class Server(LanguageServer):
    publisher: Publisher

    def __init__(self) -> None:
        # Whole texts, because pygls applies a partial change with Python's idea of a line.
        super().__init__("linlam", __version__, lsp.TextDocumentSyncKind.Full)
        self.shut_down = False

    def can(self, capability: str) -> Any:
        found: Any = self.client_capabilities
        for name in capability.split("."):
            found = getattr(found, name, None)
        return found

    def typed(self, value: Any, kind: Any) -> Any:
        return None if value is None else self.protocol._converter.structure(value, kind)

    def document(self, params: Any) -> Open | None:
        return self.publisher.documents.get(params.text_document.uri)

    async def ask(self, question: str, params: Any, position: lsp.Position) -> Any:
        return await self.publisher.checker.ask(question, params.text_document.uri, _json(position))

    def publish(self, document: Open, diagnostics: list[Json]) -> None:
        if self.can("text_document.inlay_hint") is None:
            results = [diagnostic(r["range"], _brief(r), HINT) for r in document.results]
            diagnostics = [*diagnostics, *results]
        elif document.results and self.can("workspace.inlay_hint.refresh_support"):
            self.workspace_inlay_hint_refresh(None)
        params = {
            "uri": document.text.name,
            "version": document.version,
            "diagnostics": diagnostics,
        }
        self.text_document_publish_diagnostics(self.typed(params, lsp.PublishDiagnosticsParams))


def _json(position: lsp.Position) -> Json:
    return {"line": position.line, "character": position.character}


def _brief(result: Json) -> str:
    """On one line, and without the bars of a chart."""
    lines = (" ".join(re.sub("[█-▏]|#+$", "", line).split()) for line in result["text"].split("\n"))
    return shortened("= " + "; ".join(filter(None, lines)), _HINT_WIDTH)


server = Server()


@server.feature(lsp.INITIALIZE)
def _initialize(params: lsp.InitializeParams) -> None:
    encoding = server.workspace.position_encoding or "utf-16"
    server.publisher = Publisher(getattr(encoding, "value", encoding), server.publish)
    server.publisher.look_again({})


@server.feature(lsp.INITIALIZED)
def _initialized(params: lsp.InitializedParams) -> None:
    if server.can("workspace.did_change_watched_files.dynamic_registration"):
        options = {"watchers": [{"globPattern": "**/*.lin"}]}
        watch = lsp.Registration("imports", lsp.WORKSPACE_DID_CHANGE_WATCHED_FILES, options)
        server.client_register_capability(lsp.RegistrationParams([watch]))


@server.feature(lsp.SHUTDOWN)
def _shutdown(params: None) -> None:
    server.shut_down = True
    server.publisher.stop()


@server.feature(lsp.TEXT_DOCUMENT_DID_OPEN)
@server.feature(lsp.TEXT_DOCUMENT_DID_CHANGE)
def _changed(params: Any) -> None:
    uri, version = params.text_document.uri, params.text_document.version
    server.publisher.change(uri, server.workspace.get_text_document(uri).source, version)


@server.feature(lsp.TEXT_DOCUMENT_DID_CLOSE)
def _closed(params: lsp.DidCloseTextDocumentParams) -> None:
    server.publisher.close(params.text_document.uri)


@server.feature(lsp.WORKSPACE_DID_CHANGE_WATCHED_FILES)
def _files_changed(params: lsp.DidChangeWatchedFilesParams) -> None:
    server.publisher.look_again({})


@server.feature(lsp.TEXT_DOCUMENT_HOVER)
async def _hover(params: lsp.HoverParams) -> Any:
    if not (document := server.document(params)):
        return None
    found = await server.ask("hover", params, params.position)
    offset = document.text.offset(_json(params.position))
    for result in document.results:
        if 0 <= offset - document.text.offset(result["range"]["start"]) < len("eval"):
            found = result
    if not found:
        return None
    contents = {"kind": "plaintext", "value": found["text"]}
    if "markdown" in (server.can("text_document.hover.content_format") or ()):
        contents = {"kind": "markdown", "value": f"```linlam\n{found['text']}\n```"}
    return server.typed({"contents": contents, "range": found["range"]}, lsp.Hover)


@server.feature(lsp.TEXT_DOCUMENT_CODE_ACTION, lsp.CodeActionOptions([lsp.CodeActionKind.QuickFix]))
async def _actions(params: lsp.CodeActionParams) -> Any:
    found = await server.ask("actions", params, params.range.start)
    return server.typed(found or [], list[lsp.CodeAction])


@server.feature(lsp.TEXT_DOCUMENT_DEFINITION)
async def _definition(params: lsp.DefinitionParams) -> Any:
    return server.typed(await server.ask("definition", params, params.position), lsp.Location)


@server.feature(lsp.TEXT_DOCUMENT_COMPLETION, lsp.CompletionOptions(trigger_characters=["\\"]))
async def _completion(params: lsp.CompletionParams) -> Any:
    if not (document := server.document(params)):
        return None
    offset = document.text.offset(_json(params.position))
    incomplete = True
    if (items := completion.fixed_choices(document.text, offset)) is None:
        items = completion.keywords()
        with suppress(TimeoutError):
            items += (
                await asyncio.wait_for(server.ask("names", params, params.position), _NAMES) or ()
            )
            incomplete = False
    return server.typed({"isIncomplete": incomplete, "items": items}, lsp.CompletionList)


@server.feature(lsp.TEXT_DOCUMENT_DOCUMENT_SYMBOL)
async def _outline(params: lsp.DocumentSymbolParams) -> Any:
    if not (document := server.document(params)):
        return None
    document.pieces = pieces_of(document.text, document.pieces)
    symbols = await asyncio.to_thread(navigation.outline, document.text, document.pieces)
    return server.typed(symbols, list[lsp.DocumentSymbol])


@server.feature(
    lsp.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL, lsp.SemanticTokensLegend(colours.LEGEND, [])
)
async def _colours(params: lsp.SemanticTokensParams) -> lsp.SemanticTokens | None:
    if not (document := server.document(params)):
        return None
    return lsp.SemanticTokens(await asyncio.to_thread(colours.semantic_tokens, document.text))


@server.feature(lsp.TEXT_DOCUMENT_INLAY_HINT)
async def _results(params: lsp.InlayHintParams) -> Any:
    if not (document := server.document(params)):
        return None
    hints = [
        {
            "position": r["range"]["end"],
            "label": _brief(r),
            "tooltip": r["text"],
            "paddingLeft": True,
        }
        for r in await document.results_within(_RESULTS)
        if params.range.start.line <= r["range"]["end"]["line"] <= params.range.end.line
    ]
    return server.typed(hints, list[lsp.InlayHint])
