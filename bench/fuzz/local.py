"""The local socket's frames, and the messages in them, answered by the daemon's own conversation.

The first byte says how the stream is cut. If it is odd, the rest is lines, which are given the right headers.
"""

import asyncio
import json
from types import SimpleNamespace

from vachak.adapters.conversation import Conversation
from vachak.adapters.local.client import HEADER, JSON
from vachak.adapters.local.framing import FrameReader, frame
from vachak.daemon.config import Config
from vachak.daemon.service import Service
from vachak.errors import VachakError

from . import in_pieces

MODULES = ["adapters.local.framing", "adapters.messages", "adapters.conversation", "options"]
ANSWER_SECONDS = 0.01  # a request that takes longer is stopped
_TALKS = [
    [{"type": "speak", "id": "1", "text": "a", "speed": 2.5, "format": "wav", "lang": "hi-IN"}, {"type": "status"}],
    [{"type": "speak", "id": 2, "text": "<sad>", "more": True}, {"type": "text", "id": 2, "text": "b. c"}],
    [{"type": "speak", "text": "\ud800", "priority": "low", "output": "speaker"}, {"type": "stop", "all": True}],
    [{"type": "pause"}, {"type": "resume"}, {"type": "end", "id": None}, {"type": "voices", "id": [1]}],
]
SEEDS = [
    *(b"\1" + "\n".join(map(json.dumps, talk)).encode() for talk in _TALKS),
    b"\2" + b"".join(map(frame, _TALKS[0])) + HEADER.pack(JSON, 2**32 - 1) + b"{}",
]
TOKENS = [
    *(b"NaN", b"1e999", b"null", b"true", b"[]", b"{}", b"-0", b"\\u0000", b"\\udc00", b"\xff\xfe", b'"interrupt"'),
    *(f'"{name}": 1, '.encode() for name in ("paced", "voice", "style", "pitch", "sample_rate", "read_as", "self")),
]


def _payloads(pieces):
    reader = FrameReader()
    try:
        return [payload for piece in pieces for payload in reader.feed(piece)]
    except VachakError:
        return []


async def _converse(payloads, engine):
    sent, service = [], Service(engine, Config())
    service.speaker.open_output = lambda _: SimpleNamespace(write=len, drop=list, close=lambda finish=False: None)
    channel = SimpleNamespace(send=sent.append, offer=sent.append, send_all=sent.extend, drain=lambda: asyncio.sleep(0))
    conversation = Conversation(service, channel)  # not as a local client, whose mutated voice would be a path
    for payload in payloads:
        conversation.receive(payload)
    if any(b"speak" in payload for payload in payloads):
        await asyncio.sleep(ANSWER_SECONDS)
    conversation.close()
    await service.drain()
    await service.close()
    return sent


def check(data, voice):
    size, stream = data[:1].ljust(1)[0], data[1:]
    if size % 2:
        stream = b"".join(HEADER.pack(JSON, len(line)) + line for line in stream.split(b"\n"))
    payloads = _payloads([stream])
    assert payloads == _payloads(in_pieces(stream, size + 1))
    if payloads := [payload for payload in payloads if payload is not None]:
        for reply in asyncio.run(_converse(payloads, voice.engine)):
            frame(reply)
            assert isinstance(reply, bytes) or reply.get("code") != "internal", reply
