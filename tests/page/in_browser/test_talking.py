import wave

import numpy as np
import pytest
from browser import PHONE
from playwright.sync_api import expect
from serving import null_sink, serving

WATCH_WORDS = """() => {
  window.lit = [];
  new MutationObserver((changes) => {
    const added = changes.flatMap((change) => [...change.addedNodes]);
    for (const node of added) if (node.tagName === "MARK") lit.push(node.textContent);
  }).observe(document.querySelector("#said"), { childList: true });
}"""
HEARD = "() => played.flatMap((source) => [...source.buffer.getChannelData(0)].map((level) => level * 32768))"


def wait_until_spoken(page):
    page.wait_for_function("() => played.length && !document.body.classList.contains('speaking')")


def test_what_is_typed_is_heard_lit_repeated_and_downloaded(visit):
    page = visit(language="hi")
    page.evaluate(WATCH_WORDS)
    page.locator("[name=speed] button").last.click()
    page.locator("[name=pitch] button").first.click()
    page.select_option("#choose-voice", "asha")
    page.fill("#text", "पानी लाओ।")
    page.click("#emotions [data-style=request]")
    page.press("#text", "Enter")
    wait_until_spoken(page)
    wanted = {"text": "पानी लाओ।", "lang": "hi", "style": "request", "speed": 1.1, "pitch": -1, "voice": "asha"}
    assert page.requests[0].items() >= wanted.items()
    assert page.evaluate("() => lit") == ["पानी", "लाओ"]
    heard = np.array(page.evaluate(HEARD))
    assert abs(heard).max() > 1000
    with page.expect_download() as download:
        page.click("#download")
    with wave.open(str(download.value.path())) as file:
        assert np.array_equal(np.frombuffer(file.readframes(file.getnframes()), np.int16), heard)
    page.keyboard.press("Alt+r")
    page.wait_for_function("() => lit.length === 4")
    assert page.requests[1] == page.requests[0]
    page.click("#clear")
    expect(page.locator("#text")).to_have_value("पानी लाओ।")


def test_stop_silences_at_once_even_with_a_hold_time(visit):
    page = visit(size=PHONE, hold=2)
    for stop in (
        lambda: page.click("#stop"),
        lambda: page.keyboard.press("Escape"),
        lambda: page.click("#stop-anywhere"),
    ):
        page.evaluate("() => { played.length = 0; }")
        page.fill("#text", "This goes on, and on, and on. " * 30)
        page.press("#text", "Enter")
        page.wait_for_selector("#said mark")
        page.evaluate("() => scrollTo(0, 9999)")
        stop()
        assert page.evaluate("() => played.at(-1).stopped && !document.querySelector('.speaking, mark')")


def test_speech_goes_into_the_call_and_not_the_room(visit, tmp_path):
    page = visit()
    with null_sink(tmp_path), serving(tmp_path, "--microphone", fake=True) as daemon:
        page.goto(daemon.url)
        page.get_by_role("button", name="In the call").click()
        page.evaluate(WATCH_WORDS)
        page.fill("#text", "Hello there")
        page.press("#text", "Enter")
        page.wait_for_function("() => lit.join(' ') === 'Hello there' && !document.querySelector('.speaking')")
        assert [request["output"] for request in page.requests] == ["microphone"]
        assert page.evaluate("() => played.length + document.querySelectorAll('.notice').length") == 0


def test_a_selection_gets_a_style_and_the_text_stays_text(visit, engine):
    page = visit(speed=3)
    text = "🙂🙂 <b>one</b> & [note] very good <img src=x>"
    page.evaluate(WATCH_WORDS)
    page.fill("#text", text)
    page.evaluate("() => text.setSelectionRange(text.value.indexOf('ery'), text.value.indexOf('ood'))")
    page.click("#emotions [data-style=happy]")
    page.press("#text", "Control+Home")
    page.keyboard.type("So ")
    expect(page.locator("#tints [data-style=happy]")).to_have_text("very good")
    page.click("#speak")
    wait_until_spoken(page)
    words = engine.explain(page.requests[0]["text"], lang="en")["words"]
    assert [(word["text"], word["styles"]) for word in words if word["styles"]] == [
        ("very", ["happy"]),
        ("good", ["happy"]),
    ]
    assert {"one", "note"} <= {word["text"] for word in words}
    assert {"So", "🙂", "note", "very", "good"} <= {word.replace("🙂🙂", "🙂") for word in page.evaluate("() => lit")}
    assert page.inner_text("#said") == f"So {text}"


