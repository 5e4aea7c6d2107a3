import itertools

import numpy as np
import praat
import pytest
from unseen import SENTENCES, STATEMENTS

import vachak
from vachak import VachakError
from vachak.prosody.styles import STYLES

TEXT = " ".join(STATEMENTS)


@pytest.fixture(scope="module")
def plain(engine):
    return engine.synthesize(TEXT)


def stretch(speech, word):
    samples = speech.samples[speech.marks[word].sample : speech.marks[word + 1].sample]
    return vachak.Speech(samples, speech.sample_rate, [], [])


@pytest.mark.parametrize("shift", [-12, -3, 0.7, 3, 12])
def test_pitch_lands_and_length_stays(engine, plain, shift):
    speech = engine.synthesize(TEXT, pitch=shift)
    assert np.median(praat.semitones(speech, shift)) - np.median(praat.semitones(plain)) == pytest.approx(
        shift, abs=0.5
    )
    assert speech.seconds == pytest.approx(plain.seconds, rel=0.01)
    assert praat.loudness(speech) == pytest.approx(praat.loudness(plain), abs=1.5)


@pytest.mark.parametrize("speed", [0.5, 1.3, 2, 6])
def test_speed_lands_and_pitch_stays(engine, plain, speed):
    speech = engine.synthesize(TEXT, speed=speed)
    assert plain.seconds / speech.seconds == pytest.approx(speed, rel=0.05)
    assert np.median(praat.semitones(speech)) == pytest.approx(np.median(praat.semitones(plain)), abs=1)


def test_vowels_give_way_before_consonants(engine):
    def lengths(speed):
        phones = engine.explain(TEXT, speed=speed)["phones"]
        return np.array(
            [sum(p["last_sample"] - p["first_sample"] for p in phones if p["phone"] == s) for s in ("aː", "k")]
        )

    vowel, stop = lengths(4) / lengths(1)
    assert stop > 1.5 * vowel


def rise(engine, lang, voice):
    statement, asked = (engine.synthesize(SENTENCES[lang][:-1] + mark, lang=lang, voice=voice) for mark in ".?")
    styled = engine.synthesize(SENTENCES[lang], lang=lang, voice=voice, style="question")
    assert np.array_equal(asked.samples, styled.samples)
    return praat.final_pitch(asked) - praat.final_pitch(statement)


@pytest.mark.parametrize("voice", ["asha", "arun"])
@pytest.mark.parametrize("lang", SENTENCES)
def test_a_yes_no_question_ends_higher(engine, lang, voice):
    assert rise(engine, lang, voice) > 3


def test_a_question_word_takes_the_stress_instead(engine):
    asked, told = (engine.synthesize(f"वह लड़का कहाँ रहता है{mark}") for mark in "?।")
    assert praat.loudness(stretch(asked, 2)) > praat.loudness(stretch(told, 2)) + 1.5
    assert engine.explain("वह लड़का कहाँ रहता है?")["phrases"][0]["ending"] == "word_question"


@pytest.mark.parametrize(
    ("text", "ending"),
    [
        ("क्या आप कल आएँगे?", "yes_no_question"),
        ("आप कल आएँगे क्या?", "yes_no_question"),
        ("आपका नाम क्या है?", "word_question"),
        ("Is that the man who called?", "yes_no_question"),
        ("Where is it?", "word_question"),
    ],
)
def test_the_two_kinds_of_question_are_told_apart(engine, text, ending):
    assert engine.explain(text)["phrases"][-1]["ending"] == ending


def test_an_exclamation_makes_the_last_words_first_syllable_louder_and_longer(engine):
    def first_syllable(text):
        found, speech = engine.explain(text), engine.synthesize(text)
        word = found["words"][-1]
        end = found["phones"][len(word["syllables"][0]) - len(word["phones"]) - 1]["last_sample"]
        return vachak.Speech(speech.samples[word["first_sample"] : end], 16000, [], [])

    pairs = [
        (first_syllable(words + "!"), first_syllable(words + "।"))
        for words in ("यह तो कमाल", "बहुत सारा पानी", "वह रहा मेला")
    ]
    assert np.mean([cried.seconds / told.seconds for cried, told in pairs]) > 1.15
    assert np.mean([praat.loudness(cried) - praat.loudness(told) for cried, told in pairs]) > 2


