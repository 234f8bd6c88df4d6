// Finds where the values of JSON are written. Nothing here recurses, or grows with the number of escapes.
import { NEWLINE } from '../../bytes/newlines.js';
import { follow } from '../fields.js';
import { Malformed } from '../format.js';

export const [QUOTE, BACKSLASH] = [0x22, 0x5c];
const [COMMA, COLON, OPEN_OBJECT, CLOSE_OBJECT] = [0x2c, 0x3a, 0x7b, 0x7d];

/** A square bracket is a curly one without this bit. */
const CURLY = 0x20;

export const UNCLOSED = -1;
const OPEN_STRING = 'this is not valid JSON, or it is cut off: a string does not close on its line';

export interface Span {
  readonly start: number;
  readonly end: number;
}

export interface Member extends Span {
  /** In an array, its index. */
  readonly name: string;
}

function endOfString(bytes: Buffer, start: number): number {
  for (let at = start + 1; at < bytes.length; at++) {
    const byte = bytes[at];
    if (byte === QUOTE) return at + 1;
    if (byte === NEWLINE) throw new Malformed(start, OPEN_STRING);
    if (byte === BACKSLASH && bytes[at + 1] !== NEWLINE) at++;
  }
  return UNCLOSED;
}

/** Outside the strings of a valid record, only a byte-order mark is not ASCII. */
const isSpace = (byte: number): boolean => byte <= 0x20 || byte >= 0x80;

function afterSpace(bytes: Buffer, start: number): number {
  let at = start;
  while (isSpace(bytes[at])) at++;
  return at;
}

function endOfScalar(bytes: Buffer, start: number): number {
  let at = start;
  while (
    at < bytes.length &&
    !isSpace(bytes[at]) &&
    bytes[at] !== COMMA &&
    (bytes[at] | CURLY) !== CLOSE_OBJECT
  )
    at++;
  return at;
}

/** The offset after the value at `start`, or UNCLOSED. It need not be valid. */
export function endOfValue(bytes: Buffer, start: number): number {
  if (bytes[start] !== QUOTE && (bytes[start] | CURLY) !== OPEN_OBJECT) return endOfScalar(bytes, start);
  for (let at = start, depth = 0; at < bytes.length && at !== UNCLOSED; ) {
    const byte = bytes[at];
    if ((byte | CURLY) === OPEN_OBJECT) depth++;
    else if ((byte | CURLY) === CLOSE_OBJECT) depth--;
    at = byte === QUOTE ? endOfString(bytes, at) : at + 1;
    if (depth === 0) return at;
  }
  return UNCLOSED;
}

/** The value that comes first from `from` on. This and all below are for valid JSON. */
export function valueAt(bytes: Buffer, from: number): Span {
  const start = afterSpace(bytes, from);
  return { start, end: endOfValue(bytes, start) };
}

export function stringAt(bytes: Buffer, { start, end }: Span): string {
  return JSON.parse(bytes.toString('utf8', start, end));
}

/** Those of the object or array that comes first from `from` on. Undefined for any other value. */
export function membersOf(bytes: Buffer, from: number): Member[] | undefined {
  const open = afterSpace(bytes, from);
  if ((bytes[open] | CURLY) !== OPEN_OBJECT) return undefined;
  const members: Member[] = [];
  for (let at = afterSpace(bytes, open + 1); (bytes[at] | CURLY) !== CLOSE_OBJECT; ) {
    const key = bytes[open] === OPEN_OBJECT ? valueAt(bytes, at) : undefined;
    const { start, end } = valueAt(bytes, key ? bytes.indexOf(COLON, key.end) + 1 : at);
    members.push({ name: key ? stringAt(bytes, key) : String(members.length), start, end });
    at = afterSpace(bytes, end);
    if (bytes[at] === COMMA) at++;
  }
  return members;
}

/** `hides` is set if the way to it passes a name that its object has twice. As in `JSON.parse`, the last counts. */
interface Located extends Span {
  readonly hides?: string;
}

/** Where the value is written that `fieldOf` finds in the record at `start`. */
export function locate(bytes: Buffer, start: number, name: string): Located | undefined {
  return follow<Located>({ start, end: start }, name, (outer) => {
    const byName: Record<string, Located> = Object.create(null);
    for (const { name, start, end } of membersOf(bytes, outer.start) ?? [])
      byName[name] = { start, end, hides: name in byName ? name : outer.hides };
    return byName;
  });
}

/** A value without its white space, with its strings as `JSON.stringify` writes them, and its numbers as `respell` does. */
export function compacted(bytes: Buffer, { start, end }: Span, respell: (numeral: string) => string): string {
  const parts: string[] = [];
  for (let at = afterSpace(bytes, start); at < end; ) {
    const isMark = /[[\]{},:]/.test(String.fromCharCode(bytes[at]));
    const next = isMark ? at + 1 : endOfValue(bytes, at);
    const token = bytes.toString('utf8', at, next);
    parts.push(
      token[0] === '"' ? JSON.stringify(JSON.parse(token)) : /^[-\d]/.test(token) ? respell(token) : token,
    );
    at = afterSpace(bytes, next);
  }
  return parts.join('');
}
