"""`vachak serve --microphone`: a sound source that calling apps can choose, fed by requests with that output.

It is a null sink whose monitor is remapped into a source, as many apps hide monitors. PipeWire's PulseAudio service
offers the same two modules.
"""

from __future__ import annotations

import asyncio
import logging
import os
import subprocess
from argparse import ArgumentParser, Namespace
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from typing import TYPE_CHECKING

from vachak.errors import VachakError

if TYPE_CHECKING:
    from vachak.daemon.config import Config
    from vachak.daemon.service import Service
    from vachak.daemon.speaker import Output

SINK = "vachak_microphone_feed"
SOURCE = "vachak_microphone"
PACTL_TIMEOUT_SECONDS = 10

# The first argument names the device. Without norewinds, PulseAudio's null sink runs up to two seconds ahead.
_MODULES = {
    "module-null-sink": (
        f"sink_name={SINK}",
        "channels=1",
        "rate=48000",
        "norewinds=1",
        "sink_properties=device.description=Vachak-feed",
    ),
    "module-remap-source": (
        f"source_name={SOURCE}",
        f"master={SINK}.monitor",
        "channels=1",  # PipeWire would make it stereo, and an app that records in mono would get it 3 dB too loud
        "source_properties=device.description=Vachak",
    ),
}

log = logging.getLogger("vachak")


def add_flags(parser: ArgumentParser) -> None:
    parser.add_argument("--microphone", action="store_true", help="offer a microphone named Vachak to calling apps")


def prepare(args: Namespace, config: Config) -> None:
    if args.microphone:
        _pactl("info")


@asynccontextmanager
async def running(service: Service, args: Namespace) -> AsyncIterator[None]:
    if not args.microphone:
        yield
        return
    from vachak.daemon.speaker_queue import SpeakerQueue

    try:
        await asyncio.to_thread(_plug_in)
        queue = service.outputs["microphone"] = SpeakerQueue(_open)
        log.info("The microphone named Vachak is ready: choose it in your calling app.")
        try:
            yield
        finally:
            await queue.close()  # first, or the sound server would move what is left to the speakers
    finally:
        with suppress(VachakError):
            await asyncio.to_thread(_unplug)


def _open(sample_rate: int) -> Output:
    from vachak.daemon.speaker import open_output

    _plug_in()  # the sound server may have been restarted
    return open_output(sample_rate, sink=SINK)


def _pactl(*arguments: str) -> str:
    try:
        done = subprocess.run(
            ["pactl", *arguments],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            env={**os.environ, "LC_ALL": "C"},
            timeout=PACTL_TIMEOUT_SECONDS,
            check=False,
        )
    except FileNotFoundError:
        raise VachakError("--microphone needs the program pactl: install pulseaudio-utils") from None
    except subprocess.TimeoutExpired:
        raise VachakError("--microphone needs PulseAudio or PipeWire, and the sound server does not answer") from None
    if done.returncode:
        reason = done.stderr.strip().partition("\n")[0]
        raise VachakError(f"--microphone needs PulseAudio, or PipeWire with pipewire-pulse: {reason}")
    return done.stdout


def _loaded() -> dict[str, str]:
    """The number of each of our modules that the sound server has."""
    rows = [line.split() for line in _pactl("list", "short", "modules").splitlines()]
    return {row[1]: row[0] for row in rows if len(row) > 2 and row[1] in _MODULES and _MODULES[row[1]][0] in row}


def _defaults() -> dict[str, str]:
    """The default devices that are worth keeping."""
    fields = dict(line.split(": ", 1) for line in _pactl("info").splitlines() if ": " in line)
    defaults = {kind: fields.get(f"Default {kind.title()}", "") for kind in ("sink", "source")}
    if "PipeWire" in fields.get("Server Name", "") and defaults["source"].endswith(".monitor"):
        del defaults["source"]  # there is no microphone, and to choose the monitor would outrank one plugged in later
    return defaults


def _plug_in() -> None:
    """What a crashed daemon left is used again, so a call in progress keeps its microphone."""
    loaded = _loaded()
    if len(loaded) == len(_MODULES):
        return
    before = _defaults()
    for module, arguments in _MODULES.items():
        if module not in loaded:
            _pactl("load-module", module, *arguments)
    for kind, device in _defaults().items():  # some desktops switch to each new device, which would mute the user
        if device != before.get(kind, device) and device.startswith(SOURCE):
            with suppress(VachakError):
                _pactl(f"set-default-{kind}", before[kind])


def _unplug() -> None:
    for number in reversed(_loaded().values()):
        _pactl("unload-module", number)
