"""The engine: text in, samples out."""

from __future__ import annotations

import os
import threading
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from functools import lru_cache, partial
from pathlib import Path
from typing import Any

import numpy as np

from vachak.errors import VachakError
from vachak.languages.pronouncer import pronounce_word
from vachak.options import LANGUAGES, MAX_REQUEST_CHARACTERS, Options
from vachak.pipeline import Pipeline, Trace
from vachak.prosody.styles import STYLES, with_styles
from vachak.speech import Chunk, Speech
from vachak.synthesis.selection import default_costs
from vachak.text.lexicon import Lexicon
from vachak.text.reader import read
from vachak.text.words import Sentence
from vachak.voice import catalogue
from vachak.voice.archive import MANIFEST, VoiceArchive
from vachak.voice.cache import load_inventory, release_audio
from vachak.voice.inventory import Inventory

MAX_SPEECH_SECONDS = 4 * 3600  # held whole by `synthesize`; `speak` has no such limit
OPEN_VOICES = 8
REMEMBERED_WORDS = 20_000
_DEFAULTS = Options()
_WARMING = {"hi": "नमस्ते", "bn": "নমস্কার", "ta": "வணக்கம்", "te": "నమస్తే", "en": "Vachak"}


class Engine:
    """Safe to share between threads.

    `voice` is the default voice, `lexicon` the user's lexicon if it is not in the usual place, and `styles` adds to
    the table of styles. `remember_words` keeps pronunciations, which is the engine's only cache of results.
    """

    def __init__(
        self,
        voice: str | os.PathLike[str] | None = None,
        lexicon: str | os.PathLike[str] | None = None,
        styles: Mapping[str, Mapping[str, Any]] | None = None,
        *,
        remember_words: bool = True,
    ) -> None:
        self._voice = catalogue.DEFAULT_VOICE if voice is None else os.fspath(voice)
        catalogue.find_voice(self._voice)
        self._lexicon = Lexicon(lexicon)
        self._styles = with_styles(STYLES, styles or {})
        self._look_up = lru_cache(REMEMBERED_WORDS)(pronounce_word) if remember_words else pronounce_word
        self.costs = default_costs()
        self._open: dict[tuple[Path, str], tuple[object, Inventory]] = {}
        self._lock = threading.Lock()

    def speak(self, text: str | Iterable[str], options: Options | None = None, **changes: Any) -> Iterator[Chunk]:
        """The speech, one phrase at a time, each made when it is asked for. Keywords are those of `Options`.

        Bad options or markup raise at once. Text of any length may be given as an iterable of pieces.
        """
        return self._speak(text, _options(options, changes), None)

    def synthesize(self, text: str | Iterable[str], options: Options | None = None, **changes: Any) -> Speech:
        options = _options(options, changes)
        return _gather(self._speak(text, options, None), options.sample_rate)

    def explain(self, text: str, options: Options | None = None, **changes: Any) -> dict[str, Any]:
        """How `text` is read and which units speak it, ready for JSON."""
        from vachak.explanation import explanation

        options = _options(options, changes)
        traces: list[Trace] = []
        return explanation(text, _gather(self._speak(text, options, traces), options.sample_rate), traces)

    def voices(self) -> list[catalogue.VoiceInfo]:
        return catalogue.list_voices()

    def styles(self) -> list[str]:
        return list(self._styles)

    def warm(self, options: Options | None = None) -> None:
        """Make a voice resident and load every language, so that no first request waits."""
        options = options or _DEFAULTS
        self._inventory(options.voice or self._voice, options.inventory, resident=True)
        for lang in LANGUAGES:
            word = _WARMING.get(lang, _WARMING["hi"])
            self.synthesize(f"{word} ₹1 on 1/2/2020 at 10:30, OTP 1234, Blorptastic Jagannath?", options, lang=lang)
            self.synthesize(word[0], options, lang=lang, read_as="character")
        self.synthesize(f"<speak>{_WARMING['hi']}</speak>", replace(options, lang=None, markup=True))

    def release_memory(self) -> None:
        """Let go of the voices' audio that has been read, which a long text would otherwise bring in whole."""
        for _, inventory in list(self._open.values()):
            release_audio(inventory)

    def _speak(self, text: str | Iterable[str], options: Options, traces: list[Trace] | None) -> Iterator[Chunk]:
        if isinstance(text, str) and len(text) > MAX_REQUEST_CHARACTERS:
            raise VachakError(f"the text has {len(text):,} characters; the limit is {MAX_REQUEST_CHARACTERS:,}")
        if options.style is not None and options.style not in self._styles:
            raise VachakError(f"unknown style {options.style[:40]!r}: choose from {', '.join(self._styles)}")
        sentences = self._with_lexicon(read(text, options, self._styles), text, options)
        inventory = self._inventory(options.voice or self._voice, options.inventory)
        pipeline = Pipeline(
            options,
            self._styles,
            inventory,
            partial(self._voice_in_markup, size=options.inventory, found={}),
            self._look_up,
            self.costs,
            traces,
        )
        return pipeline.chunks(sentences)

    def _with_lexicon(self, sentences: Iterator[Sentence], text: object, options: Options) -> Iterator[Sentence]:
        problems = self._lexicon.refresh()
        text_at = (lambda start, end: text[start:end]) if isinstance(text, str) else None
        for sentence in sentences:
            if options.read_as == "text":
                sentence.words = self._lexicon.apply(sentence.words, text_at)
            sentence.warnings += problems
            problems = []
            yield sentence

    def _voice_in_markup(self, name: str, size: str, found: dict[str, str]) -> Inventory:
        """SSML names a voice or a gender. It is text from anywhere, so it can never name a path.

        `found` keeps the names for the rest of one request.
        """
        if not found:
            for voice in reversed(self.voices()):
                found.update(dict.fromkeys((voice.name.lower(), voice.gender), voice.name))
        if name.lower() in found:
            return self._inventory(found[name.lower()], size)
        raise VachakError(f"unknown voice {name[:40]!r} in SSML: the voice stays as it was")

    def _inventory(self, name: str, size: str, *, resident: bool = False) -> Inventory:
        shipped = catalogue.shipped_voices().get(name)
        path = shipped or catalogue.find_voice(name)
        key = path, size
        if size == "minimal" and not (path := catalogue.minimal_path(path)).exists():
            raise VachakError(f"the voice {name} has no minimal inventory: make one with `vachak voice minimal`")
        stamp = None if shipped else _stamp(path)  # a user's voice may be built again while the daemon runs
        known = self._open.get(key)
        if known is None or known[0] != stamp or resident:
            known = stamp, load_inventory(VoiceArchive(path), resident=resident)
            with self._lock:
                self._open[key] = known
                if len(self._open) > OPEN_VOICES:
                    del self._open[list(self._open)[1]]  # the first is the default voice
        return known[1]


def _stamp(voice: Path) -> object:
    try:
        status = (voice / MANIFEST if voice.is_dir() else voice).stat()
    except OSError:
        return None
    return status.st_ino, status.st_size, status.st_mtime_ns


def _options(options: Options | None, changes: dict[str, Any]) -> Options:
    if isinstance(changes.get("voice"), os.PathLike):
        changes["voice"] = os.fspath(changes["voice"])
    if options is not None and not isinstance(options, Options):
        raise VachakError("give options by keyword, as in lang='hi', or as a vachak.Options")
    return (options or _DEFAULTS).updated(changes)


def _gather(chunks: Iterator[Chunk], sample_rate: int) -> Speech:
    speech, pieces = Speech(np.zeros(0, np.int16), sample_rate, [], []), []
    for chunk in chunks:
        if chunk.first_sample > MAX_SPEECH_SECONDS * sample_rate:
            raise VachakError(f"the speech would last over {MAX_SPEECH_SECONDS // 3600} hours: stream it instead")
        pieces.append(chunk.samples)
        speech.marks += chunk.marks
        speech.warnings += chunk.warnings
    if pieces:
        speech.samples = pieces[0] if len(pieces) == 1 else np.concatenate(pieces)
    return speech
