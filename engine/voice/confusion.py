"""How likely each recorded phone is to be taken for another, by a linear classifier of the voice's own phones."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from vachak.phones import PHONES
from vachak.voice.pools import phone_distance

MOST_CONFUSION = 48
FAR_APART = 3.0  # in phone_distance: any phone this far away makes another word
SOFTNESS = 4.0  # the classifier is surer of itself than listeners are
PRIOR_PHONES = 3  # how strongly a rare phone leans on the average of all
BATCH = 4096  # phones at a time, to keep memory flat


def confusion(sounds: NDArray[np.float32], phones: NDArray[np.uint8]) -> NDArray[np.uint8]:
    """From 0 to MOST_CONFUSION: the expected distance from each phone to the one heard, by [phone][feature]."""
    batches = [slice(at, at + BATCH) for at in range(0, len(phones), BATCH)]
    counts, centre = np.bincount(phones, minlength=len(PHONES)), sounds.mean(axis=0, dtype=np.float64)
    totals = np.column_stack([np.bincount(phones, feature, len(PHONES)) for feature in sounds.T])
    means = (totals - counts[:, None] * centre) / (counts[:, None] + PRIOR_PHONES)
    scatter = len(phones) * 1e-3 * np.eye(sounds.shape[1])  # so that a tiny voice can be solved too
    for batch in batches:
        residuals = sounds[batch] - centre - means[phones[batch]]
        scatter += residuals.T @ residuals
    weights = np.linalg.solve(scatter / len(phones), means.T)
    biases = 0.5 * np.log(counts + 1e-9) - 0.5 * (means * weights.T).sum(axis=1)

    distances = np.minimum([[phone_distance(said, heard) for heard in PHONES] for said in PHONES], FAR_APART)
    expected = np.empty(len(phones))
    for batch in batches:
        scores = ((sounds[batch] - centre) @ weights + biases) / SOFTNESS
        odds = np.exp(scores - scores.max(axis=1, keepdims=True)) * (counts > 0)
        expected[batch] = (odds * distances[phones[batch]]).sum(axis=1) / (odds.sum(axis=1) + 1e-300)
    return np.rint(expected * (MOST_CONFUSION / FAR_APART)).astype(np.uint8)
