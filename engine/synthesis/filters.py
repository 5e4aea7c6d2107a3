"""The output filters, designed here since SciPy is too slow to import before the first audio."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache

import numpy as np
from numpy.typing import NDArray

from vachak.synthesis.spectrum import SAMPLE_RATE

TAPS = 96
# (Hz, gain) corners. At 8 kHz nothing may be left above 4 kHz, or it would fold back into the speech.
NARROW = ((0, 1), (3620, 1), (3621, 0), (8000, 0))
# A line carries 300 to 3,400 Hz, so power under that is wasted, and consonants need help at the top of it.
TELEPHONE = ((0, 0), (90, 0), (230, 0.9), (1000, 1), (2000, 1.3), (3000, 1.6), (3620, 1.6), (3621, 0), (8000, 0))
WIDE_TELEPHONE = ((0, 0), (60, 0), (160, 1), (1000, 1), (3000, 1.3), (7200, 1.3), (7201, 0), (8000, 0))


@cache
def output_filter(sample_rate: int, telephone: bool) -> NDArray[np.float32]:
    """Taps for 16 kHz input, centred on TAPS / 2. Empty when there is nothing to do."""
    if sample_rate == SAMPLE_RATE and not telephone:
        return np.zeros(0, np.float32)
    corners = (WIDE_TELEPHONE if sample_rate == SAMPLE_RATE else TELEPHONE) if telephone else NARROW
    hertz, gains = np.array(corners).T
    return _taps(np.interp(_frequencies(), hertz, gains))


def equaliser_filter(corners: Sequence[Sequence[float]]) -> NDArray[np.float32]:
    """Taps for a curve through (Hz, dB) corners."""
    hertz, decibels = np.array(corners).T
    return _taps(10 ** (np.interp(_frequencies(), hertz, decibels) / 20))


def _frequencies() -> NDArray[np.floating]:
    return np.fft.rfftfreq(4096, 1 / SAMPLE_RATE)


def _taps(response: NDArray[np.floating]) -> NDArray[np.float32]:
    ideal = np.roll(np.fft.irfft(response), TAPS // 2)[:TAPS]
    return (ideal * np.kaiser(TAPS + 1, 7)[:TAPS]).astype(np.float32)
