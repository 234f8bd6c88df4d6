// Kernel: checks a JSON record and copies out its text, without making a string. The tests hold it to `JSON.parse`.
import { BINARIES } from '../../../wasm/binaries.js';
import { Kernel } from '../../../wasm/kernel.js';
import { i32, lowestBit, simd, u8 } from '../../../wasm/machine.js';
import { type Loaded, Workspace } from '../../bytes/workspace.js';

/** What `record` returns for all that is not a plain, valid object. */
export const UNUSUAL = -1;

/**
 * Words that `record` sets: where the column's value starts and ends, both 0 without one; where the last string
 * ended; and whether each number is a short integer, which a double holds and spells alike.
 */
export const enum Cell {
  ValueStart = 256,
  ValueEnd,
  Out,
  PlainNumbers,
  ColumnLength,
}

const COLUMN = 2048;
const MAX_COLUMN_BYTES = 1000;
export const MAX_DEPTH = 64;

const [QUOTE, BACKSLASH, COMMA, COLON, BRACE, BRACKET] = Buffer.from('"\\,:{[');
const [ZERO, NINE, MINUS, PLUS, POINT] = Buffer.from('09-+.');
const [A, E, F, N, U] = Buffer.from('aefnu');
const [NULL, TRUE, ALSE] = ['null', 'true', 'alse'].map((text) => Buffer.from(text).readInt32LE());

/** Each closing bracket comes two after its opening one. */
const CLOSING = 2;

/** For each letter after a backslash, its byte, or 0. */
const ESCAPES = new Uint8Array(256);
for (const [letter, byte] of ['""', '\\\\', '//', 'b\b', 'f\f', 'n\n', 'r\r', 't\t'])
  ESCAPES[letter.charCodeAt(0)] = byte.charCodeAt(0);

// Each function takes the address of what it reads, and returns the address after it, or UNUSUAL.

export function space(from: number): number {
  let at = from;
  while (u8[at] === 32 || u8[at] === 10 || u8[at] === 9 || u8[at] === 13) at++;
  return at;
}

/** This one returns a value, and more than 16 bits if the four digits are not there. */
function hex(from: number): number {
  let code = 0;
  for (let at = from; at < from + 4; at++) {
    const letter = u8[at] | 32;
    if (u8[at] >= ZERO && u8[at] <= NINE) code = (code << 4) | (u8[at] - ZERO);
    else if (letter >= A && letter <= F) code = (code << 4) | (letter - A + 10);
    else return 0x10000;
  }
  return code;
}

/** From a backslash and a u. A lone surrogate is unusual. */
function unicode(from: number, first: number): number {
  let at = from;
  let code = hex(at + 2);
  if (code > 0xffff) return UNUSUAL;
  if (code >> 11 === 0xd800 >> 11) {
    at += 6;
    const low = hex(at + 2);
    if (code >= 0xdc00 || u8[at] !== BACKSLASH || u8[at + 1] !== U || low >> 10 !== 0xdc00 >> 10)
      return UNUSUAL;
    code = ((code - 0xd7c0) << 10) | (low & 0x3ff);
  }
  let more = Number(code >= 0x80) + Number(code >= 0x800) + Number(code >= 0x10000);
  let out = first;
  u8[out++] = (more > 0 ? 0xf80 >> more : 0) | (code >> (6 * more));
  while (more--) u8[out++] = 0x80 | ((code >> (6 * more)) & 0x3f);
  i32[Cell.Out] = out;
  return at + 6;
}

/** Writes the string's bytes from `first` on. */
export function string(from: number, first: number): number {
  if (u8[from] !== QUOTE) return UNUSUAL;
  let at = from + 1;
  let out = first;
  for (;;) {
    const text = simd.load16(at);
    simd.store16(out, text);
    const control = simd.equal8(simd.min8(text, simd.splat8(31)), text);
    const special = simd.signs(
      simd.or(
        control,
        simd.or(simd.equal8(text, simd.splat8(QUOTE)), simd.equal8(text, simd.splat8(BACKSLASH))),
      ),
    );
    if (!special) {
      at += 16;
      out += 16;
      continue;
    }
    at += lowestBit(special);
    out += lowestBit(special);
    if (u8[at] !== BACKSLASH) break;
    u8[out] = ESCAPES[u8[at + 1]];
    if (u8[out]) {
      at += 2;
      out++;
      continue;
    }
    at = u8[at + 1] === U ? unicode(at, out) : UNUSUAL;
    if (at < 0) return at;
    out = i32[Cell.Out];
  }
  i32[Cell.Out] = out;
  return u8[at] === QUOTE ? at + 1 : UNUSUAL;
}

