"""What adapters talk to: one Service in each worker process."""

from __future__ import annotations

import asyncio
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any
from weakref import WeakSet

import numpy as np

from vachak.daemon.config import Config
from vachak.daemon.events import Audio, Busy, Failed, Mark, Notice, Stopped
from vachak.daemon.meters import Meter, Meters
from vachak.daemon.pacer import Pacer
from vachak.daemon.scheduler import Scheduler
from vachak.daemon.speaker_queue import SpeakerQueue
from vachak.daemon.utterance import Utterance
from vachak.errors import VachakError
from vachak.options import Options
from vachak.speech import Speech

if TYPE_CHECKING:
    from vachak.engine import Engine

LONG_TEXT_CHARACTERS = 2000  # opening a longer text may take more than a few milliseconds
MAX_PACER_LATENESS_SECONDS = 0.006  # under load, the slowest ticks end three or four times as late as the mean
MAX_PACER_SHARE = 0.7  # synthesis and requests need the rest of the time
MAX_SYNTHESIS_LATENESS_SECONDS = 0.25
MAX_WHOLE_SPEECH_SECONDS = 1800


class Line:
    """A place within the daemon's capacity, held for a whole call. Close it, or use it in a `with` block."""

    def __init__(self, release: Callable[[Line], None]) -> None:
        self._release = release

    def __enter__(self) -> Line:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._release(self)


class Service:
    def __init__(
        self, engine: Engine, config: Config, *, meters: Meters | None = None, primary_socket: str | None = None
    ) -> None:
        self.engine = engine  # both are replaced on reload: read them at each use
        self.config = config
        self.primary_socket = primary_socket  # how another worker reaches the primary one
        self.primary = primary_socket is None  # the one worker that owns the speakers and the Unix socket
        self.url: str | None = None
        self.meters = meters or Meters()
        self.pacer = Pacer(self.meters)
        self.speaker = SpeakerQueue()
        self.outputs = {"speaker": self.speaker}  # what a request's "output" may name, besides "stream"
        self.draining = asyncio.Event()
        self._lines: set[Line] = set()
        self._utterances: WeakSet[Utterance] = WeakSet()
        self._no_lines = asyncio.Event()
        self._quick = Scheduler("synthesis", self.pacer.right_of_way)
        self._slow = Scheduler("long openings", self.pacer.right_of_way)
        self._loaded = {(config.options.voice, config.options.inventory)}
        self._voice_names: set[str] = set()

    def options(self, changes: Mapping[str, Any] | None = None, *, trusted: bool = False) -> Options:
        """The configured defaults with `changes`. Only a `trusted` caller, the user's own, may give a voice's path."""
        defaults = self.config.options
        options = defaults.updated(changes or {})
        if not trusted and options.voice != defaults.voice and options.voice not in self._voice_names:
            self._voice_names = {voice.name for voice in self.engine.voices()}
            if options.voice not in self._voice_names:
                names = ", ".join(sorted(self._voice_names))
                raise VachakError(f"unknown voice {options.voice!r:.40}: choose from {names}")
        return options

    def admit(self, *, always: bool = False) -> Line:
        """Take a line or raise Busy. What a line then asks for is never refused, and a drain waits for it."""
        if not always and (reason := self.overload()):
            self.meters.add(Meter.REFUSED)
            raise Busy(f"the daemon is busy: {reason}")
        line = Line(self._release)
        self._lines.add(line)
        self._no_lines.clear()
        self.meters.add(Meter.LINES)
        return line

    def overload(self) -> str | None:
        if len(self._lines) >= self.config.limits.lines:
            return f"all {self.config.limits.lines} lines are in use"
        behind = (
            self.pacer.lateness > MAX_PACER_LATENESS_SECONDS
            or self.pacer.busy_share > MAX_PACER_SHARE
            or self._quick.lateness > MAX_SYNTHESIS_LATENESS_SECONDS
        )
        if behind and len(self._lines) >= self.config.limits.guaranteed_lines:
            return "it has no time for another line"
        return None

    def speak(self, text: str, options: Options | None = None, *, more: bool = False) -> Utterance:
        """Never raises: a bad request ends in Failed."""
        utterance = Utterance(self, text, options or self.config.options, more=more)
        self._utterances.add(utterance)
        return utterance

    def stop_all(self) -> None:
        for utterance in list(self._utterances):
            utterance.stop()

    async def synthesize(
        self, text: str, options: Options | None = None, *, max_seconds: float = MAX_WHOLE_SPEECH_SECONDS
    ) -> Speech:
        """The whole speech at once, or a VachakError."""
        utterance = self.speak(text, options)
        speech = Speech(np.zeros(0, np.int16), utterance.options.sample_rate, [], [])
        parts, count = [speech.samples], 0
        try:
            async for event in utterance:
                if isinstance(event, Audio):
                    parts.append(event.samples)
                    count += len(event.samples)
                    if count > max_seconds * speech.sample_rate:
                        raise VachakError(f"the speech is longer than {max_seconds:g} seconds: ask for it in parts")
                elif isinstance(event, Mark):
                    speech.marks.append(event)
                elif isinstance(event, Notice):
                    speech.warnings.append(event.message)
                elif isinstance(event, Failed):
                    raise VachakError(event.message)
                elif isinstance(event, Stopped):
                    raise Busy("the daemon is stopping")
        finally:
            utterance.stop()
        speech.samples = np.concatenate(parts)
        return speech

    def scheduler_for(self, text: str, options: Options, *, opening: bool = True) -> Scheduler:
        """Parsing a book or loading a voice cannot be interrupted, so it gets a thread apart from the live phrases."""
        loads_voice = (options.voice, options.inventory) not in self._loaded or "<voice" in text
        return self._slow if loads_voice or (opening and len(text) > LONG_TEXT_CHARACTERS) else self._quick

    def note_loaded(self, options: Options) -> None:
        self._loaded.add((options.voice, options.inventory))

    def reconfigure(self, engine: Engine, config: Config) -> None:
        if engine is not self.engine:
            self._loaded = {(config.options.voice, config.options.inventory)}
        self.engine, self.config = engine, config
        self._voice_names = set()

    async def drain(self) -> None:
        """Return once every line has closed and the speakers are silent."""
        self.draining.set()
        while self._lines or any(output.busy for output in self.outputs.values()):
            if self._lines:
                await self._no_lines.wait()
            for output in list(self.outputs.values()):
                await output.wait_until_idle()

    async def close(self) -> None:
        for output in self.outputs.values():
            await output.close()
        self._quick.close()
        self._slow.close()

    def _release(self, line: Line) -> None:
        if line in self._lines:
            self._lines.remove(line)
            self.meters.add(Meter.LINES, -1)
            if not self._lines:
                self._no_lines.set()
