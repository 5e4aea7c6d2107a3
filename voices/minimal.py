"""Derive the minimal inventory of a voice: an ordinary voice, made of the short stretches that speech needs most."""

from __future__ import annotations

import tempfile
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from tqdm import tqdm

from vachak.errors import VachakError
from vachak.phones import PHONES
from vachak.storage import write_atomically
from vachak.voice.archive import SAMPLE_RATE, UNUSABLE, Table, VoiceArchive
from vachak.voice.index import LONGEST_PERIOD, Measured, measure_shard
from vachak.voices.rehearsal import rehearsal
from vachak.voices.thinning import MARGIN, Thinning
from vachak.voices.writer import Codec, Piece, check_destination, write_voice

MAX_BYTES = 5_000_000
SHARD = "minimal"
OPUS = Codec("OPUS", 0.92)  # 26 kbit/s; docs/small-devices.md has the comparison
BYTES_PER_SAMPLE = 3520 / SAMPLE_RATE  # of audio and tables: a little over the usual, so that one try is enough
HEADER_BYTES = 4000  # the manifest, and the headers of the zip and Ogg files
LEAST_MARGIN = 192  # samples: a join may move by 6 ms, and most of its fade lies within 6 ms more


def _cut_after(edge: int, epochs: NDArray[np.int32]) -> int:
    """Where to end a stretch so that the next one's epochs make no false period with its own: on an epoch if it is
    voiced there, and otherwise more than a period past the last."""
    earliest = edge + LEAST_MARGIN
    following = int(np.searchsorted(epochs, earliest))
    if following == 0:
        return earliest
    clear = int(epochs[following - 1]) + LONGEST_PERIOD + 1
    return int(epochs[following]) if following < len(epochs) and epochs[following] < clear else max(earliest, clear)


def _stretches(samples: NDArray[np.int16], table: Table, kept: NDArray[np.bool_]) -> Iterator[Piece]:
    phones = np.flatnonzero(kept)
    starts, _, ends = table.bounds
    backwards = -table.epochs[::-1].copy()
    for run in np.split(phones, np.flatnonzero(starts[phones[1:]] - ends[phones[:-1]] > 2 * MARGIN) + 1):
        if not len(run):
            continue
        first, last = -_cut_after(-int(starts[run[0]]), backwards), _cut_after(int(ends[run[-1]]), table.epochs)
        sound = np.pad(samples[max(first, 0) : last], (max(-first, 0), max(last - len(samples), 0)))
        epochs = table.epochs[slice(*np.searchsorted(table.epochs, (first, last)))]
        labels = table.contexts[:, run], table.pitches[:, run], table.penalties[run]
        no_sentences = table.sentences[:, :0]
        yield Piece(SHARD, sound, Table(table.bounds[:, run] - first, *labels, no_sentences, epochs - first))


def _measure(voice: VoiceArchive) -> Iterator[Measured]:
    offset = 0
    for entry in voice.manifest.shards:
        yield measure_shard(*voice.shard(entry), offset, voice.manifest.pitch_hz)
        offset += entry.samples + 1  # so that no phone seems to run on into the next shard


def _pieces(voice: VoiceArchive, kept: NDArray[np.bool_]) -> Iterator[Piece]:
    """Shards are decoded again, one at a time, so that a large voice is never in memory whole."""
    for entry in voice.manifest.shards:
        samples, table = voice.shard(entry)
        own, kept = np.split(kept, [len(table.penalties)])
        yield from _stretches(samples, table, own)


def derive_minimal(voice: Path, output: Path, max_bytes: int = MAX_BYTES, *, progress_bar: bool = False) -> None:
    """Write a voice of at most `max_bytes` with every diphone of `voice`. A failure leaves `output` as it was."""
    archive = VoiceArchive(voice)
    check_destination(output)
    if output.exists() and output.samefile(voice):
        raise VachakError(f"{voice} would be replaced by its own minimal inventory: start from the full voice")
    shards = list(_measure(archive))
    if all((shard.table.penalties == UNUSABLE).all() for shard in shards):
        raise VachakError(f"the voice {voice} has no usable speech")
    # As shards are once read: their phones numbered anew, and their audio equalised.
    about = replace(archive.manifest, phones=[phone.symbol for phone in PHONES], equaliser=[])
    thinning = Thinning(shards, about.pitch_hz, rehearsal(about.languages))
    room = max(max_bytes - HEADER_BYTES, 1) / BYTES_PER_SAMPLE
    layout = "{desc}: {percentage:3.0f}% {bar} {elapsed}"
    with (
        tempfile.TemporaryDirectory() as folder,
        tqdm(total=1.0, bar_format=layout, ascii=True, leave=False, disable=None if progress_bar else True) as bar,
    ):
        draft = Path(folder) / "draft"
        while True:
            bar.set_description_str("choosing")
            for done in thinning.shrink_to(room):
                bar.update(0.3 * done - bar.n)
            bar.set_description_str("writing")
            write_voice(draft, about, _pieces(archive, thinning.kept), codec=OPUS)
            if (size := draft.stat().st_size) <= max_bytes:
                break
            if thinning.samples > room:
                raise VachakError(f"the voice {voice} needs {size:,} bytes to keep every diphone, not {max_bytes:,}")
            room = 0.98 * thinning.samples * max_bytes / size
        output.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(output, draft.read_bytes(), private=True)  # it may be someone's own voice
