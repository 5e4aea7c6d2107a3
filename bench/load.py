"""Paced 8 kHz calls against a real daemon on loopback: late frames, memory, and the CPU time of one line.

    python bench/load.py --calls 500 --seconds 600
    python bench/load.py --find-most --seconds 20

Each call is a WebSocket that asks for one prompt after another, none ever repeated. A frame is late when it reaches
the caller's socket more than 20 ms after its place in the prompt, counted from the prompt's most punctual frame so far.

Arrival is the kernel's receive timestamp, so the time that this program takes to read a frame is not counted. But TCP
keeps one timestamp, the newest, for all that waits unread. If this program falls a whole frame behind, frames therefore
count as later than they were, never as earlier. The report says how many late frames were read together with a newer
one, and gives the daemon's own count too.
"""

import argparse
import gc
import json
import random
import resource
import select
import socket
import statistics
import struct
import sys
import tempfile
import time
from array import array
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from http.client import HTTPConnection
from pathlib import Path

import psutil
from websockets.client import ClientProtocol
from websockets.uri import parse_uri

from vachak.storage import cache_dir

ROOT = Path(__file__).resolve().parent.parent
sys.path.insert(0, str(ROOT / "tests"))
from serving import serving  # noqa: E402

FRAME_SECONDS = 0.02
FRAME_HEAD, FRAME_BYTES = b"\x82\x7e\x00\xa0", 164  # 160 bytes of G.711 in a binary WebSocket frame
LOOK_SECONDS = 0.005  # to be woken for each frame would cost the daemon's core what a distant caller never does
MAX_LATE_SHARE = 0.001
MIN_HEARD_SHARE = 0.98  # of the calls' time; the rest is the wait between one prompt and the next
MEGABYTE = 1e6
SO_TIMESTAMPNS = 35  # Linux's, which the socket module does not name
TIMESPEC = struct.Struct("ll")
STAMP_BYTES = socket.CMSG_SPACE(TIMESPEC.size)


@dataclass(slots=True)
class Tally:
    frames: int = 0
    late: int = 0
    late_together: int = 0  # those that bear the timestamp of a newer frame
    worst: float = 0.0
    refused: int = 0
    errors: int = 0
    first_audio: array = field(default_factory=lambda: array("f"))

    def restart_timing(self):
        self.frames, self.late, self.late_together, self.worst, self.first_audio = 0, 0, 0, 0.0, array("f")


def prompts(languages):
    """Words drawn at random from the recording scripts, and a number: text that no voice has recorded as it stands."""
    draw = random.Random(0)
    vocabularies = {}
    for lang in languages:
        lines = (ROOT / "voices" / "scripts" / f"{lang}-sentences.txt").read_text().splitlines()
        words = (word.strip(",.।?!") for line in lines if not line.startswith("#") for word in line.split())
        vocabularies[lang] = [word for word in words if word]
    while True:
        lang = draw.choice(languages)
        words = draw.choices(vocabularies[lang], k=draw.randint(6, 12))
        words.insert(draw.randrange(len(words)), f"₹{draw.randrange(100_000)}")
        yield {"lang": lang, "text": " ".join(words) + "."}


