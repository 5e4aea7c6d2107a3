// A message as a request. The daemon reads the tags that were typed; those of the feeling buttons go in among them.
import { runsOf } from "./message.js";

const SSML_START = /^\s*(?:<\?xml[^>]*>\s*)?(?:<!--(?:(?!-->).)*-->\s*)*<speak[\s/>]/s;
// What a button's tag must not cut in two, or else one character. A Markdown link is told from [sad] by what follows it.
const SQUARE = /\[(?<square>[^\s<>[\]/=]{1,40})\](?:\((?:\w+:|[/#.]))?/;
const ANGLE = /<\/?(?<angle>[^\s<>[\]/=]{1,40})(?:\s+level ?= ?[^<>[]{1,26})?\s{0,8}>/;
const XML = /<!\[CDATA\[.*?\]\]>|&#?\w+;|(?<element><!--.*?-->|<(?:[^<>"']|"[^<"]*"|'[^<']*')*>)/;

/** The text in pieces that stay whole, each with its offset. */
function* piecesOf(text, isSsml, styles) {
  const pattern = new RegExp(`${SQUARE.source}|${(isSsml ? XML : ANGLE).source}|.`, "gisu");
  for (const { 0: piece, index, groups } of text.matchAll(pattern)) {
    const name = groups.square ?? groups.angle;
    if (!name || styles.includes(name) || styles.includes(name.toLowerCase())) {
      yield { piece, index, isElement: Boolean(groups.element) };
    } else {
      for (const character of piece.matchAll(/&#?\w+;|./gsu)) yield { piece: character[0], index: index + character.index };
    }
  }
}

/**
 * The fields of a request that speaks the message, and `places`: for each code point of the request, which is what
 * marks count, its offset in the message. `styles` are the daemon's.
 */
export function requestFor(message, styles) {
  const tagged = message.spans.length > 0;
  const isSsml = SSML_START.test(message.text);
  const runs = runsOf(tagged ? message : { ...message, style: "" });
  const places = [];
  let text = "";
  let open = "";
  function turnTo(style, place) {
    if (style === open) return;
    const tags = (open && `</${open}>`) + (style && `<${style}>`);
    text += tags;
    for (const _ of tags) places.push(place);
    open = style;
  }
  for (let { piece, index, isElement } of piecesOf(message.text, isSsml, styles)) {
    while (runs[0].end <= index) runs.shift();
    // XML must nest, so a style closes before each element. It opens again at the next text, which is inside <speak>.
    if (isElement) turnTo("", index);
    else if (!isSsml || open || piece.trim()) turnTo(runs[0].style, index);
    text += piece;
    for (const character of piece) {
      places.push(index);
      index += character.length;
    }
  }
  turnTo("", message.text.length);
  places.push(message.text.length);
  return { fields: { text, markup: true, style: (!tagged && message.style) || null }, places };
}
