import json
import os
import shutil
import zipfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import psutil
import pytest

import vachak
from vachak import VachakError
from vachak.voice import equaliser
from vachak.voice.archive import VoiceArchive
from vachak.voice.cache import cache_path
from vachak.voice.catalogue import find_voice, minimal_path, shipped_voices, user_voices_dir
from vachak.voices.writer import Piece, write_voice

VERSION_1 = Path(__file__).with_name("version-1.vachak")
VERSION_2 = Path(__file__).with_name("version-2.vachak")
TEXT = "एक नया दिन"


@pytest.fixture
def voice(tmp_path, monkeypatch):
    monkeypatch.setenv("VACHAK_CACHE", str(tmp_path / "cache"))
    return Path(shutil.copy(VERSION_1, tmp_path / "small.vachak"))


def spoken(voice):
    return vachak.Engine(voice).synthesize(TEXT).samples


def test_a_version_1_voice_opens_and_speaks_phones_that_it_lacks(voice):
    speech = vachak.Engine(voice).synthesize("Zebras wish for joy. தமிழ்")
    assert speech.seconds > 1
    assert speech.samples.std() > 1000


def test_a_version_2_voice_is_heard_through_its_equaliser():
    """It is the version 1 voice, 6 dB down below 1 kHz and 6 dB up above 2 kHz."""
    plain, bright = (voice.shard(voice.manifest.shards[0])[0] for voice in map(VoiceArchive, (VERSION_1, VERSION_2)))
    hertz, (before, after) = np.fft.rfftfreq(len(plain), 1 / 16000), np.fft.rfft([plain, bright])
    for low, high, gain in ((100, 600, 0.5), (2500, 7000, 2.0)):
        band = (hertz > low) & (hertz < high)
        assert np.linalg.norm(after[band] - gain * before[band]) < 0.05 * np.linalg.norm(after[band])
    assert spoken(VERSION_2).std() > 500


def test_the_equaliser_leaves_no_seam_between_its_blocks_and_never_clips():
    tone = (20000 * np.sin(np.arange(equaliser.BLOCK + 50_000) * 2 * np.pi / 16)).astype(np.int16)
    halved, raised = (equaliser.equalise(tone, [[0, decibels]])[200:-200] for decibels in (-6.0206, 12))
    assert np.abs(halved - tone[200:-200] / 2).max() < 2
    assert np.abs(raised / 31130 - tone[200:-200] / 20000).max() < 0.01


def overwrite(path, at):
    with path.open("r+b") as file:
        file.seek(at)
        file.write(b"\x7f" * 3000)


@pytest.mark.parametrize(
    "damage",
    [
        lambda path: os.truncate(path, 0),
        lambda path: os.truncate(path, path.stat().st_size // 2),
        lambda path: overwrite(path, 0),
        lambda path: overwrite(path, 20_000),
        lambda path: overwrite(path, path.stat().st_size - 3000),
    ],
)
def test_a_damaged_cache_is_rebuilt(voice, damage):
    expected = spoken(voice)
    whole = cache_path(voice).read_bytes()
    damage(cache_path(voice))
    assert np.array_equal(spoken(voice), expected)
    assert cache_path(voice).read_bytes()[4096:] == whole[4096:]


def test_a_sound_cache_is_not_rebuilt(voice):
    spoken(voice)
    before = cache_path(voice).stat().st_ino
    cache_path(voice).touch()
    spoken(voice)
    assert cache_path(voice).stat().st_ino == before


def test_released_audio_leaves_memory_and_sounds_the_same_afterwards(voice):
    def resident():
        return sum(found.rss for found in psutil.Process().memory_maps() if found.path == str(cache_path(voice)))

    engine = vachak.Engine(voice)
    expected, before = engine.synthesize(TEXT).samples, resident()
    engine.release_memory()
    assert resident() < before
    assert np.array_equal(engine.synthesize(TEXT).samples, expected)


def test_it_speaks_with_nowhere_to_keep_a_cache(voice, monkeypatch):
    expected = spoken(voice)
    monkeypatch.setenv("VACHAK_CACHE", str(voice / "under-a-file"))
    assert np.array_equal(spoken(voice), expected)


def test_a_users_voice_is_found_by_name_and_followed_when_rebuilt(voice):
    own = user_voices_dir() / "mine.vachak"
    own.parent.mkdir(parents=True)
    shutil.copy(voice, own)
    engine = vachak.Engine()
    before = engine.synthesize(TEXT, voice="mine").samples
    archive = VoiceArchive(own)
    samples, table = archive.shard(archive.manifest.shards[0])
    write_voice(own, replace(archive.manifest, shards=[]), [Piece("softer", samples // 4, table)])
    assert [info.name for info in engine.voices()] == ["asha", "arun", "mine"]
    assert engine.synthesize(TEXT, voice="mine").samples.std() < before.std() / 2


def with_manifest(voice, change):
    with zipfile.ZipFile(voice) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    manifest = json.loads(members["voice.json"])
    change(manifest)
    with zipfile.ZipFile(voice, "w") as archive:
        for name, content in {**members, "voice.json": json.dumps(manifest)}.items():
            archive.writestr(name, content)


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda voice: voice.write_text("hello"), "is damaged"),
        (lambda voice: overwrite(voice, 5000), "is damaged"),
        (lambda voice: with_manifest(voice, lambda m: m.update(version=3)), "needs a newer Vachak"),
        (lambda voice: with_manifest(voice, lambda m: m.update(equaliser=[[0, 90]])), "past 24 dB"),
        (lambda voice: with_manifest(voice, lambda m: m.update(equaliser=[[0, float("nan")]])), "past 24 dB"),
        (lambda voice: with_manifest(voice, lambda m: m.update(equaliser=[[900, 0], [300, 1]])), "do not rise"),
        (lambda voice: with_manifest(voice, lambda m: m.update(equaliser=[["low", 1, 2]])), "is damaged"),
        (lambda voice: with_manifest(voice, lambda m: m["shards"][0].update(audio="../x.ogg")), "bad name"),
        (lambda voice: with_manifest(voice, lambda m: m["shards"][0].update(samples=10**12)), "over 30 minutes"),
    ],
)
def test_a_damaged_voice_is_named(voice, damage, cause):
    damage(voice)
    with pytest.raises(VachakError, match=cause):
        spoken(voice)


def test_the_shipped_voices_keep_to_their_sizes():
    default = VoiceArchive(find_voice("asha")).manifest
    assert sum(shard.samples for shard in default.shards) >= 100 * 60 * 16000
    for path in shipped_voices().values():
        assert VoiceArchive(path).manifest.languages == list(vachak.LANGUAGES)
        assert minimal_path(path).stat().st_size <= 5_000_000
    assert sum(path.stat().st_size for path in find_voice("asha").parent.rglob("*")) < 90_000_000
