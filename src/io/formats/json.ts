// JSON records: one on each line, or in one array, or one after another.
import { IntList } from '../../common/int-list.js';
import { NEWLINE } from '../bytes/newlines.js';
import { INPUT } from '../bytes/workspace.js';
import {
  type Cutter,
  canonical,
  type Fields,
  FLAGS,
  faultIn,
  isBlank,
  Malformed,
  type Reading,
  type View,
} from './format.js';
import { Cell, loadJson, UNUSUAL } from './json-kernel.js';

const STRING = String.raw`"[^"\\]*(?:\\.[^"\\]*)*"`;

/** A string, or an integer that a double may not hold. */
const STRING_OR_LONG_INTEGER = new RegExp(String.raw`${STRING}|(?<![\d.eE+-])-?\d{16,}(?![\d.eE])`, 'g');

const [QUOTE, BACKSLASH, LETTER_N] = [0x22, 0x5c, 0x6e];

/** Rounding a 64-bit id would name another record, so such numbers are kept as strings. */
export function parseExactly(text: string): unknown {
  const keep = (token: string): string =>
    token[0] === '"' || Number.isSafeInteger(Number(token)) ? token : `"${token}"`;
  return JSON.parse(text.trimStart().replace(STRING_OR_LONG_INTEGER, keep));
}

export function toRecord(value: unknown, reading: Reading): Fields | undefined {
  const [column] = reading.columns;
  if (typeof value === 'string') return { [column]: value };
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return undefined;
  const fields = value as Fields;
  for (const name in fields) {
    const wanted = canonical(reading, name);
    if (wanted === name || Object.hasOwn(fields, wanted)) continue;
    fields[wanted] = fields[name];
    delete fields[name];
  }
  if (reading.synonyms.length === 0 || Object.hasOwn(fields, column)) return fields;
  const synonym = Object.keys(fields).find(
    (name) => reading.synonyms.includes(name.toLowerCase()) && typeof fields[name] === 'string',
  );
  return synonym ? { ...fields, [column]: fields[synonym] } : fields;
}

