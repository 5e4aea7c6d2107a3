"""A blocking Output on a thread of its own, so that the event loop never waits for a sound device."""

from __future__ import annotations

import asyncio
import math
import time
from collections.abc import Callable
from contextlib import suppress

from vachak.daemon.scheduler import Scheduler
from vachak.daemon.speaker import Output, write_or_reopen
from vachak.errors import VachakError

STUCK_SECONDS = 12.0  # longer than any player may take to open


class Device:
    """Opened by the first write, and opened again by the first write after it has gone."""

    def __init__(self, open_output: Callable[[int], Output]) -> None:
        self.backlog = 0  # writes that the device has not taken yet
        self._open_output = open_output
        self._thread = Scheduler("speaker")
        self._output: Output | None = None
        self._sample_rate = 0
        self._generation = 0  # a drop makes the waiting writes stale
        self._fault: Exception | None = None
        self._progress = asyncio.Event()
        self._busy_since = math.inf

    @property
    def stuck(self) -> bool:
        return time.monotonic() - self._busy_since > STUCK_SECONDS

    def write(self, audio: bytes, sample_rate: int) -> None:
        generation = self._generation

        def job() -> None:
            if generation != self._generation:
                return
            if sample_rate != self._sample_rate:
                self._shut(finish=True)
                self._sample_rate = sample_rate
            output, self._output = self._output, None
            self._output = write_or_reopen(output, audio, lambda: self._open_output(sample_rate))

        def written(fault: Exception | None) -> None:
            if generation == self._generation:
                self.backlog -= 1
                self._fault = fault  # an older one must not fail speech once the device is back
                self._progress.set()

        self.backlog += 1
        self._submit(job, written)

    async def settle(self, backlog: int) -> None:
        """Wait until at most `backlog` writes are left. Raises what the latest write raised."""
        while self.backlog > backlog:
            self._progress.clear()
            with suppress(TimeoutError):
                async with asyncio.timeout(1):
                    await self._progress.wait()
            if self.stuck:
                raise VachakError("the speakers do not take any sound")
        if self._fault:
            raise self._fault

    def drop(self) -> None:
        self._forget_writes()
        self._submit(self._drop, lambda _: None)

    def close(self, *, finish: bool = False) -> asyncio.Event:
        """The event is set once the device is free."""
        closed = asyncio.Event()

        def done(_: object) -> None:
            self._thread.close()
            closed.set()

        if not finish:
            self._forget_writes()
        self._submit(lambda: self._shut(finish), done)
        return closed

    def _submit(self, job: Callable[[], None], deliver: Callable[[Exception | None], None]) -> None:
        def timed() -> None:
            self._busy_since = time.monotonic()
            try:
                job()
            finally:
                self._busy_since = math.inf

        self._thread.submit(0.0, timed, deliver)

    def _forget_writes(self) -> None:
        self._generation += 1
        self.backlog, self._fault = 0, None

    def _drop(self) -> None:
        try:
            if self._output:
                self._output.drop()
        except OSError:
            self._shut(finish=False)

    def _shut(self, finish: bool) -> None:
        output, self._output = self._output, None
        if output:
            output.close(finish=finish)
