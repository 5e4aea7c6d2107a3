"""The real players, into a PulseAudio null sink."""

import importlib.util
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from requirements import require, require_program
from serving import connect, null_sink, private_environment, receive_until, send, serving, wait_for

from vachak.adapters.local.client import Client

PLAY = """
import sys
from fake_engine import FakeEngine
from vachak import Options, VachakError
from vachak.daemon.speaker import play
try:
    play(FakeEngine().speak("क ख ग", Options()))
except VachakError as error:
    print(error)
assert "asyncio" not in sys.modules
"""


def play(environment):
    command = [sys.executable, "-c", PLAY]
    return subprocess.run(command, env=environment, cwd=Path(__file__).parent.parent, capture_output=True, text=True)


def heard(sink, letter):
    return np.count_nonzero(sink.heard() == ord(letter))


@pytest.fixture(params=["pyaudio", "paplay", "aplay"])
def player(request):
    if request.param == "pyaudio":
        require(importlib.util.find_spec("pyaudio"), "pyaudio")
    if request.param != "paplay":
        require(list(Path("/usr/lib").glob("*/alsa-lib/libasound_module_pcm_pulse.so")), "libasound2-plugins")
        require_program("aplay", "alsa-utils")
    return {"VACHAK_PLAYER": request.param}


def test_each_player_plays_stops_and_plays_again(tmp_path, player):
    with null_sink(tmp_path) as sink:
        result = play(sink.env | player)
        assert (result.returncode, result.stdout, result.stderr) == (0, "", "")
        wait_for(lambda: heard(sink, "ग") == 1600, "the last sample", 20)
        with serving(tmp_path, "--no-http", env=player, fake=True) as daemon, Client(daemon.socket) as client:
            client.speak("च " * 1000, output="speaker")
            wait_for(lambda: heard(sink, "च"))
            assert client.play("छ ज", priority="interrupt")["type"] == "done"
            wait_for(lambda: heard(sink, "ज") == 1600, "the last sample", 20)
            recording = sink.heard()
            assert ord("च") not in recording[np.argmax(recording == ord("छ")) :]
            assert daemon.log().count("\n") == 1


def test_no_speakers_is_one_plain_error(tmp_path):
    (tmp_path / ".asoundrc").write_text("pcm.!default { type hw card 31 }\n")
    result = play(private_environment(tmp_path) | {"VACHAK_PLAYER": "aplay"})
    assert (result.stdout.partition(":")[0], result.stderr) == ("no speakers", "")


def test_speech_returns_when_the_sound_server_does(tmp_path):
    with serving(tmp_path, env={"VACHAK_PLAYER": "paplay"}, fake=True) as daemon, Client(daemon.socket) as client:
        assert client.play("क")["code"] == "device"
        for _ in range(2):
            with null_sink(tmp_path) as sink:
                reply = client.play("क ख")
                assert reply["type"] == "done", reply
                wait_for(lambda: heard(sink, "ख"))


def test_every_worker_reaches_the_one_speaker(tmp_path):
    with null_sink(tmp_path) as sink, serving(tmp_path, "--workers", 3, fake=True) as daemon:
        for number in range(8):  # the kernel picks the worker
            with connect(daemon) as websocket:
                send(websocket, id="book", text="ट " * 1000, output="speaker")
                receive_until(websocket, "mark")
                send(websocket, id=number, text="", more=True, output="speaker", priority="interrupt", speed=4)
                send(websocket, type="text", id=number, text="ठ")
                send(websocket, type="end", id=number)
                assert receive_until(websocket)[-1] == {"type": "stopped", "id": "book"}
                assert receive_until(websocket)[-1] == {"type": "done", "id": number}
        wait_for(lambda: heard(sink, "ठ"))
