"""The routes behind the banking page. docs/voice-banking.md lists them."""

from __future__ import annotations

import logging
from dataclasses import asdict
from typing import Any
from urllib.parse import quote

from starlette.requests import Request
from starlette.responses import FileResponse, Response, StreamingResponse
from starlette.routing import BaseRoute

from vachak.adapters import messages
from vachak.adapters.page import checks
from vachak.adapters.web.threaded import threaded_route
from vachak.daemon.service import Service
from vachak.errors import VachakError
from vachak.voices.banking import transfer
from vachak.voices.banking.building import build_status, start_build
from vachak.voices.banking.checks import check_take, model_speech
from vachak.voices.banking.prompts import prompts
from vachak.voices.banking.store import (
    MAX_TEXT_CHARACTERS,
    Bank,
    bank_names,
    checked_name,
    takes_in_use,
    voice_path,
)
from vachak.voices.coverage import covered_share

log = logging.getLogger("vachak")


def _text(body: bytes, field: str) -> str:
    return checks.text(messages.parse(body).get(field), field, MAX_TEXT_CHARACTERS)


def _bank(request: Request) -> Bank:
    return Bank(request.path_params["name"])


def _state(bank: Bank) -> dict[str, Any]:
    takes = bank.takes()
    used = {take.id: take for take in takes_in_use(takes)}
    return {
        "name": bank.name,
        "lang": bank.lang,
        "takes": [{**asdict(take), "used": take.id in used} for take in takes],
        "coverage": covered_share((take.text for take in used.values()), bank.lang),
        "build": build_status(bank),
        "has_voice": voice_path(bank.name).exists(),
    }


def _create(_: Request, body: bytes) -> dict[str, Any]:
    return _state(Bank.create(_text(body, "name"), _text(body, "lang")))


def _choose(request: Request, body: bytes) -> dict[str, Any]:
    bank = _bank(request)
    bank.choose(request.path_params["take"], checks.choice(messages.parse(body).get("use"), "use", (True, False)))
    return _state(bank)


def _take_audio(request: Request, _: bytes) -> Response:
    return FileResponse(_bank(request).audio_path(request.path_params["take"]), media_type="audio/wav")


def _start_build(request: Request, _: bytes) -> dict[str, Any]:
    start_build(bank := _bank(request))
    return build_status(bank)


def _recordings(request: Request, _: bytes) -> Response:
    bank = _bank(request)
    headers = {"Content-Disposition": f"attachment; filename*=utf-8''{quote(bank.name)}-recordings.zip"}
    return StreamingResponse(transfer.recordings_zip(bank), 200, headers, "application/zip")


def _export(request: Request, _: bytes) -> Response:
    path = voice_path(checked_name(request.path_params["name"]))
    if not path.is_file():
        raise VachakError(f"you have no voice named {path.stem}")
    return FileResponse(path, media_type="application/octet-stream", filename=path.name)


def _begin_import(_: Request, body: bytes) -> dict[str, str]:
    return {"id": transfer.begin_import(_text(body, "name"), checks.whole(messages.parse(body).get("size"), "size"))}


def _add_piece(request: Request, body: bytes) -> dict[str, str]:
    transfer.add_piece(request.path_params["upload"], request.path_params["offset"], body)
    return {}


def _finish_import(request: Request, body: bytes) -> dict[str, str]:
    return {"name": transfer.finish_import(request.path_params["upload"], _text(body, "name"))}


def api_routes(service: Service) -> list[BaseRoute]:
    def add_take(request: Request, body: bytes) -> dict[str, Any]:
        from vachak.voices.recordings import read_audio

        bank = _bank(request)
        text = checks.text(request.query_params.get("text"), "text", MAX_TEXT_CHARACTERS)
        take = bank.add(text, body)
        try:
            model = model_speech(service.engine, take.text, bank.lang)
            bank.judge(take, check_take(read_audio(bank.audio_path(take.id)), model))
        except Exception as error:  # the take is safe, and stays marked as unchecked
            log.warning("a take was saved but not checked (%s)", type(error).__name__)
        return {"take": take.id, **_state(bank)}

    return [
        threaded_route("GET", "/v1/banks", lambda *_: {"banks": bank_names()}),
        threaded_route("POST", "/v1/banks", _create),
        threaded_route("GET", "/v1/banks/{name}", lambda request, _: _state(_bank(request))),
        threaded_route("GET", "/v1/banks/{name}/prompts", lambda request, _: {"prompts": prompts(_bank(request).lang)}),
        threaded_route("POST", "/v1/banks/{name}/takes", add_take),
        threaded_route("GET", "/v1/banks/{name}/takes/{take}", _take_audio),
        threaded_route("POST", "/v1/banks/{name}/takes/{take}", _choose),
        threaded_route("GET", "/v1/banks/{name}/build", lambda request, _: build_status(_bank(request))),
        threaded_route("POST", "/v1/banks/{name}/build", _start_build),
        threaded_route("GET", "/v1/banks/{name}/recordings", _recordings),
        threaded_route("GET", "/v1/voices/{name}/file", _export),
        threaded_route("POST", "/v1/voice-imports", _begin_import),
        threaded_route("POST", "/v1/voice-imports/{upload}/{offset:int}", _add_piece),
        threaded_route("POST", "/v1/voice-imports/{upload}/finish", _finish_import),
    ]
