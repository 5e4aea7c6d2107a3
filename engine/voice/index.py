"""Measure a voice's phones and lay them out for the search. None of this is stored in the voice, so it can improve."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from vachak.errors import VachakError
from vachak.prosody import prediction
from vachak.prosody.context import COLUMN
from vachak.synthesis.keys import KEY, KEY_COLUMNS, make_keys
from vachak.synthesis.spectrum import SAMPLE_RATE, mel_power
from vachak.voice.archive import UNUSABLE, Table
from vachak.voice.confusion import confusion
from vachak.voice.inventory import sentence_key
from vachak.voice.pools import bucket_of, make_pools

BLOCK_UNITS = 32
JOIN_BANDS, JOIN_WIDTH = 24, 32  # the bytes after the bands all hold pitch, which is how it gets its weight
JOIN_WINDOW = 320
JOIN_FLOOR = 2e-7  # differences under -67 dB are not heard beside speech
STEPS_PER_DB, STEPS_PER_SEMITONE = 2.0, 6.0
LONGEST_PERIOD = 320
LONE_PHONES, LONE_PENALTY = 16, 80  # words that were said alone, such as letter names, sound odd inside a sentence


class Measured(NamedTuple):
    table: Table
    offset: int  # of the shard in the inventory's audio
    measures: NDArray[np.float32]
    creak: NDArray[np.uint8]
    joins: NDArray[np.uint8]  # [start, middle, end][phone][join feature]


def _pitch_at(positions: NDArray[np.integer], epochs: NDArray[np.int32], pitch_hz: float) -> NDArray[np.float64]:
    """Semitones from the voice's middle, over two periods, with lines drawn across unvoiced stretches."""
    periods = np.diff(epochs)
    voiced = np.flatnonzero((np.maximum(periods[:-1], periods[1:]) <= LONGEST_PERIOD) & (periods[1:] > 0))
    if not len(voiced):
        return np.zeros(positions.shape)
    hertz = 2 * SAMPLE_RATE / (periods[voiced] + periods[voiced + 1])
    return np.interp(positions, epochs[voiced + 1], 12 * np.log2(hertz / pitch_hz))


def _creak(table: Table) -> NDArray[np.uint8]:
    """Sixteenths of each phone that lie outside a run of like periods."""
    periods = np.diff(table.epochs, prepend=0)
    steady = (periods <= LONGEST_PERIOD) & (np.abs(np.diff(periods, prepend=0)) <= 0.12 * periods)
    start, _, end = table.bounds
    so_far = np.interp([start, end], np.append(0, table.epochs), np.append(0, np.cumsum(periods * steady)))
    return (16 * (1 - (so_far[1] - so_far[0]) / (end - start))).round().clip(0, 16).astype(np.uint8)


def measure_shard(samples: NDArray[np.int16], table: Table, offset: int, pitch_hz: float) -> Measured:
    start, middle, end = table.bounds
    places, which = np.unique(table.bounds, return_inverse=True)
    power = mel_power(samples, places, JOIN_WINDOW, JOIN_BANDS) / 32768**2
    joins = np.empty((len(places), JOIN_WIDTH))
    joins[:, :JOIN_BANDS] = STEPS_PER_DB * 10 * np.log10(1 + power / JOIN_FLOOR)
    joins[:, JOIN_BANDS:] = 128 + STEPS_PER_SEMITONE * _pitch_at(places, table.epochs, pitch_hz)[:, None]
    which = which.reshape(3, -1)
    measures = np.column_stack(
        [
            _pitch_at(start + (middle - start) // 2, table.epochs, pitch_hz),
            _pitch_at(middle + (end - middle) // 2, table.epochs, pitch_hz),
            np.log2((end - start) * (1000 / SAMPLE_RATE)),
            10 * np.log10(power.sum(axis=1)[which[1]] + 1e-5),
        ]
    )
    return Measured(
        table, offset, measures.astype(np.float32), _creak(table), joins.round().clip(0, 255).astype(np.uint8)[which]
    )


def _sentences(shards: Sequence[Measured], contexts: NDArray[np.uint8]) -> NDArray[np.int64]:
    found, base = [], 0
    for shard in shards:
        for first, last in (shard.table.sentences.T + base).tolist():
            ending = int(contexts[COLUMN["ending"], last - 1])
            found.append((sentence_key(contexts[0, first:last].tobytes(), ending), first, last))
        base += len(shard.measures)
    return np.array(found, np.int64).reshape(-1, 3)


def make_index(shards: Sequence[Measured]) -> dict[str, NDArray[Any]]:
    """Every array of an Inventory but its audio."""
    contexts = np.hstack([shard.table.contexts for shard in shards])
    bounds = np.vstack([shard.table.bounds.T + np.int32(shard.offset) for shard in shards])
    measures = np.vstack([shard.measures for shard in shards])
    penalties = np.concatenate([shard.table.penalties for shard in shards])
    usable = np.flatnonzero(penalties != UNUSABLE)
    if not len(usable):
        raise VachakError("the voice has no usable speech")

    buckets = np.concatenate([bucket_of(half, contexts[0, usable], contexts[1 + half, usable]) for half in (0, 1)])
    order = np.argsort(buckets, kind="stable")
    halves, segments = order // len(usable), usable[order % len(usable)]
    starts, ends = bounds[segments, halves], bounds[segments, halves + 1]
    row_of_half = np.full(2 * len(bounds) + 1, -1)
    row_of_half[2 * segments + halves] = np.arange(len(order))
    successors = row_of_half[2 * segments + halves + 1]
    successors[starts[successors] != ends] = -1

    segment_keys = make_keys(contexts, measures)
    segment_keys[KEY["penalty"]] = penalties
    sentences = _sentences(shards, contexts)
    for _, first, last in sentences[sentences[:, 2] - sentences[:, 1] < LONE_PHONES].tolist():
        segment_keys[KEY["penalty"], first:last] = np.minimum(penalties[first:last], 254 - LONE_PENALTY) + LONE_PENALTY
    segment_keys[KEY["creak"]] = np.concatenate([shard.creak for shard in shards])
    joins = np.hstack([shard.joins for shard in shards])
    sounds = np.hstack([*joins[:, usable, :JOIN_BANDS], measures[usable, prediction.LENGTH, None]])
    segment_keys[KEY["confusion"], usable] = confusion(sounds, contexts[0, usable])
    keys = np.pad(segment_keys[:, segments], ((0, 0), (0, -len(order) % BLOCK_UNITS)))
    lessons = measures[usable]
    lessons[:, :2] = np.hstack([shard.table.pitches for shard in shards]).T[usable] / 4
    return {
        "epochs": np.concatenate([shard.table.epochs + np.int32(shard.offset) for shard in shards]),
        "keys": keys.reshape(KEY_COLUMNS, -1, BLOCK_UNITS).transpose(1, 0, 2),
        "units": np.column_stack([starts, ends, successors, segments]).astype(np.int32),
        "edges": np.stack([joins[halves, segments], joins[halves + 1, segments]], axis=1),
        "pools": make_pools(buckets[order]),
        "bounds": bounds,
        "phones": contexts[0],
        "measures": measures,
        "sentences": sentences,
        "effects": prediction.learn(contexts[:, usable], lessons),
    }
