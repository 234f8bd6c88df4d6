// Keeps the numbers of JSON from being rounded or respelled.
import { type Cell, toCell } from '../../../common/cells.js';
import { compacted, locate, valueAt } from './tokens.js';

/** Rounding a 64-bit id would name another record, so such an integer becomes a string. */
function quotedIfLong(numeral: string): string {
  return /^-?\d{16,}$/.test(numeral) && !Number.isSafeInteger(Number(numeral)) ? `"${numeral}"` : numeral;
}

function quotedIfLost(numeral: string): string {
  return Number.isFinite(Number(numeral)) ? quotedIfLong(numeral) : `"${numeral}"`;
}

function hasHugeNumber(value: unknown): boolean {
  for (const waiting = [value]; waiting.length > 0; ) {
    const outer = waiting.pop();
    if (typeof outer !== 'object' || outer === null) continue;
    for (const inner of Array.isArray(outer) ? outer : Object.values(outer)) {
      if (typeof inner === 'object') waiting.push(inner);
      else if (typeof inner === 'number' && Math.abs(inner) > Number.MAX_SAFE_INTEGER) return true;
    }
  }
  return false;
}

/** As `JSON.parse`, but an integer or an exponent that is too large for a double gives a string. */
export function parseExactly(json: string): unknown {
  const value: unknown = JSON.parse(json);
  if (!hasHugeNumber(value)) return value;
  const bytes = Buffer.from(json);
  return JSON.parse(compacted(bytes, valueAt(bytes, 0), quotedIfLost));
}

/** What JavaScript may spell otherwise: a last zero, an exponent, many digits, a tiny fraction, a negative zero. */
const ODD_NUMERAL = /[:,[]\s*(?:-?(?:\d+\.\d*0|[\d.]+[eE][-+]?\d+|[\d.]{16,}|0\.0{6}\d*)|-0)\s*[,}\]]/;

export function hasOddNumeral(json: string): boolean {
  return ODD_NUMERAL.test(json);
}

/** The valid `json` with each number as a string of its spelling, if JavaScript may spell one otherwise. */
export function withNumeralsQuoted(json: string): string | undefined {
  if (!hasOddNumeral(json)) return undefined;
  const bytes = Buffer.from(json);
  return compacted(bytes, valueAt(bytes, 0), (numeral) => `"${numeral}"`);
}

/** The cell for `value`, which is the field `name` of the record `json`, with its numbers as they are written there. */
export function cellAsWritten(value: unknown, json: string, name: string): Cell {
  // Only a number that is too large has become a string.
  if (typeof value === 'string' && !/^-?\d[\d.]*[.eE]/.test(value)) return value;
  const bytes = Buffer.from(json);
  const span = locate(bytes, 0, name);
  const written = span ? compacted(bytes, span, quotedIfLong) : 'null';
  return /^[-\d[{]/.test(written) && (typeof value !== 'number' || written !== String(value))
    ? { json: written }
    : toCell(value);
}
