// How a text is written as a string of JSON.
import { encodedLength } from '../../../text/utf8.js';
import { Fault } from '../../input-error.js';
import type { Notation } from '../../script.js';
import { Shifts } from '../../text/shifts.js';
import { UNPLACED } from '../format.js';
import { BACKSLASH, QUOTE, type Span } from './tokens.js';

const LETTER_U = 0x75;

const escaped = (text: string): string => JSON.stringify(text).slice(1, -1);

/** The unit of the `\u` escape at `at`, or NaN. */
function unitAt(bytes: Buffer, at: number): number {
  const isUnit = bytes[at] === BACKSLASH && bytes[at + 1] === LETTER_U;
  return isUnit ? Number.parseInt(bytes.toString('latin1', at + 2, at + 6), 16) : Number.NaN;
}

/** For the string at `span`, whose text has `length` bytes. A lone surrogate is read as U+FFFD, which has three. */
export function stringNotation(bytes: Buffer, { start, end }: Span, length: number): Notation {
  const shifts = new Shifts(start + 1);
  const hasEscapes = end - start - 2 > length;
  for (let at = start; hasEscapes && at < end; at++) {
    if (bytes[at] !== BACKSLASH) continue;
    const unit = unitAt(bytes, at);
    const isPair = unit >> 10 === 0xd800 >> 10 && unitAt(bytes, at + 6) >> 10 === 0xdc00 >> 10;
    const [written, meant] = isPair ? [12, 4] : Number.isNaN(unit) ? [2, 1] : [6, encodedLength(unit)];
    shifts.add(at, at + written, meant);
    at += written - 1;
  }
  if (bytes[start] !== QUOTE || shifts.place(length) !== end - 1) throw new Fault(UNPLACED);
  return { place: shifts.place, escape: escaped };
}