def test_urgent_is_shorter_and_louder(engine, plain):
    speech = engine.synthesize(f"<urgent>{TEXT}</urgent>")
    assert speech.seconds < 0.85 * plain.seconds
    assert praat.loudness(speech) > praat.loudness(plain) + 2


def test_sad_is_longer_softer_and_flatter_by_its_level(engine, plain):
    full, half = (engine.synthesize(f'<sad level="{level}">{TEXT}') for level in (1, 0.5))
    assert full.seconds > 1.15 * plain.seconds
    assert plain.seconds < half.seconds < full.seconds
    assert praat.loudness(full) < praat.loudness(half) < praat.loudness(plain) - 1
    assert praat.pitch_range(full) < 0.85 * praat.pitch_range(plain)


def test_a_whisper_has_no_voice(engine, plain):
    speech = engine.synthesize(TEXT, style="whisper")
    assert praat.voiced_share(speech) < 0.1
    assert praat.loudness(plain) - 18 < praat.loudness(speech) < praat.loudness(plain) - 4


def test_every_style_differs_from_every_other_and_none_clips(engine, plain):
    def profile(speech):
        """In steps that a listener would notice."""
        voiced = praat.voiced_share(speech) > 0.2
        pitches = (
            [np.median(praat.semitones(speech)), praat.pitch_range(speech), praat.final_pitch(speech) / 2]
            if voiced
            else [0] * 3
        )
        return np.array(
            [*pitches, np.log(speech.seconds) / 0.04, praat.loudness(speech), praat.brightness(speech) / 1.5]
        )

    speeches = {style: engine.synthesize(TEXT, style=style) for style in STYLES}
    assert all(np.abs(speech.samples.astype(int)).max() < 32000 for speech in speeches.values())
    del speeches["exclamation"]  # it changes one syllable, and has its own test
    profiles = {name: profile(speech) for name, speech in {**speeches, "plain": plain}.items()}
    for a, b in itertools.combinations(profiles, 2):
        assert np.abs(profiles[a] - profiles[b]).max() > 1, (a, b)


def test_a_tag_around_one_word_leaves_the_others_alone(engine):
    words = STATEMENTS[1].split()
    plain = engine.synthesize(" ".join(words))
    tagged = engine.synthesize(" ".join([*words[:4], f"<grief>{words[4]}</grief>", *words[5:]]))
    assert stretch(tagged, 4).seconds > 1.3 * stretch(plain, 4).seconds
    assert stretch(tagged, 1).seconds == pytest.approx(stretch(plain, 1).seconds, abs=0.001)
    assert praat.loudness(stretch(tagged, 1)) == pytest.approx(praat.loudness(stretch(plain, 1)), abs=0.3)


def test_a_long_sentence_breaks_at_a_function_word(engine):
    text = "सरकार ने किसानों के लिए अगले महीने से नई योजना चलाने की घोषणा की लेकिन विपक्ष ने उसे चुनाव से पहले का दिखावा बताया।"
    assert [phrase["text"].split()[0] for phrase in engine.explain(text)["phrases"]] == ["सरकार", "लेकिन"]


def test_users_add_and_change_styles(plain):
    engine = vachak.Engine(styles={"news": {"speed": 1.5}, "sad": {"speed": 0.5}})
    assert plain.seconds / engine.synthesize(f"<news>{TEXT}").seconds == pytest.approx(1.5, rel=0.05)
    assert engine.synthesize(TEXT, style="sad").seconds > 1.9 * plain.seconds
    for styles, cause in [
        ({"x": {"sped": 1}}, "unknown field 'sped'"),
        ({"x": {"speed": 0}}, "speed must be"),
        ({"A b": {}}, "name"),
    ]:
        with pytest.raises(VachakError, match=cause):
            vachak.Engine(styles=styles)
