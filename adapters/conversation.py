"""One client of the WebSocket or the Unix socket: its requests, their order, and one final event for each."""

from __future__ import annotations

import asyncio
import os
from collections.abc import Callable, Iterator
from dataclasses import asdict, dataclass
from functools import partial

from vachak import __version__
from vachak.adapters import messages
from vachak.adapters.channel import Channel
from vachak.adapters.local.client import FINAL_EVENTS
from vachak.adapters.local.relay import Relay, RelayedSpeech
from vachak.adapters.messages import Message, RequestId, describe
from vachak.daemon.events import Audio, Busy, Event, Final, Started, Stopped
from vachak.daemon.pacer import PacedStream
from vachak.daemon.service import Line, Service
from vachak.daemon.speaker_queue import MAX_WAITING_CHARACTERS, PRIORITIES
from vachak.daemon.utterance import Utterance, failure
from vachak.errors import VachakError
from vachak.synthesis.encoding import encode, wav_header

FORMATS = ("pcm", "ulaw", "alaw", "wav")
MAX_FRAME_SAMPLES = 16_000
BATCH_BYTES = 32_000
LINGER_SECONDS = 1.0  # while draining, a network client that has been quiet this long is taken to have finished


@dataclass(eq=False, slots=True)
class _Request:
    id: RequestId
    speech: Utterance | RelayedSpeech
    characters: int
    format: str = "pcm"
    paced: bool = False
    wants_text: bool = False

    @property
    def encoding(self) -> str:
        return "pcm" if self.format == "wav" else self.format

    def translate(self, event: Event) -> Iterator[Message | bytes]:
        if isinstance(event, Audio):
            for start in range(0, len(event.samples), MAX_FRAME_SAMPLES):
                yield encode(event.samples[start : start + MAX_FRAME_SAMPLES], self.encoding)
        else:
            yield describe(event, self.id, self.format)
            if isinstance(event, Started) and self.format == "wav":
                yield wav_header(event.sample_rate)