function digits(from: number): number {
  let at = from;
  while (u8[at] >= ZERO && u8[at] <= NINE) at++;
  return at === from ? UNUSUAL : at;
}

function number(from: number): number {
  let at = from + Number(u8[from] === MINUS);
  at = u8[at] === ZERO ? at + 1 : digits(at);
  if (at < 0) return at;
  if (
    at - from > 15 ||
    (u8[from] === MINUS && u8[from + 1] === ZERO) ||
    u8[at] === POINT ||
    (u8[at] | 32) === E
  )
    i32[Cell.PlainNumbers] = 0;
  if (u8[at] === POINT) at = digits(at + 1);
  if (at < 0 || (u8[at] | 32) !== E) return at;
  return digits(at + 1 + Number(u8[at + 1] === PLUS || u8[at + 1] === MINUS));
}

/** A field's name with its colon. */
export function name(from: number, out: number): number {
  const end = string(from, out);
  if (end < 0) return end;
  const at = space(end);
  return u8[at] === COLON ? space(at + 1) : UNUSUAL;
}

export function value(from: number, out: number, depth: number): number {
  const first = u8[from];
  if (first === QUOTE) return string(from, out);
  if (simd.load4(from) === NULL || simd.load4(from) === TRUE) return from + 4;
  if (first === F && simd.load4(from + 1) === ALSE) return from + 5;
  if (first !== BRACE && first !== BRACKET) return number(from);
  if (depth === MAX_DEPTH) return UNUSUAL;
  let at = space(from + 1);
  if (u8[at] === first + CLOSING) return at + 1;
  for (;;) {
    if (first === BRACE) at = name(at, out);
    if (at > 0) at = value(at, out, depth + 1);
    if (at < 0) return at;
    at = space(at);
    if (u8[at] === first + CLOSING) return at + 1;
    if (u8[at] !== COMMA) return UNUSUAL;
    at = space(at + 1);
  }
}

/** Of the name just written to `out`: 1 if it is the column's, 0 if not, and UNUSUAL if it may be in another case. */
function isColumn(out: number): number {
  const length = i32[Cell.ColumnLength];
  if (i32[Cell.Out] - out !== length) return 0;
  let differences = 0;
  for (let at = 0; at < length; at++) differences |= u8[out + at] ^ u8[COLUMN + at];
  return differences === 32 ? UNUSUAL : Number(differences === 0);
}

/** Reads the record that ends at `to`, writes its text from `out` on, and returns where that ends. */
function record(from: number, to: number, out: number): number {
  let end = out;
  i32[Cell.ValueStart] = 0;
  i32[Cell.ValueEnd] = 0;
  i32[Cell.PlainNumbers] = 1;
  let at = space(from);
  if (u8[at] !== BRACE) return UNUSUAL;
  for (;;) {
    at = name(space(at + 1), end);
    if (at < 0) return at;
    const wanted = isColumn(end);
    if (wanted < 0 || (wanted && (i32[Cell.ValueStart] || (u8[at] !== QUOTE && u8[at] !== N))))
      return UNUSUAL;
    const after = value(at, end, 0);
    if (after < 0) return after;
    if (wanted) {
      i32[Cell.ValueStart] = at;
      i32[Cell.ValueEnd] = after;
      if (u8[at] !== N) end = i32[Cell.Out];
    }
    at = space(after);
    if (u8[at] !== COMMA) break;
  }
  return u8[at] !== BRACE + CLOSING || at >= to || space(at + 1) < to ? UNUSUAL : end;
}

const ENTRIES = { record };
const workspace = new Workspace(new Kernel(BINARIES.json, ENTRIES));

export type JsonKernel = Loaded<typeof ENTRIES>;

/** The kernel, ready for the records in `bytes`, unless `column` is more than a plain name. */
export function loadJson(bytes: Buffer, column: string): JsonKernel | undefined {
  const loaded =
    /^[ -\-/-~]+$/.test(column) && column.length < MAX_COLUMN_BYTES ? workspace.load(bytes) : undefined;
  if (loaded) loaded.words[Cell.ColumnLength] = loaded.bytes.write(column, COLUMN);
  return loaded;
}
