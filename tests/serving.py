"""A real `vachak serve` and a sound server's null sink, each in private folders and ended by its own pid."""

import json
import os
import re
import signal
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from requirements import require_program

VACHAK = [sys.executable, "-m", "vachak.adapters.cli"]
FAKE_VACHAK = [sys.executable, str(Path(__file__).with_name("fake_engine.py"))]
PATIENCE_SECONDS = 90
_OUTSIDE = (
    "PULSE_",
    "PIPEWIRE_",
    "DBUS_",
    "LISTEN_",
    "NOTIFY_",
    "WATCHDOG_",
    "DISPLAY",
    "VACHAK_SOCKET",
    "VACHAK_TOKEN",
)
_NULL_SINK = ["module-null-sink", "sink_name=out", "rate=16000", "channels=1", "format=s16le", "norewinds=1"]
_WIREPLUMBER_WITHOUT_HARDWARE = {  # release 0.4 reads the Lua files, and later ones the last
    "main.lua.d/89-no-hardware.lua": "for _, monitor in ipairs { alsa_monitor, v4l2_monitor, libcamera_monitor } do\n"
    "monitor.enable = function() end end",
    "bluetooth.lua.d/90-enable-all.lua": "",
    "wireplumber.conf.d/no-hardware.conf": "wireplumber.profiles = { main = { hardware.audio = disabled\n"
    "hardware.bluetooth = disabled hardware.video-capture = disabled } }",
}
_runtime_folders = {}


def wait_for(condition, what="the condition", timeout=PATIENCE_SECONDS):
    """Return the first true value of `condition()`."""
    deadline = time.monotonic() + timeout
    while not (value := condition()):
        assert time.monotonic() < deadline, f"timed out waiting for {what}"
        time.sleep(0.02)
    return value


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def private_environment(folder):
    """Programs given the same folder share a home, a daemon socket and a sound server, and see no others."""
    folder = Path(folder)
    if folder not in _runtime_folders:  # kept short, since a socket's path has at most 107 bytes
        _runtime_folders[folder] = tempfile.TemporaryDirectory(prefix="run-", ignore_cleanup_errors=True)
    runtime = _runtime_folders[folder].name
    homes = {"CONFIG": ".config", "DATA": ".local/share", "CACHE": ".cache", "STATE": ".local/state"}
    for home in homes.values():
        (folder / home).mkdir(parents=True, exist_ok=True)
    return {
        **{name: value for name, value in os.environ.items() if not name.startswith(_OUTSIDE)},
        **{f"XDG_{name}_HOME": str(folder / home) for name, home in homes.items()},
        "HOME": str(folder),
        "XDG_RUNTIME_DIR": runtime,
        "PULSE_SERVER": f"unix:{runtime}/pulse/native",
        "LANG": "C.UTF-8",
        "OMP_NUM_THREADS": "1",
    }


@contextmanager
def running(command, **popen_arguments):
    """A process that is interrupted, and if need be killed, when the block ends."""
    process = subprocess.Popen(command, **{"stdin": subprocess.DEVNULL, **popen_arguments})
    try:
        yield process
    finally:
        process.send_signal(signal.SIGINT)
        process.terminate()  # a shell starts background jobs with SIGINT ignored
        try:
            process.wait(10)
        except subprocess.TimeoutExpired:
            process.kill()
            process.wait()


@dataclass
class Daemon:
    process: subprocess.Popen
    env: dict
    log_path: Path
    port: int = 0

    @property
    def url(self):
        return f"http://127.0.0.1:{self.port}"

    @property
    def ws_url(self):
        return f"ws://127.0.0.1:{self.port}/v1/speak"

    @property
    def socket(self):
        return Path(self.env["XDG_RUNTIME_DIR"], "vachak", "socket")

    @property
    def config_path(self):
        return Path(self.env["XDG_CONFIG_HOME"], "vachak", "config.toml")

    def metric(self, name, **headers):
        """The sum of the Prometheus samples whose name and labels start so."""
        import httpx

        lines = httpx.get(f"{self.url}/metrics", headers=headers, timeout=PATIENCE_SECONDS, trust_env=False).text
        return sum(float(line.split()[1]) for line in lines.splitlines() if line.startswith(name))

    def log(self):
        return self.log_path.read_text()

    def wait_for_log(self, pattern):
        def found():
            ended = self.process.poll() is not None
            match = re.search(pattern, self.log())
            assert match or not ended, f"the daemon ended:\n{self.log()}"
            return match

        return wait_for(found, f"{pattern!r} in the daemon's log")


