import numpy as np
import praat
import pytest
import reference_kernels as reference
from unseen import SENTENCES

from vachak import Speech
from vachak.prosody.context import COLUMNS, describe
from vachak.prosody.phrasing import Ending, Phrase
from vachak.prosody.prediction import predict
from vachak.prosody.transcription import transcribe_text
from vachak.synthesis import waveform
from vachak.synthesis.encoding import encode, wav_bytes
from vachak.synthesis.selection import Costs, cost_table, select_units
from vachak.voice.archive import VoiceArchive
from vachak.voice.cache import load_inventory
from vachak.voice.catalogue import find_voice

RATE = 16000


@pytest.fixture(scope="module")
def inventory():
    return load_inventory(VoiceArchive(find_voice("asha")))


def wanted(inventory, lang):
    phrase = Phrase(transcribe_text(SENTENCES[lang], lang), Ending.STATEMENT, True)
    contexts = np.frombuffer(describe(phrase), np.uint8).reshape(len(COLUMNS), -1)
    return contexts, predict(inventory.effects, contexts)


@pytest.mark.parametrize("lang", SENTENCES)
def test_selection_finds_as_cheap_a_path_as_the_numpy_search(inventory, lang):
    # With a beam that drops nothing, ties cannot send the two searches different ways.
    costs = Costs({**cost_table(), "search": {**cost_table()["search"], "candidates": 12, "beam": 256}})
    target = wanted(inventory, lang)
    chosen = select_units(inventory, *target, costs)
    least, _ = reference.cheapest_path(inventory, *target, costs)
    assert reference.path_cost(inventory, *target, costs, chosen.tolist()) == least


def test_the_english_costs_change_english_alone(inventory):
    without = Costs({**cost_table(), "english": {"everywhere": {}}})
    for lang, changes in (("en", True), ("hi", False)):
        target = wanted(inventory, lang)
        chosen = [select_units(inventory, *target, costs) for costs in (Costs(cost_table()), without)]
        assert np.array_equal(*chosen) != changes


@pytest.mark.parametrize("lang", SENTENCES)
def test_joining_equals_the_numpy_version(inventory, lang):
    spans = inventory.units[select_units(inventory, *wanted(inventory, lang), Costs(cost_table())), :2].copy()
    expected = reference.joined(inventory.audio, spans)
    np.testing.assert_allclose(waveform.join(inventory, spans, with_epochs=False).samples, expected, atol=1e-5)


def vowel(hertz=160, formants=(700, 1200, 2600)):
    times = np.arange(RATE) / RATE
    harmonics = hertz * np.arange(1, int(7000 / hertz))
    response = np.prod([1 / (1 - (harmonics / f) ** 2 + 0.12j * harmonics / f) for f in formants], axis=0) / harmonics
    samples = (response @ np.exp(2j * np.pi * harmonics[:, None] * times)).real
    epochs = np.arange(0, RATE, RATE / hertz).round().astype(np.int32)
    return waveform.Waveform((0.4 * samples / np.abs(samples).max()).astype(np.float32), np.int32([0, RATE]), epochs)


def reshaped(wave, shift=0.0, length=RATE):
    samples = waveform.reshape(wave, np.int32([0, length]), np.float32([[shift, 1, 0, 0]] * 2), 160).samples
    return Speech(samples * 32768, RATE, [], [])


def formants(speech):
    found = praat.sound(speech).to_formant_burg(max_number_of_formants=3, maximum_formant=3200)
    return [found.get_value_at_time(number, 0.5) for number in (1, 2)]


def test_esnola_asked_for_nothing_changes_nothing():
    wave = vowel(173)
    whole_periods = slice(wave.epochs[-1])
    np.testing.assert_allclose(reshaped(wave).samples[whole_periods] / 32768, wave.samples[whole_periods], atol=2e-3)


@pytest.mark.parametrize("shift", [-12, -5, -1, 3, 7])
def test_esnola_moves_pitch_and_keeps_formants(shift):
    speech = reshaped(vowel(120), shift)
    assert np.median(praat.semitones(speech, shift)) == pytest.approx(12 * np.log2(1.2) + shift, abs=0.05)
    assert formants(speech) == pytest.approx(formants(reshaped(vowel(120))), rel=0.09)  # they may follow by 7 %


def test_repeated_periods_carry_a_little_jitter():
    speech = reshaped(vowel(), length=3 * RATE)
    periods = speech.samples[RATE : 2 * RATE].reshape(-1, 100)
    assert np.median(praat.semitones(speech)) == pytest.approx(12 * np.log2(1.6), abs=0.05)
    assert 0.002 < periods.max(axis=1).std() / periods.max() < 0.05


def tone_level(hertz, telephone=False):
    tone = (0.1 * np.sin(2 * np.pi * hertz * np.arange(RATE) / RATE)).astype(np.float32)
    wave = waveform.Waveform(tone, np.int32([0, RATE]), np.int32([]))
    out = waveform.finish(wave, waveform.NO_TONES, 8000, telephone)[2000:6000] / 32768
    return 20 * np.log10(out.std() / (0.1 / 2**0.5) + 1e-9)


def test_8_khz_keeps_the_telephone_band_and_folds_nothing_back():
    assert all(abs(tone_level(hertz)) < 0.5 for hertz in (300, 1000, 3300))
    assert all(tone_level(hertz) < -60 for hertz in (4100, 5000, 7500))


def test_the_telephone_profile_drops_bass_and_lifts_consonants():
    assert tone_level(60, True) + 6 < tone_level(1000, True) < tone_level(3000, True) - 2


def test_the_limiter_turns_down_instead_of_clipping():
    wave = vowel()
    clean = wave.samples[4000:12000].copy()
    out = waveform.finish(wave, np.float32([[8, 0], [8, 0]]), RATE, False)
    assert 28000 < np.abs(out).max() < 32000
    assert np.corrcoef(out[4000:12000], clean)[0, 1] > 0.995


def test_g711_has_the_standard_codes():
    samples = np.int16([0, 32767, -32768, 1000, -1000])
    assert encode(samples, "ulaw").hex() == "ff8000ce4e"
    assert encode(samples, "alaw").hex() == "d5aa2afa7a"


def test_wav_reads_back():
    import io
    import wave

    with wave.open(io.BytesIO(wav_bytes(np.int16([1, -2, 3]), 8000))) as file:
        assert (file.getframerate(), file.getnchannels(), file.readframes(9)) == (8000, 1, b"\1\0\xfe\xff\3\0")
