import asyncio
import json
from collections import Counter
from types import SimpleNamespace

from fake_engine import FakeEngine
from hypothesis import given, settings
from hypothesis import strategies as st

from vachak.adapters.conversation import Conversation
from vachak.daemon.config import Config
from vachak.daemon.service import Service

ids = st.integers(0, 8)
speaks = st.fixed_dictionaries(
    {"type": st.just("speak"), "text": st.sampled_from(["", "a", "a. b", "a BOOM", "SKIP"]), "speed": st.just(6)},
    optional={
        "more": st.booleans(),
        "paced": st.booleans(),
        "output": st.sampled_from(["speaker", "stream"]),
        "priority": st.sampled_from(["interrupt", "normal", "low"]),
        "style": st.sampled_from(["sad", "odd"]),
    },
)
others = st.one_of(
    st.fixed_dictionaries({"type": st.just("stop")}, optional={"id": ids, "all": st.booleans()}),
    st.fixed_dictionaries({"type": st.sampled_from(["text", "end"]), "id": ids, "text": st.sampled_from(["c. ", 5])}),
    st.fixed_dictionaries({"type": st.sampled_from(["pause", "resume"])}),
)


async def converse(script):
    sent = []
    service = Service(FakeEngine(), Config())
    service.speaker.open_output = lambda _: SimpleNamespace(write=len, drop=list, close=lambda finish=False: None)
    channel = SimpleNamespace(send=sent.append, offer=sent.append, send_all=sent.extend, drain=lambda: asyncio.sleep(0))
    conversation = Conversation(service, channel)
    requests = []
    for message, seconds in script:
        if message["type"] == "speak":
            message = {**message, "id": len(requests)}
            requests.append(message["id"])
        conversation.receive(json.dumps(message))
        if seconds is not None:
            await asyncio.sleep(seconds)
    for message in [{"type": "resume"}, *({"type": "end", "id": request} for request in requests)]:
        conversation.receive(json.dumps(message))

    def finals():
        events = (item for item in sent if isinstance(item, dict))
        return Counter(event["id"] for event in events if event["type"] in ("done", "stopped", "error"))

    async with asyncio.timeout(30):
        while len(finals()) < len(requests):
            await asyncio.sleep(0.002)
    conversation.close()
    await asyncio.wait_for(service.drain(), 30)
    await service.close()
    assert finals() == Counter(requests)


@settings(max_examples=60)
@given(st.lists(st.tuples(speaks | others, st.sampled_from([None, 0, 0.002])), min_size=2, max_size=12))
def test_whatever_a_client_sends_each_request_ends_exactly_once(script):
    asyncio.run(converse(script))