@contextmanager
def serving(folder, *flags, config=None, env=None, fake=False):
    """`vachak serve` on a free loopback port. With `fake`, it speaks with tests/fake_engine.py."""
    environment = {**private_environment(folder), **(env or {})}
    if config is not None:
        path = Path(environment["XDG_CONFIG_HOME"], "vachak", "config.toml")
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(config)
    command = [*(FAKE_VACHAK if fake else VACHAK), "serve", "--port", "0", *map(str, flags)]
    with (
        tempfile.NamedTemporaryFile(dir=folder, prefix="daemon-", suffix=".log", delete=False) as log,
        running(command, env=environment, cwd=folder, stdout=log, stderr=log) as process,
    ):
        daemon = Daemon(process, environment, Path(log.name))
        daemon.port = int(daemon.wait_for_log(r"Vachak is listening on (?:http://\S+:(\d+)|.+)\n")[1] or 0)
        yield daemon


@dataclass
class NullSink:
    env: dict
    server: subprocess.Popen
    recording: Path
    name: str = "out"

    def heard(self):
        """All that the sink has played so far, as 16 kHz samples."""
        audio = self.recording.read_bytes()
        return np.frombuffer(audio, np.int16, len(audio) // 2)


def _start_pulseaudio(stack, quiet):
    require_program("pulseaudio", "pulseaudio")
    server = ["pulseaudio", "-n", "--exit-idle-time=-1", "--use-pid-file=no", "-L", "module-native-protocol-unix"]
    return stack.enter_context(running([*server, "-L", " ".join(_NULL_SINK)], **quiet))


def _start_pipewire(stack, quiet):
    for program in ("pipewire", "pipewire-pulse", "wireplumber"):
        require_program(program, program)
    require_program("dbus-daemon", "dbus")
    runtime, settings = Path(quiet["env"]["XDG_RUNTIME_DIR"]), Path(quiet["env"]["XDG_CONFIG_HOME"], "wireplumber")
    for name, content in _WIREPLUMBER_WITHOUT_HARDWARE.items():
        (settings / name).parent.mkdir(parents=True, exist_ok=True)
        (settings / name).write_text(content)
    bus = f"unix:path={runtime}/pipewire-bus"
    apart = {**quiet, "env": {**quiet["env"], "DBUS_SESSION_BUS_ADDRESS": bus, "DBUS_SYSTEM_BUS_ADDRESS": bus}}
    stack.enter_context(running(["dbus-daemon", "--session", f"--address={bus}"], **apart))
    wait_for((runtime / "pipewire-bus").exists, "D-Bus")
    server = stack.enter_context(running(["pipewire"], **apart))
    wait_for((runtime / "pipewire-0").exists, "PipeWire")
    stack.enter_context(running(["wireplumber"], **apart))
    stack.enter_context(running(["pipewire-pulse"], **apart))
    wait_for(lambda: subprocess.run(["pactl", "load-module", *_NULL_SINK], **quiet).returncode == 0, "pipewire-pulse")
    wait_for(lambda: _default_sink(quiet["env"]) == "out", "WirePlumber")
    return server


def _default_sink(environment):
    return subprocess.run(["pactl", "get-default-sink"], env=environment, capture_output=True, text=True).stdout.strip()


@contextmanager
def null_sink(folder, server="pulseaudio"):
    """A sound server whose one sink is recorded. A daemon that is given the same folder plays into it."""
    require_program("parec", "pulseaudio-utils")
    environment = private_environment(folder)
    # ALSA's default device, which PyAudio and aplay use, must be this server and never a real sound card.
    Path(folder, ".asoundrc").write_text("pcm.!default { type pulse }\nctl.!default { type pulse }\n")
    quiet = {"env": environment, "stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    recorder = ["parec", "-d", "out.monitor", "--rate=16000", "--channels=1", "--format=s16le", "--latency-msec=20"]
    recording = Path(folder, "heard.raw")
    with ExitStack() as stack:
        process = {"pulseaudio": _start_pulseaudio, "pipewire": _start_pipewire}[server](stack, quiet)
        wait_for(lambda: subprocess.run(["pactl", "get-sink-mute", "out"], **quiet).returncode == 0, server)
        stack.enter_context(running(recorder, **{**quiet, "stdout": stack.enter_context(recording.open("wb"))}))
        wait_for(lambda: recording.stat().st_size, "the recorder")
        yield NullSink(environment, process, recording)


def connect(daemon, **arguments):
    from websockets.sync.client import connect

    return connect(daemon.ws_url, proxy=None, open_timeout=PATIENCE_SECONDS, **arguments)


def send(websocket, **message):
    websocket.send(json.dumps({"type": "speak", **message}))


def receive(websocket):
    data = websocket.recv(PATIENCE_SECONDS)
    return data if isinstance(data, bytes) else json.loads(data)


def receive_until(websocket, *kinds):
    """Audio and events, up to the first event of one of these kinds; by default, up to a final event."""
    items = [receive(websocket)]
    while isinstance(items[-1], bytes) or items[-1]["type"] not in (kinds or ("done", "stopped", "error")):
        items.append(receive(websocket))
    return items


def audio_of(items):
    return b"".join(item for item in items if isinstance(item, bytes))


def events_of(items, kind=None):
    return [item for item in items if isinstance(item, dict) and kind in (None, item["type"])]
