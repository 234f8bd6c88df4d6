// Cuts one array of JSON records, or records that simply follow each other, however they are laid out.
import { IntList } from '../../../common/int-list.js';
import { type Cutter, faultIn, isBlank, Malformed } from '../format.js';
import { endOfValue, UNCLOSED } from './tokens.js';

export interface JsonLayout {
  readonly format: 'json';
  readonly starts: Int32Array;
  readonly ends: Int32Array;
  /** Whether the records stand in an array. */
  readonly isListed: boolean;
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
        const end = char === '{' || char === '"' ? endOfValue(bytes, used) : 0;
        if (end === UNCLOSED && last)
          throw new Malformed(used, 'the file is cut off: this record never closes');
        if (end === UNCLOSED) break;
        if (end > 0) {
          starts.push(used);
          ends.push(end);
        }
        [place, used] = [next, end || used + length];
      }
      if (last && !['start', 'bare', 'arrayEnd'].includes(place))
        throw new Malformed(used, 'the file is cut off: its array never closes');
    });
    const isListed = place !== 'bare';
    return { used, fault, layout: { format: 'json', starts: starts.copy(), ends: ends.copy(), isListed } };
  };
}
