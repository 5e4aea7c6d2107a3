// The talking page: its parts, joined.
import { keyboardFor } from "../shell/keyboard.js";
import { settingChoices } from "../shell/preferences.js";
import {
  $, api, button, changeSettings, confirmed, h, icon, notify, onSettings, request, saveFile, settings, showError, startShell, t, words,
} from "../shell/shell.js";
import { voiceOptions } from "../shell/voice.js";
import { BoardStore } from "./board_store.js";
import { BoardView } from "./board_view.js";
import { Composer } from "./composer.js";
import { openDisplay, showText } from "./display.js";
import { messageOf } from "./message.js";
import { requestFor } from "./request.js";
import { Speech } from "./speech.js";
import { offeredStyles } from "./styles.js";
import { Suggestions } from "./suggestions.js";
import { drawVoicePanel } from "./voice_panel.js";

const RETRY_MS = 3000;

let abilities = { voices: [], styles: [], microphone: false };
let speech = null;
let said = null; // the last message spoken
let removed = null; // the last message to leave the text box
let lightInDisplay = () => {};

await startShell({ morePreferences });
const composer = new Composer();
const suggestions = new Suggestions(composer);
const store = new BoardStore();
const boards = new BoardView(store, { onPhrase: usePhrase, draft: () => composer.message });

const hasDraft = () => Boolean(composer.message.text.trim());
const draftOrSaid = () => (hasDraft() ? composer.message : said);
const stop = () => speech?.stop();

function fieldsFor(message) {
  const style = abilities.styles.includes(message.style) ? message.style : ""; // a board may name one that is gone
  const { fields, places } = requestFor({ ...message, style }, abilities.styles);
  return { fields: { ...voiceOptions(abilities.voices), ...fields }, places };
}

function showSaid(word) {
  $("#said").classList.toggle("muted", !said);
  $("#said").lang = said ? settings.language : document.documentElement.lang;
  showText($("#said"), said?.text ?? t("said.hint"), word);
  $("#said").tabIndex = $("#said").scrollHeight > $("#said").clientHeight ? 0 : -1;
  if (said) lightInDisplay(said.text, word);
}

function say(message, onFailure) {
  stop();
  said = message;
  showSaid();
  $(".notice.unspoken")?.remove();
  document.body.classList.add("speaking");
  const { fields, places } = fieldsFor(message);
  speech = new Speech(fields, abilities.microphone ? settings.output : "here", {
    onWord: (mark) => showSaid({ start: places[mark.start], end: places[mark.end] }),
    onWarning: notify,
    onEnd(error) {
      speech = null;
      document.body.classList.remove("speaking");
      showSaid();
      if (!error) return;
      showError(error).classList.add("unspoken");
      onFailure?.();
      refresh().catch(() => {}); // the voices or the token may have changed
    },
  });
}

function takeDraft() {
  if (hasDraft()) removed = composer.message;
  composer.set(messageOf());
}

function speakDraft() {
  if (!hasDraft()) return said && say(said);
  const { message } = composer;
  takeDraft();
  say(message, () => composer.message.text || composer.set(message));
  suggestions.learn(message);
}

function usePhrase({ text, style = "", action }) {
  const actions = {
    ":speak": speakDraft,
    ":clear": takeDraft,
    ":space": () => composer.replaceBeforeCaret(0, " "),
    ":backspace": () => composer.replaceBeforeCaret(composer.beforeCaret.match(/\S*\s*$/)[0].length, ""),
  };
  if (action?.startsWith("+")) return composer.replaceBeforeCaret(0, action.slice(1));
  if (text && settings.phrases === "add") composer.append(text, abilities.styles.includes(style) ? style : "");
  else if (text) say(messageOf(text, style));
  actions[action]?.();
}

async function download() {
  const reply = await request("/v1/page/wav", { json: fieldsFor(draftOrSaid()).fields });
  saveFile(await reply.blob(), "vachak.wav");
}

