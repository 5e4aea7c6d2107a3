import io
import json
import zipfile
from types import SimpleNamespace

import pytest
from human_speech import sentences, wav_file
from serving import wait_for

from vachak.adapters.web import openai
from vachak.voice.catalogue import user_voices_dir
from vachak.voices.banking import building, transfer
from vachak.voices.banking.store import Bank, voice_path
from vachak.voices.builder import build_voice


@pytest.fixture(scope="module")
def voice(tmp_path_factory):
    """A voice of two shards."""
    path = tmp_path_factory.mktemp("voice") / "v.vachak"
    build_voice([found._replace(shard=f"s{at}") for at, found in enumerate(sentences(2))], path, name="v", borrow=False)
    return path.read_bytes()


def bring(client, content, name="Gift", size=None):
    answer = client.post("/v1/voice-imports", json={"name": name, "size": len(content) if size is None else size})
    if answer.is_success:
        address = f"/v1/voice-imports/{answer.json()['id']}"
        for at in range(0, len(content), 9000):
            if (answer := client.post(f"{address}/{at}", content=content[at : at + 9000])).is_error:
                return answer
        answer = client.post(f"{address}/finish", json={"name": name})
    return answer


def altered(voice, change):
    with zipfile.ZipFile(io.BytesIO(voice)) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    manifest = json.loads(members["voice.json"])
    change(manifest, members)
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        for name, content in {**members, "voice.json": json.dumps(manifest)}.items():
            archive.writestr(name, content)
    return packed.getvalue()


def test_an_imported_voice_speaks_at_once_and_exports_as_it_came(client, engine, voice):
    assert bring(client, voice).json() == {"name": "Gift"}
    assert engine.synthesize("Good morning.", voice="Gift").seconds > 0.3
    assert client.get("/v1/voices/Gift/file").content == voice
    assert [(path.name, path.stat().st_mode & 0o777) for path in user_voices_dir().iterdir()] == [
        ("Gift.vachak", 0o600)
    ]


def test_an_import_replaces_no_voice_even_one_that_came_meanwhile(client, voice):
    upload = client.post("/v1/voice-imports", json={"name": "Gift", "size": len(voice)}).json()["id"]
    client.post(f"/v1/voice-imports/{upload}/0", content=voice)
    voice_path("Gift").write_bytes(b"came meanwhile")
    assert "already a voice" in client.post(f"/v1/voice-imports/{upload}/finish", json={"name": "Gift"}).text
    for name in ("Gift", "asha", "Mira"):
        assert "already a voice" in bring(client, voice, name).text
    assert "already a voice" in client.post("/v1/banks", json={"name": "Gift", "lang": "en"}).text
    assert voice_path("Gift").read_bytes() == b"came meanwhile"


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda about, members: members.update({about["shards"][1]["audio"]: b"OggS"}), "wrong checksum"),
        (lambda about, members: members.pop(about["shards"][1]["table"]), "damaged"),
        (lambda about, _: about["shards"][1].update(audio="../outside.ogg"), "bad name"),
        (lambda about, _: about.update(shards=about["shards"] * 251), "500 shards"),
        (lambda about, _: about.update(version=3), "newer Vachak"),
    ],
)
def test_a_fault_in_any_shard_refuses_the_import(client, voice, change, message):
    assert message in bring(client, altered(voice, change)).json()["error"]["message"]
    assert not list(user_voices_dir().iterdir())


def test_what_is_no_voice_or_too_large_is_refused(client, voice, monkeypatch):
    assert "the voice file is damaged" in bring(client, voice[:-100]).text
    assert "at most 200 MB" in bring(client, b"", size=transfer.MAX_IMPORT_BYTES + 1).text
    monkeypatch.setattr(transfer, "MAX_IMPORT_BYTES", 10_000)
    assert "at most" in bring(client, voice, size=1).text
    assert not list(user_voices_dir().iterdir())


def test_a_failed_build_says_why_and_keeps_the_takes_and_the_older_voice(client, voice):
    assert "record a sentence first" in client.post("/v1/banks/Mira/build").text
    user_voices_dir().mkdir()
    voice_path("Mira").write_bytes(voice)
    take = client.post("/v1/banks/Mira/takes?text=Hello", content=wav_file([0.0] * 16000)).json()["take"]
    client.post(f"/v1/banks/Mira/takes/{take}", json={"use": True})

    assert client.post("/v1/banks/Mira/build").json()["state"] == "running"
    wait_for(lambda: building.build_status(Bank("Mira"))["state"] != "running", "the build")
    state = client.get("/v1/banks/Mira").json()
    assert state["build"] == {
        "state": "failed",
        "message": "none of the recordings holds usable speech\nHello: it is silent",
    }
    assert state["takes"][0]["used"] and voice_path("Mira").read_bytes() == voice


def test_ones_own_voice_wins_over_a_stock_name_of_the_openai_api(client, voice):
    service = SimpleNamespace(options=lambda changes: changes)
    assert openai._options(service, {"voice": "nova"})["voice"] is None
    bring(client, voice, "nova")
    assert openai._options(service, {"voice": "nova"})["voice"] == "nova"
