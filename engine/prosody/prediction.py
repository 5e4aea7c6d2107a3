"""The pitch, length and loudness that a voice gives a phone in its context: a sum of effects learnt by the builder."""

from __future__ import annotations

from collections.abc import Sequence
from math import prod

import numpy as np
from numpy.typing import NDArray

from vachak.prosody.context import COLUMN, COLUMNS, SIZES

# Pitch is in semitones from the voice's middle, length is log2 of milliseconds, loudness is in dB.
MEASURES = ("first_pitch", "second_pitch", "length", "loudness")
FIRST_PITCH, SECOND_PITCH, LENGTH, LOUDNESS = range(4)

PASSES = 6
SHRINKAGE = 8  # a context seen this often earns half of its effect

# Each effect has one value for every combination of its columns.
EFFECTS = (
    ("phone",),
    ("previous", "syllable_part"),
    ("next", "syllable_part"),
    ("language", "stress", "syllable_part"),
    ("language", "syllables_into_word", "syllables_left_in_word", "stress"),
    ("ending", "syllables_left_in_phrase", "syllable_part"),
    ("ending", "words_left_in_phrase", "syllables_left_in_word"),
    ("ending", "syllables_left_in_phrase", "syllables_into_phrase"),
    ("opens_sentence", "syllables_into_phrase", "syllable_part"),
    ("role", "next_role", "syllables_left_in_word", "stress"),
    ("word_edge", "syllable_part", "syllables_left_in_phrase"),
    ("phone", "previous"),
    ("phone", "next"),
    ("phone", "word_edge", "stress"),
    ("phone", "language"),
)


class EffectIndex:
    """Finds each phone's row of each effect in one table of all effects."""

    def __init__(self, effects: Sequence[Sequence[str]] = EFFECTS) -> None:
        self._strides = np.zeros((len(effects), len(COLUMNS)), np.int32)
        self._offsets = np.zeros((len(effects), 1), np.int32)
        self.size = 0
        for number, columns in enumerate(effects):
            sizes = [SIZES[column] for column in columns]
            for at, column in enumerate(columns):
                self._strides[number, COLUMN[column]] = prod(sizes[at + 1 :])
            self._offsets[number] = self.size
            self.size += prod(sizes)

    def rows(self, contexts: NDArray[np.uint8]) -> NDArray[np.int32]:
        return self._strides @ contexts + self._offsets


INDEX = EffectIndex()


def predict(effects: NDArray[np.float32], contexts: NDArray[np.uint8]) -> NDArray[np.float32]:
    """[phone][measure]"""
    return np.add.reduce(effects.take(INDEX.rows(contexts), 0))


def learn(contexts: NDArray[np.uint8], measures: NDArray[np.float32]) -> NDArray[np.float32]:
    """Fit the effects by ridge regression, one at a time in turn, so that rare contexts stay near the average."""
    rows, mean = INDEX.rows(contexts), measures.mean(axis=0)
    effects = np.zeros((INDEX.size, len(MEASURES)))
    for measure in range(len(MEASURES)):
        unexplained = measures[:, measure].astype(np.float64) - mean[measure]
        for _ in range(PASSES):
            for row in rows:
                unexplained += effects[row, measure]
                counts = np.bincount(row, minlength=INDEX.size)
                fitted = np.bincount(row, unexplained, INDEX.size) / (counts + SHRINKAGE)
                effects[counts > 0, measure] = fitted[counts > 0]
                unexplained -= fitted[row]
    effects[: SIZES["phone"]] += mean
    return effects.astype(np.float32)
