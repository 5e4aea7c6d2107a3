"""Routes whose handlers wait for the disk, which must not hold up speech."""

from __future__ import annotations

import asyncio
from collections.abc import Callable, Mapping
from typing import Any

from starlette.requests import Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Route

from vachak.adapters.web.access import MAX_BODY_BYTES, takes_large_body

# The user's own words and voice: no cache keeps them, and no other site's page may embed them.
PRIVATE = {"Cache-Control": "no-store", "Cross-Origin-Resource-Policy": "same-origin"}

Handler = Callable[[Request, bytes], Response | Mapping[str, Any]]


def threaded_route(method: str, path: str, handler: Handler, max_bytes: int = MAX_BODY_BYTES) -> Route:
    """`handler` gets the request and its body, in a thread. It returns a response, or fields to send as JSON."""

    @takes_large_body(max_bytes)
    async def endpoint(request: Request) -> Response:
        answer = await asyncio.to_thread(handler, request, await request.body())
        response = answer if isinstance(answer, Response) else JSONResponse(answer)
        for name, value in PRIVATE.items():
            response.headers.setdefault(name, value)
        return response

    return Route(path, endpoint, methods=[method])
