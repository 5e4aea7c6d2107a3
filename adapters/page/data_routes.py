"""The routes that keep the user's settings, history and boards. Each change is on disk before it is answered."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Route

from vachak.adapters import messages
from vachak.adapters.page import checks
from vachak.adapters.page.board_store import BoardStore, Conflict
from vachak.adapters.page.boards import check_board, revision_of
from vachak.adapters.page.documents import Document
from vachak.adapters.page.history import check_entry, history_in, learn
from vachak.adapters.page.obf_reader import MAX_IMPORT_BYTES, read_boards
from vachak.adapters.page.obf_writer import write_obf, write_obz
from vachak.adapters.page.pictures import media_type
from vachak.adapters.page.settings import check_settings, settings_in
from vachak.adapters.web.threaded import threaded_route
from vachak.options import LANGUAGES
from vachak.storage import data_dir

_PICTURE_HEADERS = {
    # An imported SVG may hold a script, which must not run even if the picture is opened by itself.
    "Content-Security-Policy": "sandbox; default-src 'none'; style-src 'unsafe-inline'; img-src data:",
    "Cache-Control": "private, max-age=86400",
}


def _folder() -> Path:
    return data_dir() / "page"


def _language(request: Request) -> str:
    return checks.choice(request.query_params.get("lang"), "lang", LANGUAGES)


def _answer(document: Document[Any], **fields: object) -> Response:
    return JSONResponse({**fields, "kept_aside": document.kept_aside})


def _boards_answer(store: BoardStore, lang: str, **fields: object) -> Response:
    boards = [{**board, "revision": revision_of(board)} for board in store.boards(lang)]
    return _answer(store.document, boards=boards, **fields)


def _get_settings(request: Request, body: bytes) -> Response:
    document = settings_in(_folder())
    return _answer(document, settings=document.read())


def _change_settings(request: Request, body: bytes) -> Response:
    changes, document = check_settings(messages.parse(body)), settings_in(_folder())
    with document.editing() as settings:
        settings.update(changes)
    return _answer(document, settings=settings)


def _get_history(request: Request, body: bytes) -> Response:
    lang, document = _language(request), history_in(_folder())
    return _answer(document, history=[entry for entry in document.read() if entry["lang"] == lang])


def _add_to_history(request: Request, body: bytes) -> Response:
    said, document = check_entry(messages.parse(body)), history_in(_folder())
    settings = settings_in(_folder())
    if settings.read().get("learn", True):  # a tab that was opened before learning was turned off still sends
        with document.editing() as entries:
            learn(entries, said)
    document.kept_aside += settings.kept_aside
    return _answer(document)


def _clear_history(request: Request, body: bytes) -> Response:
    document = history_in(_folder())
    document.erase()
    return _answer(document)


def _get_boards(request: Request, body: bytes) -> Response:
    return _boards_answer(BoardStore(_folder()), _language(request))


@contextmanager
def _conflict_as_409() -> Iterator[None]:
    try:
        yield
    except Conflict as conflict:
        raise HTTPException(409, str(conflict)) from None


@_conflict_as_409()
def _save_board(request: Request, body: bytes) -> Response:
    given, store = messages.parse(body), BoardStore(_folder())
    board = check_board(given)
    store.save(board, given.get("revision"))
    return _boards_answer(store, board["lang"])


@_conflict_as_409()
def _delete_board(request: Request, body: bytes) -> Response:
    given, lang, store = messages.parse(body), _language(request), BoardStore(_folder())
    store.delete(given.get("id"), given.get("revision"))
    return _boards_answer(store, lang)


def _restore_boards(request: Request, body: bytes) -> Response:
    lang, store = _language(request), BoardStore(_folder())
    store.restore(lang)
    return _boards_answer(store, lang)


def _import_boards(request: Request, body: bytes) -> Response:
    lang, store = _language(request), BoardStore(_folder())
    imported = read_boards(body, lang)
    store.add(imported.boards, imported.pictures)
    return _boards_answer(store, lang, added=[board["id"] for board in imported.boards], left_out=imported.left_out)


def _export_boards(request: Request, body: bytes) -> Response:
    store, wanted = BoardStore(_folder()), request.query_params.get("id")
    boards = store.boards(_language(request))
    if wanted is None:
        return Response(write_obz(boards, store.picture), media_type="application/obz")
    for board in boards:
        if board["id"] == wanted:
            return Response(write_obf(board, store.picture), media_type="application/obf")
    raise HTTPException(404, "there is no such board")


def _get_picture(request: Request, body: bytes) -> Response:
    name = request.path_params["name"]
    if (content := BoardStore(_folder()).picture(name)) is None:
        raise HTTPException(404, "there is no such picture")
    return Response(content, headers=_PICTURE_HEADERS, media_type=media_type(name))


def data_routes() -> list[Route]:
    return [
        threaded_route("GET", "/v1/page/settings", _get_settings),
        threaded_route("POST", "/v1/page/settings", _change_settings),
        threaded_route("GET", "/v1/page/history", _get_history),
        threaded_route("POST", "/v1/page/history", _add_to_history),
        threaded_route("POST", "/v1/page/history/clear", _clear_history),
        threaded_route("GET", "/v1/page/boards", _get_boards),
        threaded_route("POST", "/v1/page/boards", _save_board),
        threaded_route("POST", "/v1/page/boards/delete", _delete_board),
        threaded_route("POST", "/v1/page/boards/restore", _restore_boards),
        threaded_route("POST", "/v1/page/boards/import", _import_boards, MAX_IMPORT_BYTES),
        threaded_route("GET", "/v1/page/boards/export", _export_boards),
        threaded_route("GET", "/v1/page/pictures/{name}", _get_picture),
    ]
