"""The 32 bytes by which a phone is compared with the recorded ones: its context, and how it sounds or should sound."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from vachak.options import LANGUAGES
from vachak.phones import PHONES, Phone
from vachak.prosody.context import COLUMN
from vachak.prosody.phrasing import Ending

KEY_COLUMNS = 32
# Scales on which a small step is a small difference in sound.
_SONORITY = {
    "silence": 0, "stop": 10, "affricate": 11, "fricative": 13, "nasal": 17,
    "lateral": 19, "rhotic": 20, "glide": 22, "offglide": 23, "vowel": 24,
}  # fmt: skip
_ENDINGS = {
    Ending.BREATH: 0, Ending.COMMA: 0, Ending.STATEMENT: 4,
    Ending.EXCLAMATION: 5, Ending.WORD_QUESTION: 6, Ending.YES_NO_QUESTION: 8,
}  # fmt: skip


def _by_phone(scale: Callable[[Phone], float]) -> list[int]:
    return [round(scale(phone)) for phone in PHONES]


_KIND = _by_phone(lambda phone: _SONORITY[phone.kind] + 2 * phone.voiced)
_PLACE = _by_phone(lambda phone: 20 + 2 * phone.place if phone.kind in ("vowel", "offglide") else 2 * phone.place)
_OPENNESS = _by_phone(lambda phone: phone.openness + 8 * phone.aspirated)
_AS_IT_IS = list(range(256))
_COPIED = ("stress", "syllables_left_in_word", "syllables_into_phrase", "language", "word")
# Each key column with the context column that it is looked up from. The kernel expects the first three.
_FROM_CONTEXT: dict[str, tuple[str, list[int]]] = {
    **{name: (name, _AS_IT_IS) for name in ("phone", "previous", "next", *_COPIED)},
    **{f"{side}_kind": (side, _KIND) for side in ("previous", "next")},
    **{f"{side}_place": (side, _PLACE) for side in ("previous", "next")},
    **{f"{side}_openness": (side, _OPENNESS) for side in ("previous", "next")},
    "syllables_left_in_phrase": ("syllables_left_in_phrase", [0, 3, 4, 5, 5, 5, 5, 5]),
    "word_start": ("word_edge", [0, 1, 0, 1]),
    "word_end": ("word_edge", [0, 0, 1, 1]),
    "english": ("language", [lang == "en" for lang in LANGUAGES]),
    "ending": ("ending", [_ENDINGS[ending] for ending in Ending]),
}
KEY = {
    name: row
    for row, name in enumerate(
        [*_FROM_CONTEXT, "first_pitch", "second_pitch", "length", "loudness", "penalty", "creak", "confusion"]
    )
}

_SOURCES = np.array([COLUMN[source] for source, _ in _FROM_CONTEXT.values()])
_TABLE = np.array([table + [0] * (256 - len(table)) for _, table in _FROM_CONTEXT.values()], np.uint8).ravel()
_TABLE_STARTS = 256 * np.arange(len(_SOURCES))[:, None]
_MEASURE_SCALES = np.array([4, 4, 16, 2], np.float32)
_MEASURE_OFFSETS = np.array([128.5, 128.5, 0.5, 200.5], np.float32)
_LOWEST, _HIGHEST = np.float32(0), np.float32(255)


def make_keys(contexts: NDArray[np.uint8], measures: NDArray[np.float32]) -> NDArray[np.uint8]:
    """[key column][phone], with no penalty, creak or confusion."""
    keys = np.zeros((KEY_COLUMNS, contexts.shape[1]), np.uint8)
    keys[: len(_SOURCES)] = _TABLE.take(contexts.take(_SOURCES, 0) + _TABLE_STARTS)
    steps = measures * _MEASURE_SCALES + _MEASURE_OFFSETS
    keys[KEY["first_pitch"] : KEY["penalty"]] = np.minimum(np.maximum(steps, _LOWEST), _HIGHEST).T
    return keys