function parseRecord(text: string, offset: number, reading: Reading): Fields {
  let value: unknown;
  try {
    // Files that were joined end to end have a byte-order mark at each seam.
    value = JSON.parse(text.startsWith('\ufeff') ? text.slice(1) : text);
  } catch (error) {
    const spansLines = /^\s*[[{]\s*$/.test(text);
    const advice = spansLines ? `: if its records span lines, give ${FLAGS[reading.side].format} json` : '';
    throw new Malformed(
      offset,
      `this is not valid JSON, or it is cut off (${(error as Error).message})${advice}`,
    );
  }
  const rounded = (field: unknown): boolean => Number.isInteger(field) && !Number.isSafeInteger(field);
  if (typeof value === 'object' && Object.values(value ?? {}).some(rounded)) value = parseExactly(text);
  const fields = toRecord(value, reading);
  if (!fields) throw new Malformed(offset, 'a record must be a JSON object or a string');
  return fields;
}

/** Where the string of `column` is written in a valid record, which is given as Latin-1. */
function valueSpan(record: string, column: string): [number, number] {
  const path: (string | undefined)[] = [];
  let [span, exact]: [[number, number], boolean] = [[0, 0], false];
  for (const { 0: token, 1: string, 2: colon, index } of record.matchAll(
    new RegExp(String.raw`(${STRING})(\s*:)?|[[\]{}]`, 'g'),
  )) {
    if (token === '{' || token === '[') path.push(undefined);
    else if (!string) path.pop();
    else if (colon) path[path.length - 1] = JSON.parse(Buffer.from(string, 'latin1').toString());
    else {
      const isExact = path.length === 0 || (path.length === 1 && path[0] === column);
      const fits = isExact || (!exact && path.join('.').toLowerCase() === column.toLowerCase());
      if (fits) [span, exact] = [[index, index + token.length], isExact];
    }
  }
  return span;
}

export function jsonView(
  bytes: Buffer,
  reading: Reading,
  starts: Int32Array,
  ends: Int32Array,
  count: number,
): View {
  /** For each record that the kernel has read: where its text is written. */
  const values = new Int32Array(2 * count);
  return {
    count,
    startOf: (index) => starts[index],
    fields(index, withText) {
      const [start, end, valueEnd] = [starts[index], ends[index], values[2 * index + 1]];
      if (withText || valueEnd <= 0) return parseRecord(bytes.toString('utf8', start, end), start, reading);
      return parseRecord(
        `${bytes.toString('utf8', start, values[2 * index])}null${bytes.toString('utf8', valueEnd, end)}`,
        start,
        reading,
      );
    },
    addTexts(batch, plainly) {
      const loaded = loadJson(bytes, reading.columns[0]);
      if (!loaded) return false;
      const { functions, words, output } = loaded;
      let out = output;
      try {
        for (let index = 0; index < count; index++) {
          const start = out;
          const end = functions.record(INPUT + starts[index], INPUT + ends[index], out);
          let isNull: boolean;
          if (end === UNUSUAL) {
            const text = plainly(index);
            isNull = text === null;
            out += loaded.bytes.write(text ?? '', out);
          } else {
            values[2 * index] = words[Cell.ValueStart] - INPUT;
            values[2 * index + 1] = words[Cell.ValueEnd] - INPUT;
            isNull = words[Cell.ValueStart] === 0 || loaded.bytes[words[Cell.ValueStart]] === LETTER_N;
            out = end;
          }
          batch.addBounds(start - output + Number(isNull), out - output);
        }
      } finally {
        batch.setBytes(loaded.bytes.subarray(output, out));
      }
      return true;
    },
    respell(index, text) {
      const [start, end] = valueSpan(
        bytes.toString('latin1', starts[index], ends[index]),
        reading.columns[0],
      );
      // As Latin-1, every byte beyond ASCII stays as it is.
      const spelled = Buffer.from(JSON.stringify(text.toString('latin1')), 'latin1');
      return { start: starts[index] + start, end: starts[index] + end, bytes: spelled };
    },
  };
}

export interface JsonLayout {
  readonly format: 'json';
  readonly starts: Int32Array;
  readonly ends: Int32Array;
}

/** Where the text between records stands. */
type Place = 'start' | 'bare' | 'arrayStart' | 'afterRecord' | 'afterComma' | 'arrayEnd';

/** The place after a character outside any record, or undefined if it cannot stand there. */
function placeAfter(place: Place, char: string): Place | undefined {
  if ((char === '{' || char === '"') && place !== 'afterRecord' && place !== 'arrayEnd')
    return place === 'start' || place === 'bare' ? 'bare' : 'afterRecord';
  if (char === '[' && place === 'start') return 'arrayStart';
  if (char === ',' && place === 'afterRecord') return 'afterComma';
  return char === ']' && ['arrayStart', 'afterRecord', 'afterComma'].includes(place) ? 'arrayEnd' : undefined;
}

/** The offset after the record that starts at `start`, or -1 if it does not close. */
function endOfRecord(bytes: Buffer, start: number): number {
  for (let at = start, depth = 0; at < bytes.length; at++) {
    const byte = bytes[at];
    if (byte === QUOTE) {
      const open = at;
      for (at++; bytes[at] !== QUOTE; at += bytes[at] === BACKSLASH && bytes[at + 1] !== NEWLINE ? 2 : 1) {
        if (at >= bytes.length || bytes[at] === NEWLINE)
          throw new Malformed(
            open,
            'this is not valid JSON, or it is cut off: a string does not close on its line',
          );
      }
    } else if ((byte | 0x20) === 0x7b) depth++;
    else if ((byte | 0x20) === 0x7d) depth--;
    if (depth === 0) return at + 1;
  }
  return -1;
}

/** Cuts one array of records, or records that simply follow each other, however they are laid out. */
export function jsonCutter(): Cutter<JsonLayout> {
  let place: Place = 'start';
  return (bytes, last) => {
    const [starts, ends] = [new IntList(), new IntList()];
    let used = 0;
    const fault = faultIn(() => {
      while (used < bytes.length) {
        const char =
          bytes[used] < 0x80
            ? String.fromCharCode(bytes[used])
            : [...bytes.toString('utf8', used, used + 4)][0];
        const length = Buffer.byteLength(char);
        const blank = isBlank(bytes, used, used + length);
        const next: Place | undefined = blank ? place : placeAfter(place, char);
        if (!next)
          throw new Malformed(
            used,
            `unexpected ${JSON.stringify(char)}: expected JSON objects or strings, or one array of them`,
          );
        const end = char === '{' || char === '"' ? endOfRecord(bytes, used) : 0;
        if (end < 0 && last) throw new Malformed(used, 'the file is cut off: this record never closes');
        if (end < 0) break;
        if (end > 0) {
          starts.push(used);
          ends.push(end);
        }
        [place, used] = [next, end || used + length];
      }
      if (last && !['start', 'bare', 'arrayEnd'].includes(place))
        throw new Malformed(used, 'the file is cut off: its array never closes');
    });
    return { used, fault, layout: { format: 'json', starts: starts.copy(), ends: ends.copy() } };
  };
}