class Call:
    """Reads the server's frames by hand: a full client would need more of the machine than the daemon does."""

    read_bytes = 1 << 14

    def __init__(self, url, texts, tally):
        self.client, self.texts, self.tally = ClientProtocol(parse_uri(url)), texts, tally
        self.held, self.open, self.asked, self.due = b"", False, 0.0, None
        self.socket = socket.create_connection((self.client.uri.host, self.client.uri.port))
        self.socket.setsockopt(socket.SOL_SOCKET, SO_TIMESTAMPNS, 1)
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.client.send_request(self.client.connect())
        self.flush()

    def flush(self):
        self.socket.sendall(b"".join(self.client.data_to_send()))

    def hang_up(self):
        self.open = False
        self.socket.close()

    def ask(self):
        request = {"type": "speak", "paced": True, "sample_rate": 8000, "format": "ulaw", "telephone": True}
        self.client.send_text(json.dumps(request | next(self.texts)).encode())
        self.asked, self.due = time.time(), None
        self.flush()

    def read(self):
        data, stamps, _, _ = self.socket.recvmsg(self.read_bytes, STAMP_BYTES)
        if not data:
            raise ConnectionResetError
        if not self.open:
            self.client.receive_data(data)
            if self.client.events_received():
                self.open = True
                self.ask()
            return
        if stamps:
            seconds, nanoseconds = TIMESPEC.unpack(stamps[0][2])
            arrived = seconds + nanoseconds * 1e-9
        else:  # the kernel takes a moment to turn them on
            arrived = time.time()
        if len(data) == FRAME_BYTES and not self.held and data.startswith(FRAME_HEAD):
            self.time_frame(arrived)
        else:
            self.take_apart(self.held + data, arrived)

    def take_apart(self, data, arrived):
        at, was_late = 0, False
        while len(data) - at >= 4:
            size, start = data[at + 1], at + 2
            if size == 126:
                size, start = data[at + 2] << 8 | data[at + 3], at + 4
            if start + size > len(data):
                break
            if data[at] == 0x82:
                self.tally.late_together += was_late
                was_late = self.time_frame(arrived)
            elif data[at] == 0x81 and not data.startswith(b'{"type": "mark"', start):
                self.on_event(json.loads(data[start : start + size]))
            at = start + size
        self.held = data[at:]

    def time_frame(self, arrived):
        """Returns whether it was late."""
        tally, due = self.tally, self.due
        tally.frames += 1
        if due is None:
            tally.first_audio.append(arrived - self.asked)
        if due is None or arrived < due:
            due = arrived
        self.due = due + FRAME_SECONDS
        lateness = arrived - due
        if lateness > tally.worst:
            tally.worst = lateness
        if lateness > FRAME_SECONDS:
            tally.late += 1
            return True
        return False

    def on_event(self, event):
        if event.get("code") == "busy":
            self.tally.refused += 1
            self.hang_up()
        elif event["type"] in ("done", "stopped", "error"):
            self.tally.errors += event["type"] != "done"
            self.ask()


class Reader(Call):
    """Takes one book after another as fast as the daemon makes them."""

    read_bytes = 1 << 18

    def __init__(self, url, texts, tally):
        super().__init__(url, texts, tally)
        self.book = " ".join(next(texts)["text"] for _ in range(500))

    def ask(self):
        self.client.send_text(json.dumps({"type": "speak", "text": self.book}).encode())
        self.flush()

    def time_frame(self, arrived):
        return False


class Callers:
    def __init__(self, url, texts):
        self.url, self.texts, self.tally = url, texts, Tally()
        self.calls, self.by_descriptor, self.poller = [], {}, select.epoll()

    def dial(self, kind):
        call = kind(self.url, self.texts, self.tally)
        self.by_descriptor[call.socket.fileno()] = call
        self.calls.append(call)
        self.poller.register(call.socket, select.EPOLLIN)

    def listen(self, until):
        by_descriptor = self.by_descriptor
        while (now := time.monotonic()) < until:
            for descriptor, _ in self.poller.poll(0, len(self.calls) + 1):
                try:
                    by_descriptor[descriptor].read()
                except OSError:
                    self.tally.errors += 1
                    by_descriptor[descriptor].hang_up()
            time.sleep(max(now + LOOK_SECONDS - time.monotonic(), 0))

    def result_of(self, future):
        while not future.done():
            self.listen(time.monotonic() + LOOK_SECONDS)
        return future.result()

    def hang_up(self):
        for call in self.calls:
            call.hang_up()
        self.poller.close()


def family(daemon):
    parent = psutil.Process(daemon.process.pid)
    return [parent, *parent.children()]


def cpu_seconds(processes):
    return sum(sum(process.cpu_times()[:2]) for process in processes)


def megabytes(process, kind="pss"):
    """PSS splits shared pages among those who map them; USS is what one process has to itself."""
    return getattr(process.memory_full_info(), kind) / MEGABYTE


def readings(daemon, processes):
    """Paced frames, the late ones, and the CPU seconds of synthesis, of the whole daemon and of this program."""
    connection = HTTPConnection("127.0.0.1", daemon.port)
    connection.request("GET", "/metrics")
    lines = connection.getresponse().read().decode().splitlines()
    connection.close()
    metrics = dict(line.split() for line in lines if not line.startswith("#"))
    counts = [float(metrics[f"vachak_{name}_total"]) for name in ("paced_frames", "late_frames", "synthesis_seconds")]
    return [*counts, cpu_seconds(processes), time.process_time()]


