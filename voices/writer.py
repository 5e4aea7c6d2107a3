"""Write a voice, as one file or as a folder."""

from __future__ import annotations

import io
import re
import zipfile
import zlib
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
import soundfile
from numpy.typing import NDArray

from vachak.errors import VachakError
from vachak.storage import atomic_writer, write_atomically
from vachak.voice.archive import MANIFEST, SAMPLE_RATE, Manifest, ShardEntry, Table

SHARD_SAMPLES = 8 * 60 * SAMPLE_RATE  # a shard is decoded whole, so this bounds the memory of a first start


class Codec(NamedTuple):
    subtype: str  # of Ogg, as libsndfile names it
    compression: float  # 0 is the best sound, 1 the smallest file


VORBIS = Codec("VORBIS", 0.55)


class Piece(NamedTuple):
    """A stretch of speech with its labels."""

    shard: str
    samples: NDArray[np.int16]
    table: Table


def encode_audio(samples: NDArray[np.int16], codec: Codec) -> bytes:
    encoded = io.BytesIO()
    settings = {"format": "OGG", "subtype": codec.subtype, "compression_level": codec.compression}
    with soundfile.SoundFile(encoded, "w", SAMPLE_RATE, 1, **settings) as file:
        for at in range(0, len(samples), SAMPLE_RATE):  # libvorbis puts each write on the stack
            file.write(samples[at : at + SAMPLE_RATE])
    return encoded.getvalue()


def _joined(pieces: Sequence[Piece]) -> tuple[NDArray[np.int16], Table]:
    tables = [piece.table for piece in pieces]
    offsets = np.cumsum([0, *(len(piece.samples) for piece in pieces)])
    firsts = np.cumsum([0, *(len(table.penalties) for table in tables)])
    table = Table(
        np.hstack([table.bounds + offset for table, offset in zip(tables, offsets, strict=False)]),
        np.hstack([table.contexts for table in tables]),
        np.hstack([table.pitches for table in tables]),
        np.hstack([table.penalties for table in tables]),
        np.hstack([table.sentences + first for table, first in zip(tables, firsts, strict=False)]),
        np.hstack([table.epochs + offset for table, offset in zip(tables, offsets, strict=False)]),
    )
    return np.concatenate([piece.samples for piece in pieces]), table


def _shards(pieces: Iterable[Piece]) -> Iterator[tuple[str, NDArray[np.int16], Table]]:
    groups: dict[str, list[list[Piece]]] = {}
    filled: dict[str, int] = {}
    for piece in pieces:
        if filled.get(piece.shard, SHARD_SAMPLES) >= SHARD_SAMPLES:
            groups.setdefault(piece.shard, []).append([])
            filled[piece.shard] = 0
        groups[piece.shard][-1].append(piece)
        filled[piece.shard] += len(piece.samples)
    for name, parts in groups.items():
        for number, part in enumerate(parts, 1):
            yield f"{name}-{number}" if number > 1 else name, *_joined(part)


def _members(
    about: Manifest, pieces: Iterable[Piece], codec: Codec, folder: Path | None, kept: Sequence[ShardEntry] = ()
) -> Iterator[tuple[str, bytes]]:
    """The manifest comes last. Members are named for their content, so a folder's older voice stays whole until
    then, and audio that has not changed is not encoded, or committed, again."""
    entries = list(kept)
    for name, samples, table in _shards(pieces):
        audio_name = f"{name}.{zlib.crc32(samples.data, zlib.crc32(repr(codec).encode())):08x}.ogg"
        known = folder and (folder / audio_name).exists()
        audio = (folder / audio_name).read_bytes() if folder and known else encode_audio(samples, codec)
        labels = table.to_bytes()
        table_name = f"{name}.{zlib.crc32(labels):08x}.table"
        entries.append(ShardEntry(audio_name, table_name, len(samples), zlib.crc32(labels, zlib.crc32(audio))))
        yield from ((audio_name, audio), (table_name, labels))
    yield MANIFEST, replace(about, shards=entries).to_json()


def shard_name(entry: ShardEntry) -> str:
    """As its pieces gave it."""
    return re.sub(r"(-\d+)?\.\w+\.ogg$", "", entry.audio)


def check_destination(path: Path, as_folder: bool = False) -> None:
    if path.is_dir() and not as_folder:
        raise VachakError(f"{path} is a folder: name the file that the voice is to be, such as {path / 'mine.vachak'}")


def write_voice(
    path: Path,
    about: Manifest,
    pieces: Iterable[Piece],
    *,
    codec: Codec = VORBIS,
    as_folder: bool = False,
    kept: Sequence[ShardEntry] = (),
) -> None:
    """`about.shards` is filled in here, after any that are `kept` from the voice in the folder at `path`.

    A failure leaves an older voice at `path` as it was.
    """
    check_destination(path, as_folder)
    (path if as_folder else path.parent).mkdir(parents=True, exist_ok=True)
    if not as_folder:
        with atomic_writer(path, private=True) as file, zipfile.ZipFile(file, "w") as archive:
            for name, content in _members(about, pieces, codec, None):
                archive.writestr(zipfile.ZipInfo(name), content)
        return
    names = {name for entry in kept for name in (entry.audio, entry.table)}
    for name, content in _members(about, pieces, codec, path, kept):
        names.add(name)
        write_atomically(path / name, content)
    for member in path.iterdir():
        if member.suffix in (".ogg", ".table") and member.name not in names:
            member.unlink()
