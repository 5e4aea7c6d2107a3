import subprocess

import numpy as np
from serving import (
    FAKE_VACHAK,
    connect,
    null_sink,
    private_environment,
    receive_until,
    running,
    send,
    serving,
    wait_for,
)

from vachak.adapters.microphone import SOURCE

LEVEL = ord("क")  # of the fake engine's audio for a word that starts so


def pactl(sink, *arguments):
    return subprocess.run(["pactl", *arguments], env=sink.env, capture_output=True, text=True, check=True).stdout


def assert_a_call_hears(daemon, sink, recording):
    def heard():
        audio = recording.read_bytes()
        return np.count_nonzero(abs(np.frombuffer(audio, np.int16, len(audio) // 2).astype(int) - LEVEL) < 100)

    app = ["parec", "-d", SOURCE, "--rate=16000", "--channels=1", "--format=s16le", "--latency-msec=20"]
    with recording.open("wb") as file, running(app, env=sink.env, stdout=file), connect(daemon) as websocket:
        wait_for(lambda: recording.stat().st_size, "the calling app")
        send(websocket, id="1", text="क " * 5, output="microphone")
        assert receive_until(websocket)[-1]["type"] == "done"
        wait_for(lambda: heard() > 0.9 * 8000, "half a second of speech in the call")


def test_a_calling_app_hears_it_even_across_a_crash_and_the_room_does_not(tmp_path):
    with null_sink(tmp_path) as sink:
        pactl(sink, "load-module", "module-switch-on-connect", "ignore_virtual=no")
        defaults = pactl(sink, "get-default-sink"), pactl(sink, "get-default-source")
        with serving(tmp_path, "--microphone", fake=True) as daemon:
            assert "Description: Vachak\n" in pactl(sink, "list", "sources")
            assert (pactl(sink, "get-default-sink"), pactl(sink, "get-default-source")) == defaults
            assert_a_call_hears(daemon, sink, tmp_path / "call.raw")
            modules = pactl(sink, "list", "short", "modules")
            daemon.process.kill()
        with serving(tmp_path, "--microphone", fake=True) as daemon:
            assert pactl(sink, "list", "short", "modules") == modules
            assert_a_call_hears(daemon, sink, tmp_path / "call.raw")
        assert "vachak" not in pactl(sink, "list", "short", "modules")
        assert not sink.heard().any()


def test_on_pipewire_a_call_hears_it_at_its_own_level_and_no_choice_of_device_is_left_behind(tmp_path):
    with null_sink(tmp_path, "pipewire") as sink:
        with serving(tmp_path, "--microphone", fake=True) as daemon:
            assert "Description: Vachak\n" in pactl(sink, "list", "sources")
            assert_a_call_hears(daemon, sink, tmp_path / "call.raw")
            modules = pactl(sink, "list", "short", "modules").count("vachak")
            daemon.process.kill()
        with serving(tmp_path, "--microphone", fake=True) as daemon:
            assert pactl(sink, "list", "short", "modules").count("vachak") == modules
            assert_a_call_hears(daemon, sink, tmp_path / "call.raw")
            assert pactl(sink, "get-default-sink") == "out\n"
        assert "vachak" not in pactl(sink, "list", "short", "modules")
        assert not sink.heard().any()
        choices = subprocess.run(["pw-metadata"], env=sink.env, capture_output=True, text=True, check=True).stdout
        assert "default.audio.sink" in choices
        assert "default.configured" not in choices


def test_without_a_sound_server_the_daemon_says_what_it_needs(tmp_path):
    command = [*FAKE_VACHAK, "serve", "--port", "0", "--microphone"]
    done = subprocess.run(command, env=private_environment(tmp_path), capture_output=True, text=True, timeout=90)
    assert done.returncode != 0
    assert "--microphone needs" in done.stderr
    assert "Traceback" not in done.stderr
