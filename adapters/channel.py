"""Writing to a client without ever waiting for it."""

from __future__ import annotations

import asyncio
from collections.abc import Callable, Iterable

from vachak.adapters.messages import Message

MAX_UNSENT_BYTES = 8 << 20  # events for a client that does not read; its audio stops long before


class Channel:
    """The way back to a client. Its protocol tells it when the transport's buffer fills and empties."""

    def __init__(
        self, transport: asyncio.Transport, frame: Callable[[Message | bytes], bytes], farewell: bytes = b""
    ) -> None:
        self.full = False
        self._transport, self._frame, self._farewell = transport, frame, farewell
        self._room = asyncio.Event()
        self._head, self._head_for = b"", -1  # what `frame` puts before audio of that length

    def send(self, item: Message | bytes) -> None:
        """Never blocks or raises. A client that lets too much pile up is cut off."""
        self._write(self._frame(item))

    def send_all(self, items: Iterable[Message | bytes]) -> None:
        """In one write, which wakes the client once."""
        self._write(b"".join(map(self._frame, items)))

    def offer(self, audio: bytes) -> bool:
        """Send a paced frame, unless the channel is full. It runs for every frame of every call, so it calls little."""
        if self.full:
            return False
        if len(audio) != self._head_for:
            self._head, self._head_for = self._frame(audio).removesuffix(audio), len(audio)
        if not self._transport.is_closing():
            self._transport.write(self._head + audio)
        return True

    def _write(self, data: bytes) -> None:
        transport = self._transport
        if self.full and transport.get_write_buffer_size() > MAX_UNSENT_BYTES:
            transport.abort()
        if not transport.is_closing():
            transport.write(data)

    async def drain(self) -> None:
        """Wait until it is not full, or the client has gone."""
        while self.full:
            self._room.clear()
            await self._room.wait()

    def set_full(self, full: bool) -> None:
        self.full = full
        self._room.set()

    def close(self) -> None:
        if not self._transport.is_closing():
            self._transport.write(self._farewell)
            self._transport.close()
