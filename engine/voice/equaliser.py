"""A voice's tone is set as it is decoded: that costs nothing while speaking, and leaves its recordings as they were."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from vachak.synthesis import _native
from vachak.synthesis.filters import equaliser_filter

BLOCK = 1 << 18
OVERLAP = 4096  # on each side of a block: more than the filter, the soft edges and the limiter reach


def equalise(samples: NDArray[np.int16], corners: Sequence[Sequence[float]]) -> NDArray[np.int16]:
    """Through a curve of (Hz, dB) corners and the limiter, with no delay."""
    taps, padded = equaliser_filter(corners), np.pad(samples, OVERLAP)
    result = np.empty_like(samples)
    for at in range(0, len(samples), BLOCK):
        block = padded[at : at + BLOCK + 2 * OVERLAP] / np.float32(32768)
        finished = np.empty(len(block), np.int16)
        _native.finish(block, np.zeros(0, np.int32), np.zeros(0, np.float32), taps, 1, 0.0, finished)
        result[at : at + BLOCK] = finished[OVERLAP:-OVERLAP]
    return result