function show() {
  const message = draftOrSaid();
  lightInDisplay = openDisplay(message.text, { stop, speak: () => (message === composer.message ? speakDraft() : say(message)) });
}

function morePreferences() {
  const forget = button("forget", async () => {
    if (!(await confirmed("delete", t("forget.detail")))) return;
    await suggestions.forget();
    said = removed = null;
    showSaid();
    showButtons();
    notify(t("forgotten"));
  }, { class: "danger" });
  return [
    settingChoices("phrases", [["speak", words("phrases.speak")], ["add", words("phrases.add")]]),
    settingChoices("learn", [[true, words("yes")], [false, words("no")]]),
    h("div", {}, forget),
  ];
}

const canUndo = () => !composer.message.text && removed;

function showButtons() {
  $("#clear").replaceChildren(icon(canUndo() ? "repeat" : "clear"), words(canUndo() ? "undo" : "clear"));
}

function onKey(event) {
  if (event.key === "Escape") return stop();
  if (event.isComposing || $("dialog[open]")) return;
  const digit = Number(event.code.match(/^Digit([1-9])$/)?.[1]);
  const withAlt = event.altKey && !event.ctrlKey && !event.metaKey;
  if (event.key === "Enter" && !event.shiftKey && event.target === composer.field) event.repeat || speakDraft();
  else if (withAlt && event.code === "KeyR") said && say(said);
  else if (withAlt && digit) $(event.shiftKey ? "#emotions" : "#suggestions").children[digit - 1]?.click();
  else return;
  event.preventDefault();
}

function showKeyboard() {
  $("#keys").replaceChildren(...(settings.keyboard ? [keyboardFor(composer.field)] : []));
  $("#keyboard").setAttribute("aria-pressed", settings.keyboard);
  composer.field.inputMode = settings.keyboard ? "none" : "text";
  composer.field.lang = settings.language;
}

function showLanguage() {
  document.title = `${t("nav.talk")} · Vachak`;
  composer.offer((boards.styles = offeredStyles(abilities.styles)));
  showSaid();
}

async function refresh() {
  const [latest] = await Promise.all([api("/v1/page/abilities"), store.load(), suggestions.load()]);
  if (JSON.stringify(latest) === JSON.stringify(abilities)) return;
  abilities = latest;
  drawVoicePanel(abilities);
  showLanguage();
}

const withMessage = (action) => () => (draftOrSaid() ? action() : composer.field.focus());
const clicks = {
  speak: withMessage(speakDraft),
  stop,
  "stop-anywhere": stop,
  repeat: () => said && say(said),
  show: withMessage(show),
  download: withMessage(download),
  clear: () => (canUndo() ? composer.set(removed) : takeDraft()),
  keyboard: () => changeSettings({ keyboard: !settings.keyboard }),
};
for (const [id, action] of Object.entries(clicks)) $(`#${id}`).addEventListener("click", action);
$("#stop").addEventListener("pointerdown", stop); // sooner than a click
new IntersectionObserver((seen) => document.body.classList.toggle("stop-unseen", !seen.at(-1).isIntersecting)).observe($("#stop"));
// Pressing these leaves the caret, the selection and a phone's keyboard where they are.
for (const part of ["#suggestions", "#emotions", "#keys", ".actions"]) $(part).addEventListener("mousedown", (event) => event.preventDefault());
addEventListener("keydown", onKey);
document.addEventListener("switch", (event) => {
  if (speech) event.preventDefault();
  stop();
});
document.addEventListener("language", showLanguage);
document.addEventListener("visibilitychange", () => document.hidden || refresh().catch(() => {}));
composer.addEventListener("change", showButtons);
store.addEventListener("change", () => suggestions.useBoards(store.boards));
onSettings(["keyboard", "language"], showKeyboard);
showLanguage();
if (matchMedia("(pointer: fine)").matches) composer.field.focus();
onSettings(["language"], async function load() {
  try {
    await refresh();
  } catch (error) {
    showError(error);
    if (error.status === 0) setTimeout(load, RETRY_MS);
  }
});
