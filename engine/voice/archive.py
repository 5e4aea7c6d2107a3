"""Read a voice: a zip file, or a folder with the same members. It is data only, and nothing in it is trusted.

voice.json describes it. Each shard has an audio member and a table of the phones in that audio.
"""

from __future__ import annotations

import io
import json
import re
import stat
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field, fields
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vachak.errors import VachakError
from vachak.phones import PHONE_IDS
from vachak.prosody.context import COLUMNS, PHONE_COLUMNS, SIZES
from vachak.synthesis.spectrum import SAMPLE_RATE
from vachak.voice.equaliser import equalise

FORMAT, VERSION = "vachak-voice", 2
MANIFEST = "voice.json"
MAX_MANIFEST_BYTES = 1 << 20
MAX_MEMBER_BYTES = 256 << 20
MAX_VOICE_SAMPLES = 10 * 3600 * SAMPLE_RATE
MAX_SHARD_SAMPLES = 30 * 60 * SAMPLE_RATE  # a shard is decoded whole, and silence packs into almost nothing
MAX_PHONE_SAMPLES = 2 * SAMPLE_RATE
MAX_PHONES_PER_SECOND = 100  # over a shard; indexing takes kilobytes for each
SAMPLES_PER_ENTRY = 16  # a table with more entries than this allows cannot describe speech
WIDEST_EQUALISER_DB = 24
UNUSABLE = 255  # the penalty of a phone that is only ever played as part of its own sentence
_MEMBER_NAME = re.compile(r"\w[\w.-]{0,99}", re.ASCII)
_DAMAGE = (ValueError, LookupError, TypeError, RuntimeError, EOFError, OverflowError, zipfile.BadZipFile, zlib.error)


@dataclass(frozen=True)
class ShardEntry:
    audio: str
    table: str
    samples: int
    checksum: int  # of both members


@dataclass(frozen=True)
class Manifest:
    name: str
    gender: str
    description: str
    languages: list[str]
    pitch_hz: float  # the middle of the voice's range
    phones: list[str]  # the symbols that the tables' phone numbers stand for
    shards: list[ShardEntry]
    equaliser: list[list[float]] = field(default_factory=list)  # (Hz, dB) corners; version 1 had none

    def to_json(self) -> bytes:
        return json.dumps({"format": FORMAT, "version": VERSION, **asdict(self)}, ensure_ascii=False, indent=1).encode()


@dataclass
class Table:
    """The phones of one shard, in order. Positions are samples from the shard's start."""

    bounds: NDArray[np.int32]  # [start, middle, end][phone]
    contexts: NDArray[np.uint8]  # [column][phone]
    pitches: NDArray[np.int8]  # [first half, second half][phone]: the stylised contour, in quarter semitones
    penalties: NDArray[np.uint8]  # how unlike its label each phone sounds
    sentences: NDArray[np.int32]  # [first phone, one past the last][sentence recorded whole]
    epochs: NDArray[np.int32]

    def to_bytes(self) -> bytes:
        arrays = {column.name: getattr(self, column.name) for column in fields(self)}
        # Differences compress several times better than positions.
        arrays["bounds"] = np.diff(self.bounds.T.ravel(), prepend=0).astype(np.int32).reshape(-1, 3).T
        arrays["epochs"] = np.diff(self.epochs, prepend=0).astype(np.int32)
        packed = io.BytesIO()
        with zipfile.ZipFile(packed, "w") as archive:
            for name, array in arrays.items():
                archive.writestr(
                    zipfile.ZipInfo(name), array.astype(_TYPES[name][0]).tobytes(), zipfile.ZIP_DEFLATED, 9
                )
        return packed.getvalue()


_TYPES = {
    "bounds": ("<i4", (3, -1)),
    "contexts": ("u1", (len(COLUMNS), -1)),
    "pitches": ("i1", (2, -1)),
    "penalties": ("u1", (-1,)),
    "sentences": ("<i4", (2, -1)),
    "epochs": ("<i4", (-1,)),
}


def _insist(condition: Any, fault: str) -> None:
    if not condition:
        raise ValueError(fault)


def _unzip(archive: zipfile.ZipFile, name: str, limit: int) -> bytes:
    member = archive.getinfo(name)
    _insist(member.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED), f"{name} is packed in an unknown way")
    _insist(member.file_size <= limit, f"{name} is larger than {limit} bytes")
    with archive.open(member) as file:
        return file.read(member.file_size)


def _check_equaliser(corners: list[list[float]]) -> None:
    _insist(isinstance(corners, list), "its equaliser is not a list")
    lowest = 0.0
    for hertz, decibels in corners:
        _insist(lowest <= hertz <= SAMPLE_RATE / 2, "its equaliser's frequencies do not rise from 0 to 8,000 Hz")
        _insist(abs(decibels) <= WIDEST_EQUALISER_DB, f"its equaliser goes past {WIDEST_EQUALISER_DB} dB")
        lowest = hertz


