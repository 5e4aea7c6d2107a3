from dataclasses import replace
from itertools import islice
from types import SimpleNamespace

import numpy as np
import pytest

import vachak
from vachak.adapters.cli import main
from vachak.errors import VachakError
from vachak.options import LANGUAGES
from vachak.prosody.transcription import transcribe_text
from vachak.voice.archive import SAMPLE_RATE, UNUSABLE, Table, VoiceArchive
from vachak.voice.catalogue import find_voice, minimal_path
from vachak.voice.index import LONGEST_PERIOD
from vachak.voices import builder, minimal, recordings
from vachak.voices.coverage import script_lines
from vachak.voices.minimal import derive_minimal
from vachak.voices.rehearsal import rehearsal
from vachak.voices.writer import Piece, write_voice

MAX_BYTES = 170_000  # for a minute of speech, which would take 210,000


def excerpt(path, seconds):
    """A small voice: the start of the default one's Hindi numbers, where diphones recur."""
    shipped = VoiceArchive(find_voice("asha"))
    samples, table = shipped.shard(next(s for s in shipped.manifest.shards if s.audio.startswith("hi-numbers")))
    end = seconds * SAMPLE_RATE
    own = table.bounds[2] < end
    labels = table.bounds[:, own], table.contexts[:, own], table.pitches[:, own], table.penalties[own]
    table = Table(*labels, table.sentences[:, :0], table.epochs[table.epochs < end])
    write_voice(path, replace(shipped.manifest, equaliser=[]), [Piece("numbers", samples[:end], table)])
    return path


def contents(path):
    voice = VoiceArchive(path)
    (entry,) = voice.manifest.shards
    return voice.shard(entry)


@pytest.fixture(autouse=True)
def own_cache(tmp_path_factory, monkeypatch):
    monkeypatch.setenv("VACHAK_CACHE", str(tmp_path_factory.getbasetemp() / "minimal-cache"))


@pytest.fixture(scope="module")
def voice(tmp_path_factory):
    path = excerpt(tmp_path_factory.mktemp("voice") / "mine.vachak", 60)
    derive_minimal(path, minimal_path(path), MAX_BYTES)
    return path


def test_the_room_is_filled_and_not_overrun(voice):
    assert 0.9 * MAX_BYTES < minimal_path(voice).stat().st_size <= MAX_BYTES


def test_every_diphone_and_pause_edge_is_kept(voice):
    def diphones(table):
        usable = table.penalties != UNUSABLE
        phones, before, after = table.contexts[:3]
        joined = usable[:-1] & usable[1:] & (table.bounds[2, :-1] == table.bounds[0, 1:])
        sides = (before, phones, usable), (phones, after, usable), (phones[:-1], phones[1:], joined)
        return [set(zip(first[among], second[among], strict=True)) for first, second, among in sides]

    (_, full), (_, small) = contents(voice), contents(minimal_path(voice))
    assert len(small.penalties) < 0.9 * (full.penalties != UNUSABLE).sum()
    assert diphones(small) == diphones(full)


def test_phones_keep_their_sound_their_margins_and_their_epochs(voice):
    def surroundings(samples, table):
        for (start, _, end), context in zip(table.bounds.T, table.contexts.T, strict=True):
            epochs = table.epochs[(table.epochs >= start) & (table.epochs < end)] - start
            sound = samples[start - minimal.LEAST_MARGIN : end + minimal.LEAST_MARGIN].astype(float)
            yield (context.tobytes(), len(sound), epochs.tobytes()), sound

    originals, likeness = dict(surroundings(*contents(voice))), []
    for key, sound in surroundings(*contents(minimal_path(voice))):
        likeness.append(np.corrcoef(sound, originals[key])[0, 1])
    assert np.median(likeness) > 0.8


def test_no_false_period_arises_where_stretches_meet(voice):
    def edge_periods(table):
        """The period in which each phone starts or ends."""
        following = np.searchsorted(table.epochs, table.bounds[::2]).clip(1, len(table.epochs) - 1)
        periods = np.minimum(table.epochs[following] - table.epochs[following - 1], LONGEST_PERIOD + 1)
        inside = (table.bounds[0] > table.epochs[0]) & (table.bounds[2] <= table.epochs[-1])
        return {(c.tobytes(), *p) for c, p in zip(table.contexts.T[inside], periods.T[inside], strict=True)}

    assert edge_periods(contents(minimal_path(voice))[1]) <= edge_periods(contents(voice)[1])


@pytest.mark.parametrize("lang", LANGUAGES)
def test_it_speaks_every_language(voice, lang):
    engine = vachak.Engine(voice)
    full, small = (engine.synthesize("₹2,750", lang=lang, inventory=size).samples for size in ("full", "minimal"))
    assert 0.7 < len(small) / len(full) < 1.4
    assert 0.5 < small.std() / full.std() < 2


def test_rehearsed_sentences_are_not_the_recorded_ones():
    recorded = b" ".join(b"".join(word.phones for word in transcribe_text(line, "hi")) for line in script_lines("hi"))
    spoken = [phrase.words for phrase in islice(rehearsal(["hi"]), 500) if len(phrase.words) > 4]
    assert np.mean([b"".join(word.phones for word in words) in recorded for words in spoken]) < 0.02
    assert np.mean([words[0].word.lang == "hi" for words in spoken]) > 0.6


def test_too_little_room_is_refused_and_nothing_is_lost(tmp_path, monkeypatch):
    voice, output = excerpt(tmp_path / "mine.vachak", 3), tmp_path / "older"
    output.write_text("older")
    monkeypatch.setattr(minimal, "BYTES_PER_SAMPLE", 0.01)  # so that the first try is too large, and is not the last
    with pytest.raises(VachakError, match=r"needs [\d,]+ bytes to keep every diphone, not 6,000"):
        derive_minimal(voice, output, 6000)
    assert output.read_text() == "older"


def test_the_command_writes_beside_the_voice_and_never_over_it(tmp_path, capsys):
    voice, small = excerpt(tmp_path / "mine.vachak", 3), tmp_path / "mine.minimal.vachak"
    assert main(["voice", "minimal", str(voice)]) == 0
    assert str(small) in capsys.readouterr().out
    written = small.read_bytes()
    assert main(["voice", "minimal", str(small)]) == 1
    assert "start from the full voice" in capsys.readouterr().err
    assert small.read_bytes() == written


def test_building_derives_one_when_asked_and_renews_an_older_one(tmp_path, monkeypatch):
    def build_voice(_, output, **about):
        excerpt(output, int(about["description"]))
        return SimpleNamespace(summary=str)

    monkeypatch.setattr(builder, "build_voice", build_voice)
    monkeypatch.setattr(recordings, "find_recordings", lambda *_: ([], []))
    voice = tmp_path / "mine.vachak"
    build = ["voice", "build", str(tmp_path), "--lang", "hi", "-o", str(voice), "--description"]
    assert main([*build, "1"]) == 0
    assert not minimal_path(voice).exists()
    for seconds, *flags in (["2", "--minimal"], ["3"]):
        assert main([*build, seconds, *flags]) == 0
        assert VoiceArchive(minimal_path(voice)).manifest.shards[0].samples > (int(seconds) - 1) * SAMPLE_RATE


def test_a_damaged_voice_is_named(tmp_path, capsys):
    (voice := tmp_path / "mine.vachak").write_text("not a voice")
    assert main(["voice", "minimal", str(voice)]) == 1
    assert "is damaged" in capsys.readouterr().err
    assert not minimal_path(voice).exists()
