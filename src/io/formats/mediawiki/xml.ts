// Finds the tags of XML in bytes, and reads and writes the text between them.
import { Fault } from '../../input-error.js';
import type { Notation } from '../../script.js';
import { Shifts } from '../../text/shifts.js';
import { decodeEntities, ENTITY } from '../escapes.js';
import { Malformed, UNPLACED } from '../format.js';

export interface Tag {
  readonly name: string;
  readonly attributes: string;
  /** An empty element's one tag does both. */
  readonly opens: boolean;
  readonly closes: boolean;
  readonly start: number;
  readonly end: number;
  /** Whether CDATA or a comment stands between it and the tag before. */
  readonly afterMarkup: boolean;
}

const [LESS, GREATER, BANG, QUESTION, QUOTE, APOSTROPHE] = Buffer.from(`<>!?"'`);

const NO_TAG = 'this is not valid XML: a "<" starts no tag';

const CDATA = '<![CDATA[';
const OTHER_MARKUP = /<!\[CDATA\[(.*?)\]\]>|<!--.*?-->|<\?.*?\?>|<![^>]*>|[^<]+/gs;

/** The offset after the CDATA, comment or declaration at `start`, or -1. */
function endOfMarkup(bytes: Buffer, start: number): number {
  const head = bytes.toString('latin1', start, start + CDATA.length);
  const closer = head === CDATA ? ']]>' : head.startsWith('<!--') ? '-->' : head[1] === '?' ? '?>' : '>';
  const close = bytes.indexOf(closer, start + (closer === '-->' ? 4 : 0));
  return close < 0 ? -1 : close + closer.length;
}

/** The offset after the tag at `start`, or -1. An attribute may hold a ">", but no "<". */
function endOfTag(bytes: Buffer, start: number): number {
  for (let at = start + 1, quote = 0; at < bytes.length; at++) {
    const byte = bytes[at];
    if (byte === LESS) throw new Malformed(start, NO_TAG);
    if (quote === 0 && byte === GREATER) return at + 1;
    if (byte === quote) quote = 0;
    else if (quote === 0 && (byte === QUOTE || byte === APOSTROPHE)) quote = byte;
  }
  return -1;
}

/** The first tag from `from` on. Without one, 'none', or 'unclosed' if the bytes end inside markup. */
export function nextTag(bytes: Buffer, from: number): Tag | 'none' | 'unclosed' {
  for (let at = from; ; ) {
    const start = bytes.indexOf(LESS, at);
    if (start < 0) return 'none';
    const isTag = bytes[start + 1] !== BANG && bytes[start + 1] !== QUESTION;
    const end = isTag ? endOfTag(bytes, start) : endOfMarkup(bytes, start);
    if (end <= 0) return 'unclosed';
    if (isTag) {
      const [, slash, name, attributes] =
        /^(\/?)([\w:.-]+)([^<]*)$/.exec(bytes.toString('utf8', start + 1, end - 1)) ?? [];
      if (!name) throw new Malformed(start, NO_TAG);
      return {
        name,
        attributes,
        opens: !slash,
        closes: slash !== '' || attributes.endsWith('/'),
        start,
        end,
        afterMarkup: at > from,
      };
    }
    at = end;
  }
}

/** The text that stands between two tags. */
export function textOf(raw: string): string {
  if (!raw.includes('<')) return decodeEntities(raw);
  return raw.replace(
    OTHER_MARKUP,
    (part, data?: string) => data ?? (part[0] === '<' ? '' : decodeEntities(part)),
  );
}

export function attributeOf(attributes: string, wanted: string): string | undefined {
  for (const [, name, , value] of attributes.matchAll(/\s([\w:.-]+)\s*=\s*(["'])(.*?)\2/gs))
    if (name === wanted) return decodeEntities(value);
  return undefined;
}

const ESCAPES: Readonly<Record<string, string>> = { '<': '&lt;', '>': '&gt;', '&': '&amp;', '\r': '&#13;' };

function escaped(text: string): string {
  const [lacking] = /[^\t\n\r -\ufffd]/.exec(text) ?? [];
  if (lacking) throw new Fault(`${JSON.stringify(lacking)} cannot be written in XML`);
  return text.replace(/[<>&\r]/g, (char) => ESCAPES[char]);
}

/** For the text of `length` bytes that is written from `start` to `end`. */
export function textNotation(bytes: Buffer, start: number, end: number, length: number): Notation {
  const written = bytes.toString('latin1', start, end);
  if (written.includes('<')) throw new Fault('a text that holds CDATA or a comment cannot be rewritten');
  const shifts = new Shifts(start);
  for (const { 0: entity, 1: name, index } of written.matchAll(ENTITY))
    shifts.add(
      start + index,
      start + index + entity.length,
      name ? 1 : Buffer.byteLength(decodeEntities(entity)),
    );
  if (shifts.place(length) !== end) throw new Fault(UNPLACED);
  return { place: shifts.place, escape: escaped };
}