def _parse_manifest(content: bytes, path: Path) -> Manifest:
    found = json.loads(content)
    _insist(isinstance(found, dict) and found.pop("format", None) == FORMAT, "it is not a Vachak voice")
    if (version := found.pop("version")) not in range(1, VERSION + 1):
        raise VachakError(f"the voice {path} has format version {version!r:.20}: it needs a newer Vachak")
    manifest = Manifest(**{**found, "shards": [ShardEntry(**shard) for shard in found["shards"]]})
    _insist(isinstance(manifest.languages, list) and isinstance(manifest.phones, list), "its lists are not lists")
    texts = [manifest.name, manifest.gender, manifest.description, *manifest.languages]
    _insist(all(isinstance(text, str) and text.isprintable() for text in texts), "its description is not plain text")
    _insist(40 <= manifest.pitch_hz <= 700, "its pitch is not a human one")
    _insist(len(manifest.phones) <= 256 and set(manifest.phones) <= set(PHONE_IDS), "it has unknown phones")
    _check_equaliser(manifest.equaliser)
    for shard in manifest.shards:
        _insist(_MEMBER_NAME.fullmatch(shard.audio) and _MEMBER_NAME.fullmatch(shard.table), "a member has a bad name")
        _insist(type(shard.samples) is int and shard.samples > 0, "a shard has no length")
        _insist(shard.samples <= MAX_SHARD_SAMPLES, "a shard is over 30 minutes long")
    _insist(0 < sum(shard.samples for shard in manifest.shards) <= MAX_VOICE_SAMPLES, "it is empty or over 10 hours")
    return manifest


def _parse_table(content: bytes, samples: int, phones: list[str]) -> Table:
    limit = len(COLUMNS) * (samples // SAMPLES_PER_ENTRY + 1)
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        stored = {name: np.frombuffer(_unzip(archive, name, limit), kind) for name, (kind, _) in _TYPES.items()}
    arrays = {name: stored[name].reshape(shape) for name, (_, shape) in _TYPES.items()}
    count = len(arrays["penalties"])
    _insist(count and all(arrays[name].shape[1] == count for name in ("bounds", "contexts", "pitches")), "uneven table")
    _insist(count * SAMPLE_RATE <= samples * MAX_PHONES_PER_SECOND, "it has too many phones for its audio")
    _insist((arrays["bounds"][0] >= 0).all() and (arrays["bounds"][1:] > 0).all(), "its phones are out of order")
    bounds = arrays["bounds"].T.cumsum(dtype=np.int64).reshape(-1, 3).T
    _insist(bounds[2, -1] <= samples and (bounds[2] - bounds[0]).max() <= MAX_PHONE_SAMPLES, "a phone is too long")
    epochs = arrays["epochs"].cumsum(dtype=np.int64)
    _insist((arrays["epochs"] >= 0).all() and (epochs < samples).all(), "an epoch lies outside the audio")
    first, last = arrays["sentences"]
    _insist(((first >= 0) & (first < last) & (last <= count)).all(), "a sentence lies outside the table")
    _insist((first[1:] >= last[:-1]).all(), "its sentences overlap")
    contexts = arrays["contexts"].copy()
    sizes = [len(phones) if column in PHONE_COLUMNS else SIZES[column] for column in COLUMNS]
    _insist((contexts.max(axis=1) < sizes).all(), "a context is out of range")
    own_numbers = np.array([PHONE_IDS[symbol] for symbol in phones], np.uint8)
    contexts[: len(PHONE_COLUMNS)] = own_numbers[contexts[: len(PHONE_COLUMNS)]]
    return Table(
        **{**arrays, "bounds": bounds.astype(np.int32), "epochs": epochs.astype(np.int32), "contexts": contexts}
    )


class VoiceArchive:
    def __init__(self, path: Path) -> None:
        self.path = path
        with self._reading():
            content = self._member(MANIFEST, MAX_MANIFEST_BYTES)
            self.manifest = _parse_manifest(content, path)
        self.fingerprint = zlib.crc32(content)

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except VachakError:
            raise
        except OSError as error:
            raise VachakError(f"cannot read the voice {self.path}: {error.strerror or error}") from error
        except _DAMAGE as error:
            raise VachakError(f"the voice {self.path} is damaged: {error}") from error

    def _member(self, name: str, limit: int = MAX_MEMBER_BYTES) -> bytes:
        if not self.path.is_dir():
            _insist(stat.S_ISREG(self.path.stat().st_mode), "it is not an ordinary file")  # a pipe would never end
            with zipfile.ZipFile(self.path) as archive:
                return _unzip(archive, name, limit)
        member = self.path / name
        _insist(member.is_file(), f"it has no {name}")
        _insist(member.stat().st_size <= limit, f"{name} is larger than {limit} bytes")
        return member.read_bytes()

    def shard(self, entry: ShardEntry) -> tuple[NDArray[np.int16], Table]:
        """Its audio as the voice is to sound, and its phones."""
        import soundfile

        with self._reading():
            audio, table = self._member(entry.audio), self._member(entry.table)
            _insist(zlib.crc32(table, zlib.crc32(audio)) == entry.checksum, f"{entry.audio} has the wrong checksum")
            _insist(audio[:4] in (b"OggS", b"fLaC"), f"{entry.audio} is neither Ogg nor FLAC")
            with soundfile.SoundFile(io.BytesIO(audio)) as file:
                _insist((file.samplerate, file.channels) == (SAMPLE_RATE, 1), f"{entry.audio} is not 16 kHz mono")
                _insist(file.frames == entry.samples, f"{entry.audio} has the wrong length")
                samples = np.empty(entry.samples, np.int16)
                # Through floats, since a lossy codec's overshoot would otherwise wrap around.
                for at in range(0, entry.samples, 1 << 18):
                    block = file.read(min(1 << 18, entry.samples - at), "float32")
                    samples[at : at + (1 << 18)] = np.rint(np.clip(block * 32768, -32767, 32767))
            if self.manifest.equaliser:
                samples = equalise(samples, self.manifest.equaliser)
            return samples, _parse_table(table, entry.samples, self.manifest.phones)