# What is typed, with braces around what is then selected and made happy; and each word with its styles.
TYPED_TAGS = [
    ("<sad>so sorry</sad> [note] friend. [angry] Go", "so:sad sorry:sad note friend Go:angry"),
    ("{}<sad>so</sad> sorry", "so:happy+sad sorry:happy"),
    ("<sad>so {sorry</sad> dear} friend", "so:sad sorry:happy+sad dear:happy friend"),
    ('so <Sad {level="0.5">sorry</sad> [angry}] friend', "so sorry:happy+sad friend:angry"),
    ("[{note}] [angry] go", "note:happy go:angry"),
    ('<speak><sad>so</sad><break time="50ms"/> sorry</speak>', "so:sad sorry"),
    (' {<speak>so <prosody rate="fast">sorry} dear</prosody> friend</speak> ', "so:happy sorry:happy dear friend"),
    ("<speak>so<!-- {a > b --> sorry &#33}; friend</speak>", "so sorry:happy friend"),
]


@pytest.mark.parametrize(("typed", "wanted"), TYPED_TAGS)
def test_typed_tags_work_beside_the_buttons_and_the_right_words_are_lit(visit, engine, typed, wanted):
    page = visit(speed=3)
    page.evaluate(WATCH_WORDS)
    page.fill("#text", text := typed.replace("{", "").replace("}", ""))
    if "{" in typed:
        page.evaluate("(ends) => text.setSelectionRange(...ends)", [typed.index("{"), typed.index("}") - 1])
        page.click("#emotions [data-style=happy]")
    page.click("#speak")
    wait_until_spoken(page)
    request = page.requests[0]
    words = engine.explain(request["text"], lang="en", markup=request["markup"])["words"]
    styles = ["+".join(sorted(filter(None, [request["style"], *word["styles"]]))) for word in words]
    assert " ".join(f"{word['text']}:{names}".rstrip(":") for word, names in zip(words, styles, strict=True)) == wanted
    assert page.evaluate("() => lit") == [word["text"] for word in words]
    assert page.text_content("#said") == text


def test_broken_ssml_returns_to_the_box_with_the_reason(visit):
    page = visit()
    page.fill("#text", "<speak>Hello")
    page.press("#text", "Enter")
    expect(page.locator(".notice.unspoken")).to_contain_text("<speak> is not closed")
    expect(page.locator("#text")).to_have_value("<speak>Hello")


def test_the_message_fills_the_screen_for_a_listener(visit):
    page = visit(size=PHONE)
    page.fill("#text", "Where is the pharmacy?")
    page.click("#show")
    page.wait_for_function("() => document.fullscreenElement && parseFloat(shown.style.fontSize) > 48")
    assert page.evaluate("() => shown.scrollWidth <= shown.clientWidth && shown.scrollHeight <= shown.clientHeight")
    page.locator("dialog").get_by_role("button", name="Speak").click()
    page.wait_for_selector("#shown mark", state="attached")
    page.get_by_role("button", name="Close").click()
    page.wait_for_function("() => !document.fullscreenElement")


def test_prediction_learns_and_forgets(visit):
    page = visit()
    chips = page.locator("#suggestions button")
    page.fill("#text", "Bring my spectacles now")
    with page.expect_response("**/v1/page/history"):
        page.press("#text", "Enter")
    page.reload()
    page.fill("#text", "Where are my ")
    expect(chips.first).to_have_text("spectacles")
    page.keyboard.press("Alt+1")
    expect(page.locator("#text")).to_have_value("Where are my spectacles ")
    page.fill("#text", "br")
    page.locator("#suggestions .whole").click()
    expect(page.locator("#text")).to_have_value("Bring my spectacles now")
    page.fill("#text", "spec")
    expect(chips).to_have_count(1)
    page.click("#settings")
    page.get_by_role("button", name="Forget what I have said").click()
    page.get_by_role("button", name="Delete").click()
    expect(chips).to_have_count(0)


def test_latin_letters_offer_the_native_script(visit):
    page = visit(language="ta")
    assert page.get_attribute("html", "lang") == "ta"
    expect(page.locator("#speak")).to_have_text("பேசு")
    page.fill("#text", "என் amma")
    page.locator("#suggestions .spelling").first.click()
    expect(page.locator("#text")).to_have_value("என் அம்மா ")


def test_the_studio_plays_a_unit_and_corrects_a_word(visit, daemon):
    page = visit("/studio", language="hi", interface="en")
    page.fill("#text", "🙂 कमल आया")
    with page.expect_response("**/explain") as reply:
        page.press("#text", "Enter")
    units = reply.value.json()["units"]
    page.locator(".units button").last.click()
    assert page.evaluate("() => played.at(-1).buffer.length") == units[-1]["last_sample"] - units[-1]["first_sample"]
    assert "L" in page.get_attribute(".pitch", "d")
    page.locator(".words").get_by_role("button", name="कमल").click()
    expect(page.locator("[name=reading]")).to_have_value("/k ə m ə l/")
    page.fill("[name=reading]", "/k aː m ə l/")
    page.press("[name=reading]", "Enter")
    expect(page.locator(".phones")).to_contain_text("kaːməl")
    page.get_by_role("button", name="Delete: कमल").click()
    expect(page.locator(".phones")).to_contain_text("kəməl")
