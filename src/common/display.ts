// Users' text and counts, as a message shows them.

/** At most `length` units of `text`, with an ellipsis where it is cut. */
export function abbreviate(text: string, length = 200): string {
  return text.length > length ? `${text.slice(0, length - 1).toWellFormed()}…` : text;
}

const NAMED_CONTROLS: Readonly<Record<string, string>> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' };

/** Spells out the characters that would steer a terminal or reorder its line. */
export function visible(text: string): string {
  return text.replace(
    /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu,
    (char) => NAMED_CONTROLS[char] ?? `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

export function counted(count: number, noun: string, plural = `${noun}s`): string {
  return `${count.toLocaleString('en-US')} ${count === 1 ? noun : plural}`;
}