class Conversation:
    """A `local` client is the user's own program: it may name a voice by its path, and is never refused for load."""

    def __init__(self, service: Service, channel: Channel, *, local: bool = False) -> None:
        self._service, self._channel, self._local = service, channel, local
        self._requests: dict[_Request, None] = {}
        self._characters = 0
        self._waiting: dict[str, dict[_Request, None]] = {"normal": {}, "low": {}}
        self._streaming: _Request | None = None
        self._streamer: asyncio.Task[None] | None = None
        self._line: Line | None = None
        self._relay = Relay(service.primary_socket) if service.primary_socket else None
        self._paused_speaker = False
        self._active = asyncio.Event()
        self._farewell = asyncio.create_task(self._leave_when_drained())
        self._handlers: dict[str, Callable[[RequestId, Message], None]] = {
            "speak": self._speak,
            "text": self._add_text,
            "end": self._end_text,
            "stop": self._stop,
            "pause": partial(self._set_paused, True),
            "resume": partial(self._set_paused, False),
            "voices": self._list_voices,
            "status": self._tell_status,
        }

    def receive(self, payload: str | bytes) -> None:
        request_id = None
        self._active.set()
        try:
            message = messages.parse(payload)
            request_id = messages.take_id(message)
            kind = message.pop("type", None)
            if not isinstance(kind, str) or kind not in self._handlers:
                raise VachakError(f"unknown message type {kind!r:.40}: choose from {', '.join(self._handlers)}")
            self._handlers[kind](request_id, message)
        except Exception as error:
            final = messages.refusal(error) if isinstance(error, VachakError) else failure(error)
            self._channel.send(describe(final, request_id))

    def close(self) -> None:
        self._farewell.cancel()
        self._stop(None, {})
        if self._streamer:
            self._streamer.cancel()
        if self._relay:
            self._relay.close()
        if self._line:
            self._line.close()

    def _speak(self, request_id: RequestId, message: Message) -> None:
        service = self._service
        text = messages.take_text(message)
        more, paced = messages.take_switch(message, "more"), messages.take_switch(message, "paced")
        audio_format = messages.take_choice(message, "format", FORMATS, "pcm")
        priority = messages.take_choice(message, "priority", PRIORITIES, "normal")
        if self._relay and message.get("output") not in (None, "stream"):
            output = messages.take_text(message, "output")  # only the primary worker knows its outputs
        else:
            output = messages.take_choice(message, "output", ("stream", *service.outputs), "stream")
        options = service.options(message, trusted=self._local)
        self._line = self._line or service.admit(always=self._local)
        if priority == "interrupt" and output == "stream":
            self._stop_requests([self._streaming, *self._waiting["normal"], *self._waiting["low"]])
        crowded = len(self._requests) >= service.config.limits.queued_requests
        if priority != "interrupt" and (crowded or self._characters > MAX_WAITING_CHARACTERS):
            raise Busy("too many requests are waiting on this connection")

        if self._relay and output != "stream":
            fields = {**asdict(options), "text": text, "more": more, "priority": priority, "output": output}
            relayed = self._relay.speak(fields, lambda reply: self._send(request, {**reply, "id": request_id}))
            request = _Request(request_id, relayed, len(text))
        else:
            utterance = service.speak(text, options, more=more)
            request = _Request(request_id, utterance, len(text), audio_format, paced)
            if output == "stream":
                self._waiting["low" if priority == "low" else "normal"][request] = None
                self._streamer = self._streamer or asyncio.create_task(self._stream_waiting())
            else:
                service.outputs[output].say(utterance, priority, partial(self._report, request))
        request.wants_text = more
        self._requests[request] = None
        self._characters += len(text)

    def _open_request(self, request_id: RequestId) -> _Request | None:
        for request in self._requests:
            if request.id == request_id and request.wants_text:
                return request
        # Not an error: the request may have been stopped a moment ago, and has had its final event.
        self._channel.send({"type": "warning", "id": request_id, "message": "no request of this id is taking text"})
        return None

    def _add_text(self, request_id: RequestId, message: Message) -> None:
        if request := self._open_request(request_id):
            try:
                text = messages.take_text(message)
                if self._characters > MAX_WAITING_CHARACTERS:
                    raise Busy("too much text is waiting on this connection")
            except VachakError as error:
                self._report(request, messages.refusal(error))
                request.speech.stop()
                return
            request.characters += len(text)
            self._characters += len(text)
            request.speech.add(text)

    def _end_text(self, request_id: RequestId, _: Message) -> None:
        if request := self._open_request(request_id):
            request.wants_text = False
            request.speech.end()

    def _stop(self, request_id: RequestId, message: Message) -> None:
        everyone = message.get("all") is True
        self._stop_requests([each for each in self._requests if request_id is None or each.id == request_id])
        if everyone and self._relay:
            self._relay.send({"type": "stop", "all": True})
        elif everyone:
            for output in self._service.outputs.values():
                output.stop()
        if self._paused_speaker and request_id is None:
            self._set_paused(False, None, {})

    def _stop_requests(self, requests: list[_Request | None]) -> None:
        for request in filter(None, requests):
            self._report(request, Stopped())
            request.speech.stop()

    def _set_paused(self, paused: bool, _id: RequestId, _: Message) -> None:
        self._paused_speaker = paused
        if self._relay:
            self._relay.send({"type": "pause" if paused else "resume"})
            return
        for output in self._service.outputs.values():
            if paused:
                output.pause()
            else:
                output.resume()

    def _list_voices(self, request_id: RequestId, _: Message) -> None:
        self._channel.send({"type": "voices", "id": request_id, **messages.catalogue(self._service.engine)})

    def _tell_status(self, request_id: RequestId, _: Message) -> None:
        status = {"type": "status", "id": request_id, "version": __version__, "url": self._service.url}
        self._channel.send(status | {"pid": os.getpid()} if self._local else status)

    def _report(self, request: _Request, event: Event) -> None:
        self._send(request, describe(event, request.id, request.format))

    def _send(self, request: _Request, message: Message) -> None:
        if request not in self._requests:
            return
        if message["type"] in FINAL_EVENTS:
            del self._requests[request]
            for waiting in self._waiting.values():
                waiting.pop(request, None)
            self._characters -= request.characters
            self._active.set()
        self._channel.send(message)

    async def _stream_waiting(self) -> None:
        paced: dict[tuple[int, str], PacedStream] = {}  # kept between requests, so that frames stay on one clock
        try:
            while waiting := self._waiting["normal"] or self._waiting["low"]:
                request = self._streaming = next(iter(waiting))
                del waiting[request]
                utterance = request.speech
                assert isinstance(utterance, Utterance)
                try:
                    if request.paced:
                        shape = utterance.options.sample_rate, request.encoding
                        if shape not in paced:
                            paced[shape] = self._service.pacer.open(self._channel.offer, *shape)
                        self._report(request, await paced[shape].play(utterance, partial(self._pass_on, request)))
                    else:
                        await self._stream(request, utterance)
                except Exception as error:
                    self._report(request, failure(error))
                    utterance.stop()
        finally:
            self._streamer = self._streaming = None
            for stream in paced.values():
                stream.close()

    async def _stream(self, request: _Request, utterance: Utterance) -> None:
        batch: list[Message | bytes] = []
        size = 0
        async for event in utterance:
            if isinstance(event, Final):
                break
            for item in request.translate(event):
                batch.append(item)
                size += len(item)
                if size >= BATCH_BYTES:
                    await self._send_batch(request, batch)
                    size = 0
            if not utterance.ready:
                await self._send_batch(request, batch)
                size = 0
        await self._send_batch(request, batch)
        self._report(request, utterance.final or Stopped())

    async def _send_batch(self, request: _Request, batch: list[Message | bytes]) -> None:
        await self._channel.drain()
        if batch and request in self._requests:
            self._channel.send_all(batch)
        batch.clear()

    def _pass_on(self, request: _Request, event: Event) -> None:
        self._channel.send_all(request.translate(event))

    async def _leave_when_drained(self) -> None:
        await self._service.draining.wait()
        while True:
            self._active.clear()
            try:
                async with asyncio.timeout(None if self._requests else 0 if self._local else LINGER_SECONDS):
                    await self._active.wait()
            except TimeoutError:
                if not self._requests:
                    self._channel.close()
                    return