def measure(daemon, count, args):
    """Prints the report of one run, and returns whether the daemon held the calls."""
    callers, processes, memory = Callers(daemon.ws_url, prompts(args.lang)), family(daemon), []
    tally = callers.tally
    for _ in range(args.books):
        callers.dial(Reader)
    began = time.monotonic()
    for index in range(1, count + 1):
        callers.dial(Call)
        callers.listen(began + args.ramp * index / count)
    gc.freeze()
    callers.listen(time.monotonic() + 1)
    with ThreadPoolExecutor(1) as aside:
        before = callers.result_of(aside.submit(readings, daemon, processes))
        tally.restart_timing()
        began = time.monotonic()
        for step in range(1, args.samples + 1):
            callers.listen(began + args.seconds * step / args.samples)
            memory.append(callers.result_of(aside.submit(lambda: sum(map(megabytes, processes)))))
        after = callers.result_of(aside.submit(readings, daemon, processes))
    heard_share = tally.frames * FRAME_SECONDS / (count * (time.monotonic() - began))
    held = sum(call.open for call in callers.calls[args.books :])
    callers.hang_up()
    sent, sent_late, *cpu = (now - earlier for now, earlier in zip(after, before, strict=True))
    synthesis, whole, own = (seconds * 1000 / (max(sent, 1) * FRAME_SECONDS) for seconds in cpu)
    late_share = tally.late / max(tally.frames, 1)

    print(f"Calls: {held} held, {tally.refused} refused, {tally.errors} errors, for {args.seconds:g} s")
    print(f"Frames: {tally.frames:,}, {heard_share:.1%} of the calls' time, the worst {tally.worst * 1000:.1f} ms late")
    print(f"Over 20 ms late: {late_share:.4%} ({sent_late / max(sent, 1):.4%} by the daemon)")
    print(f"Late frames that were read together with a newer one: {tally.late_together:,} of {tally.late:,}")
    if len(tally.first_audio) > 1:
        cuts = statistics.quantiles(tally.first_audio, n=100, method="inclusive")
        print(f"Request to first frame: median {cuts[49] * 1000:.1f} ms, 99th percentile {cuts[98] * 1000:.1f} ms")
    print(f"CPU for one line: {whole:.2f} ms a second, of which synthesis {synthesis:.2f}; {own:.2f} in this program")
    print("Memory over time (PSS, MB):", ", ".join(f"{size:.0f}" for size in memory))
    if workers := processes[1:]:
        print("Memory added by each worker (USS, MB):", ", ".join(f"{megabytes(each, 'uss'):.0f}" for each in workers))
    passed = held == count and not tally.errors and late_share < MAX_LATE_SHARE and heard_share >= MIN_HEARD_SHARE
    print(f"{count} calls: {'passed' if passed else 'failed'}", flush=True)
    return passed


def run(count, args):
    settings = {
        "config": f"limits.lines = {args.lines or count + args.books}",
        "env": {"VACHAK_CACHE": str(cache_dir())},
        "fake": args.fake,
    }
    with tempfile.TemporaryDirectory() as folder, serving(folder, "--workers", args.workers, **settings) as daemon:
        return measure(daemon, count, args)


def find_most(passes, count, runs):
    """The most calls that passed and the fewest that failed, or 0: steps by half until it has both, then bisects."""
    most = fewest = 0
    for _ in range(runs):
        most, fewest = (count, fewest) if passes(count) else (most, count)
        count = (most + fewest) // 2 if fewest else most + (most + 1) // 2
        if count == most or 0 < fewest <= most * 1.05:
            break
    return most, fewest


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--calls", type=int, default=500)
    parser.add_argument(
        "--find-most",
        type=int,
        nargs="?",
        const=6,
        metavar="RUNS",
        help="search from --calls for the most calls that pass, to within a twentieth or for 6 runs",
    )
    parser.add_argument("--lines", type=int, help="each worker's limits.lines; by default, room for every call")
    parser.add_argument("--books", type=int, default=0, help="clients that read books at full speed meanwhile")
    parser.add_argument("--seconds", type=float, default=30)
    parser.add_argument("--ramp", type=float, default=5, help="seconds over which the calls arrive, not measured")
    parser.add_argument("--workers", type=int, default=2, help="2 or more also gives the memory that each adds")
    parser.add_argument("--samples", type=int, default=10, help="how many times memory is read")
    parser.add_argument("--lang", nargs="+", default=["hi", "ta", "en"])
    parser.add_argument("--fake", action="store_true", help="use the tests' fake engine, to time the daemon alone")
    args = parser.parse_args()
    hard = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
    resource.setrlimit(resource.RLIMIT_NOFILE, (hard, hard))

    if args.find_most:
        most, fewest = find_most(lambda count: run(count, args), args.calls, args.find_most)
        print(f"Most calls that passed: {most or 'none'}. Fewest that failed: {fewest or 'none'}.")
    else:
        run(args.calls, args)


if __name__ == "__main__":
    main()
