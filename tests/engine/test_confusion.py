import numpy as np

from vachak.phones import PHONE_IDS
from vachak.voice.confusion import BATCH, MOST_CONFUSION, confusion


def test_a_phone_that_sounds_like_another_is_doubted_by_how_much_the_two_differ():
    phones = np.resize([PHONE_IDS[symbol] for symbol in ("iː", "i", "s")], BATCH + 100).astype(np.uint8)
    sounds = np.resize(20 * np.eye(3), (len(phones), 3)) + np.random.default_rng(0).normal(size=(len(phones), 3))
    sounds[0], sounds[3] = sounds[1], sounds[2]  # one long i sounds short, and another sounds like s
    found = confusion(sounds.astype(np.float32), phones)
    assert 0 < found[0] < MOST_CONFUSION / 2
    assert found[3] == MOST_CONFUSION
    assert not found[4:].any()


def test_a_single_phone_is_not_confused():
    assert confusion(np.ones((1, 73), np.float32), np.array([PHONE_IDS["a"]], np.uint8)).tolist() == [0]
