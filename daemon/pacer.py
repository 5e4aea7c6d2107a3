"""Real-time streams: 20 ms frames on absolute deadlines, from one timer for all calls."""

from __future__ import annotations

import asyncio
import time
from collections.abc import Callable

import numpy as np

from vachak.daemon.collector import Collector
from vachak.daemon.events import Audio, Event, Final, Stopped
from vachak.daemon.meters import Meter, Meters
from vachak.daemon.scheduler import RightOfWay
from vachak.daemon.utterance import Utterance, failure
from vachak.synthesis.encoding import encode

FRAME_SECONDS = 0.02
PHASES = 2  # groups of streams that take turns: more would shorten each burst of writes, but cost wake-ups
MAX_CATCH_UP_SECONDS = 1.0  # after a longer stall, such as a suspend, the clock starts afresh
_TICK_SECONDS = FRAME_SECONDS / PHASES
_SMOOTHING = 0.02  # of each tick: a memory of about half a second

Write = Callable[[bytes], bool | None]


class Pacer:
    def __init__(self, meters: Meters) -> None:
        self.lateness = 0.0  # a running mean of how late ticks end, in seconds
        self.busy_share = 0.0  # and of the share of time that they take
        self.right_of_way = RightOfWay()
        self._meters = meters
        self._collector = Collector()
        self._loop = asyncio.get_running_loop()
        self._groups: list[dict[PacedStream, None]] = [{} for _ in range(PHASES)]
        self._timer: asyncio.TimerHandle | None = None
        self._origin = 0.0
        self._ticks = 0

    def open(self, write: Write, sample_rate: int = 8000, encoding: str = "pcm", *, fill: bool = False) -> PacedStream:
        """A stream that hands `write` one frame every 20 ms while it plays, and with `fill`, silence in between.

        `write` must not block. If it returns False, the same frame is offered again 20 ms later.
        """
        group = min(self._groups, key=len)
        stream = PacedStream(group, write, sample_rate, encoding, fill)
        group[stream] = None
        if self._timer is None:
            self._origin, self._ticks = time.monotonic(), 0
            self._timer = self._loop.call_later(0, self._tick)
            self._collector.start()
        return stream

    def _tick(self) -> None:
        due = self._origin + self._ticks * _TICK_SECONDS
        began, frames = time.monotonic(), 0
        with self.right_of_way:
            for stream in list(self._groups[self._ticks % PHASES]):
                try:
                    frames += stream.tick()
                except Exception as error:  # one call's fault must not stop the clock of the others
                    stream.close(failure(error))
        now = time.monotonic()
        late = now - due
        self._meters.add(Meter.FRAMES, frames)
        if late > FRAME_SECONDS:
            self._meters.add(Meter.LATE_FRAMES, frames)
        if late > MAX_CATCH_UP_SECONDS:
            self._origin += late
            late = 0.0
        # Capped, so that one stall does not pass for lasting overload.
        self.lateness += _SMOOTHING * (min(late, FRAME_SECONDS) - self.lateness)
        self.busy_share += _SMOOTHING * (min((now - began) / _TICK_SECONDS, 1.0) - self.busy_share)
        self._ticks += 1
        if any(self._groups):
            self._timer = self._loop.call_later(_TICK_SECONDS - late, self._tick)
            self._collector.step(now)
        else:
            self._timer, self.lateness, self.busy_share = None, 0.0, 0.0
            self._collector.stop()


class PacedStream:
    """One call's outgoing audio. Close it, or use it in a `with` block."""

    def __init__(
        self, group: dict[PacedStream, None], write: Write, sample_rate: int, encoding: str, fill: bool
    ) -> None:
        self._group, self._write, self._encoding, self._fill = group, write, encoding, fill
        self._silence = encode(np.zeros(round(sample_rate * FRAME_SECONDS), np.int16), encoding)
        self._size = len(self._silence)
        self._audio = b""  # encoded, and written up to `_at`
        self._at = 0
        self._utterance: Utterance | None = None
        self._on_event: Callable[[Event], None] | None = None
        self._played: asyncio.Future[Final] | None = None

    def __enter__(self) -> PacedStream:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    async def play(self, utterance: Utterance, on_event: Callable[[Event], None] | None = None) -> Final:
        """Play to the end, in place of whatever was playing. `on_event` gets Started, marks and notices when due.

        After `utterance.stop()`, `stop()` or cancellation, no further frame of it is written.
        """
        self.stop()
        if self not in self._group:
            utterance.stop()
            return Stopped()
        played = self._played = asyncio.get_running_loop().create_future()
        self._utterance, self._on_event = utterance, on_event
        utterance.on_ready = self._refill
        self._refill()
        try:
            return await played
        finally:
            if self._played is played:
                self.stop()

    def stop(self) -> None:
        self._finish(Stopped())

    def close(self, final: Final | None = None) -> None:
        self._finish(final or Stopped())
        self._group.pop(self, None)

    def tick(self) -> bool:
        """Write the frame that is due. Returns whether there was one."""
        audio, end = self._audio, self._at + self._size
        if end > len(audio) or self._played is None or self._played.done():
            return self._fill and self._write(self._silence) is not False
        if self._write(audio[self._at : end]) is False:
            return False
        if self._audio is audio:  # unless `write` itself stopped the stream
            self._at = end
            if end + self._size > len(audio):
                self._refill()
        return True

    def _refill(self) -> None:
        while (utterance := self._utterance) is not None:
            if utterance.stopped:
                self._audio, self._at = b"", 0
            if self._at + self._size <= len(self._audio):
                return
            rest = self._audio[self._at :]
            if utterance.final is not None:
                if not rest:
                    self._finish(utterance.final)
                    return
                self._audio, self._at = rest + self._silence[len(rest) :], 0
            elif (event := utterance.poll()) is None:
                return
            elif isinstance(event, Audio):
                self._audio, self._at = rest + encode(event.samples, self._encoding), 0
            elif self._on_event and not isinstance(event, Final):
                self._on_event(event)

    def _finish(self, final: Final) -> None:
        utterance, played = self._utterance, self._played
        self._utterance = self._played = self._on_event = None
        self._audio, self._at = b"", 0
        if utterance is not None:
            utterance.on_ready = None
            utterance.abort(final)
        if played is not None and not played.done():
            played.set_result(final)
