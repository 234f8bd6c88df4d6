// Checks a JSON record and copies out its text, without making a string. Its plain twin is `JSON.parse`.
import { Kernel } from '../../../wasm/kernel.js';
import { type Loaded, Workspace } from '../../bytes/workspace.js';

/** What `record` returns for all that is not a plain, valid object. */
export const UNUSUAL = -1;

/**
 * Words that `record` sets: where the column's value starts and ends, both 0 without one; where the last string
 * ended; and whether each number is a short integer, which a double holds and spells alike.
 */
export const enum Cell {
  ValueStart,
  ValueEnd,
  Out,
  PlainNumbers,
  ColumnLength,
}

/** For each letter after a backslash, its byte, or 0. */
const ESCAPES = 256;
const COLUMN = 512;
const MAX_COLUMN_BYTES = 1000;
const MAX_DEPTH = 64;

const cell = (name: Cell): string => `i32[${4 * name}]`;
const char = (text: string): number => text.charCodeAt(0);
const word = (text: string): number => Buffer.from(text).readInt32LE();

/** Each takes the address of what it reads, and returns the address after it, or UNUSUAL. */
const SOURCE = `
  function space(at) {
    while (u8[at] == 32 || u8[at] == 10 || u8[at] == 9 || u8[at] == 13) at += 1;
    return at;
  }

  // Returns a value, and more than 16 bits if the four digits are not there.
  function hex(at) {
    let value = 0;
    let end = at + 4;
    while (at < end) {
      let digit = u8[at] - ${char('0')};
      if (digit > 9) digit = (u8[at] | 32) - ${char('a') - 10} + ((u8[at] | 32) < ${char('a')}) * 99;
      if (digit < 0 || digit > 15) return 0x10000;
      value = value << 4 | digit;
      at += 1;
    }
    return value;
  }

  // From a backslash and a u. A lone surrogate is unusual.
  function unicode(at, out) {
    let code = hex(at + 2);
    if (code > 0xffff) return ${UNUSUAL};
    if (code >> 11 == 0xd800 >> 11) {
      at += 6;
      let low = hex(at + 2);
      if (code >= 0xdc00 || u16[at] != ${word('\\u\0\0')} || low >> 10 != 0xdc00 >> 10) return ${UNUSUAL};
      code = (code - 0xd7c0) << 10 | low & 0x3ff;
    }
    let more = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    u8[out] = (more > 0) * (0xf80 >> more) | code >> 6 * more;
    while (more) {
      more -= 1;
      out += 1;
      u8[out] = 0x80 | code >> 6 * more & 0x3f;
    }
    ${cell(Cell.Out)} = out + 1;
    return at + 6;
  }

  // Writes the string's bytes from out on.
  function string(at, out) {
    if (u8[at] != ${char('"')}) return ${UNUSUAL};
    at += 1;
    while (1) {
      let text = v128[at];
      v128[out] = text;
      let control = i8x16.eq(i8x16.min_u(text, i8x16.splat(31)), text);
      let special = bitmask(or(control, or(i8x16.eq(text, i8x16.splat(${char('"')})), i8x16.eq(text, i8x16.splat(92)))));
      if (!special) {
        at += 16;
        out += 16;
        continue;
      }
      at += ctz(special);
      out += ctz(special);
      if (u8[at] != 92) break;
      u8[out] = u8[${ESCAPES} + u8[1 + at]];
      if (u8[out]) {
        at += 2;
        out += 1;
        continue;
      }
      if (u8[1 + at] != ${char('u')}) return ${UNUSUAL};
      at = unicode(at, out);
      if (at < 0) return at;
      out = ${cell(Cell.Out)};
    }
    ${cell(Cell.Out)} = out;
    if (u8[at] != ${char('"')}) return ${UNUSUAL};
    return at + 1;
  }

  function digits(at) {
    let start = at;
    while (u8[at] >= ${char('0')} && u8[at] <= ${char('9')}) at += 1;
    if (at == start) return ${UNUSUAL};
    return at;
  }

  function number(at) {
    let start = at;
    at += u8[at] == ${char('-')};
    if (u8[at] == ${char('0')}) at += 1;
    else at = digits(at);
    if (at < 0) return at;
    if (at - start > 15 || u16[start] == ${word('-0\0\0')} || u8[at] == ${char('.')} || (u8[at] | 32) == ${char('e')})
      ${cell(Cell.PlainNumbers)} = 0;
    if (u8[at] == ${char('.')}) at = digits(at + 1);
    if (at < 0 || (u8[at] | 32) != ${char('e')}) return at;
    return digits(at + 1 + (u8[1 + at] == ${char('+')} || u8[1 + at] == ${char('-')}));
  }

  // A field's name with its colon.
  function name(at, out) {
    at = string(at, out);
    if (at > 0) at = space(at);
    if (at < 0 || u8[at] != ${char(':')}) return ${UNUSUAL};
    return space(at + 1);
  }

  function value(at, out, depth) {
    let first = u8[at];
    if (first == ${char('"')}) return string(at, out);
    if (i32[at] == ${word('null')} || i32[at] == ${word('true')}) return at + 4;
    if (first == ${char('f')} && i32[1 + at] == ${word('alse')}) return at + 5;
    if (first != ${char('{')} && first != ${char('[')}) return number(at);
    if (depth == ${MAX_DEPTH}) return ${UNUSUAL};
    at = space(at + 1);
    // Each closing bracket comes two after its opening one.
    if (u8[at] == first + 2) return at + 1;
    while (1) {
      if (first == ${char('{')}) at = name(at, out);
      if (at > 0) at = value(at, out, depth + 1);
      if (at < 0) return at;
      at = space(at);
      if (u8[at] == first + 2) return at + 1;
      if (u8[at] != ${char(',')}) return ${UNUSUAL};
      at = space(at + 1);
    }
  }

  // Of the name just written to out: 1 if it is the column's, 0 if not, and UNUSUAL if it may be in another case.
  function isColumn(out) {
    let length = ${cell(Cell.ColumnLength)};
    if (${cell(Cell.Out)} - out != length) return 0;
    let differences = 0;
    while (length) {
      length -= 1;
      differences |= u8[out + length] ^ u8[${COLUMN} + length];
    }
    if (differences == 32) return ${UNUSUAL};
    return differences == 0;
  }

  // Reads the record that ends at to, writes its text from out on, and returns where that ends.
  function record(at, to, out) {
    let end = out;
    ${cell(Cell.ValueStart)} = 0;
    ${cell(Cell.ValueEnd)} = 0;
    ${cell(Cell.PlainNumbers)} = 1;
    at = space(at);
    if (u8[at] != ${char('{')}) return ${UNUSUAL};
    while (1) {
      at = name(space(at + 1), end);
      if (at < 0) return at;
      let wanted = isColumn(end);
      if (wanted < 0 || wanted && (${cell(Cell.ValueStart)} || u8[at] != ${char('"')} && u8[at] != ${char('n')})) return ${UNUSUAL};
      let after = value(at, end, 0);
      if (after < 0) return after;
      if (wanted) {
        ${cell(Cell.ValueStart)} = at;
        ${cell(Cell.ValueEnd)} = after;
        if (u8[at] != ${char('n')}) end = ${cell(Cell.Out)};
      }
      at = space(after);
      if (u8[at] != ${char(',')}) break;
    }
    if (u8[at] != ${char('}')} || at >= to || space(at + 1) < to) return ${UNUSUAL};
    return end;
  }`;

const workspace = new Workspace(new Kernel(() => SOURCE));

/** The kernel, ready for the records in `bytes`, unless `column` is more than a plain name. */
export function loadJson(bytes: Buffer, column: string): Loaded | undefined {
  const loaded =
    /^[ -\-/-~]+$/.test(column) && column.length < MAX_COLUMN_BYTES ? workspace.load(bytes) : undefined;
  if (!loaded) return undefined;
  for (const [letter, byte] of ['""', '\\\\', '//', 'b\b', 'f\f', 'n\n', 'r\r', 't\t'])
    loaded.bytes[ESCAPES + char(letter)] = char(byte);
  loaded.words[Cell.ColumnLength] = loaded.bytes.write(column, COLUMN);
  return loaded;
}
