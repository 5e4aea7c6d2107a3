// A message is {text, style, spans}: a style for the whole, and {start, end, style} for parts, in UTF-16 units.

const WORD = /[\p{L}\p{M}\p{N}\u200c\u200d'’]/u;

export const messageOf = (text = "", style = "") => ({ text, style, spans: [] });

/** The text cut wherever its style changes. */
export function runsOf({ text, style, spans }) {
  const runs = [];
  let done = 0;
  for (const span of [...spans, { start: text.length, end: text.length }]) {
    runs.push({ start: done, end: span.start, style }, span);
    done = span.end;
  }
  return runs.filter((run) => run.end > run.start);
}

/** Give whole words a style: a tag inside a word would break it in two. */
export function withStyle(message, start, end, style) {
  const { text } = message;
  const joined = (at) => at > 0 && at < text.length && WORD.test(text[at - 1]) && WORD.test(text[at]);
  while (joined(start)) start--;
  while (joined(end)) end++;
  const others = message.spans.flatMap((span) => [
    { ...span, end: Math.min(span.end, start) },
    { ...span, start: Math.max(span.start, end) },
  ]);
  const spans = [...others, ...(style === message.style ? [] : [{ start, end, style }])];
  return { ...message, spans: spans.filter((span) => span.end > span.start).sort((a, b) => a.start - b.start) };
}

/** The message after an edit that left `text`, with the caret at `caret`. Styles stay with their words. */
export function withText(message, text, caret = text.length) {
  const old = message.text;
  let tail = 0;
  while (tail < Math.min(old.length, text.length - caret) && old.at(-1 - tail) === text.at(-1 - tail)) tail++;
  let head = 0;
  while (head < Math.min(old.length, text.length) - tail && old[head] === text[head]) head++;
  const oldEnd = old.length - tail;
  const newEnd = text.length - tail;
  const spans = message.spans.map(({ start, end, style }) => {
    start = start >= oldEnd ? start + newEnd - oldEnd : start > head ? newEnd : start;
    end = end > oldEnd ? end + newEnd - oldEnd : Math.min(end, head);
    return { start, end, style };
  }).filter((span) => span.end > span.start);
  return spans.reduce((whole, span) => withStyle(whole, span.start, span.end, span.style), { ...message, text, spans: [] });
}
