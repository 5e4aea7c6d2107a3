import numpy as np
import pytest
import soundfile
import soxr
from human_speech import in_a_room, sentences

import vachak
from vachak.adapters.cli import main
from vachak.errors import VachakError
from vachak.voice.archive import VoiceArchive
from vachak.voices.builder import build_voice
from vachak.voices.recordings import Recording
from vachak.voices.writer import shard_name


def test_the_command_builds_from_an_openslr_folder_of_mixed_formats(tmp_path, capsys):
    kinds = [("wav", 48000, 2), ("flac", 22050, 1), ("ogg", 44100, 2), ("mp3", 44100, 2), ("mp3", 16000, 1)]
    (tmp_path / "wavs").mkdir()
    lines = ["gone\tNobody recorded this."]
    for number, (recording, (suffix, rate, channels)) in enumerate(zip(sentences(5), kinds, strict=True)):
        samples = soxr.resample(in_a_room(recording), 16000, rate)
        soundfile.write(tmp_path / "wavs" / f"en_{number}.{suffix}", np.tile(samples[:, None], channels), rate)
        lines.append(f"en_{number}\t{recording.text}")
    (tmp_path / "line_index.tsv").write_text("\n".join(lines))
    voice = tmp_path / "mine.vachak"

    assert main(["voice", "build", str(tmp_path), "--lang", "en", "-o", str(voice)]) == 0
    report = capsys.readouterr().out
    assert "Used 5 clips" in report and "gone: no audio file" in report and "Borrowed from a shipped voice" in report
    assert voice.stat().st_mode & 0o777 == 0o600
    assert 1 < vachak.Engine(voice).synthesize("The weather is fine this morning.").seconds < 5


@pytest.mark.parametrize("how", [{"as_folder": True}, {"borrow": False}])
def test_a_shipped_voice_borrows_nothing_nor_one_told_not_to(tmp_path, how):
    progress = []
    report = build_voice(
        sentences(3), tmp_path / "v", name="v", on_progress=lambda _, done: progress.append(done), **how
    )
    assert report.missing and not report.borrowed
    assert len(VoiceArchive(tmp_path / "v").manifest.shards) == 1
    assert progress == sorted(progress) and progress[-1] == 1


def test_extending_a_voice_keeps_the_shards_that_were_not_recorded_again(tmp_path):
    def shards(names, recordings, **how):
        named = [recording._replace(shard=name) for name, recording in zip(names, recordings, strict=True)]
        build_voice(named, tmp_path, name="v", as_folder=True, **how)
        return VoiceArchive(tmp_path).manifest

    before = shards("aab", sentences(6)[:3])
    after = shards("bcc", sentences(6)[3:], extend=True)
    assert list(map(shard_name, after.shards)) == ["a", "b", "c"]
    assert after.shards[0] == before.shards[0] and after.shards[1] != before.shards[1]
    assert after.pitch_hz == before.pitch_hz
    assert len(list(tmp_path.glob("*.ogg"))) == 3
    assert vachak.Engine(tmp_path).synthesize("Good morning.").samples.any()


def test_a_failed_build_gives_each_reason_and_leaves_the_older_voice(tmp_path):
    (voice := tmp_path / "mine.vachak").write_bytes(b"the older voice")
    soundfile.write(tmp_path / "hush.wav", np.zeros(16000), 16000)
    soundfile.write(tmp_path / "blare.wav", np.clip(30 * in_a_room(sentences(1)[0]), -1, 1), 16000)
    recordings = [
        Recording(name, tmp_path / f"{name}.wav", "Good morning.", "en") for name in ("hush", "blare", "gone")
    ]
    with pytest.raises(
        VachakError, match=r"hush: it is silent\nblare: it is clipped.*\ngone: its audio cannot be read"
    ):
        build_voice(recordings, voice, name="mine")
    assert voice.read_bytes() == b"the older voice"
