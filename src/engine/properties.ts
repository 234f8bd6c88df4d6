// The members of Unicode properties, as RE2 knows them.
import type { CharSet } from '../chars/char-set.js';
import { MAX_CODE_POINT, normalize } from '../chars/ranges.js';
import { decodeAt } from '../text/utf8.js';
import { type Re2, re2, re2Fault } from './re2.js';

/** The first two planes hold nearly all text, and RE2 reads them in a millisecond. */
const END = 0x20000;
const NOT_ASKED = [0xd800, 0xdfff, END, MAX_CODE_POINT];

const known = new Map<string, CharSet | undefined>();
let everyChar: Buffer | undefined;

/**
 * The members of `\p{name}`, or undefined if RE2 refuses the name. RE2 itself is asked, since its
 * Unicode version need not be Node's.
 */
export function re2Property(name: string): CharSet | undefined {
  if (!known.has(name)) known.set(name, re2Fault(`\\p{${name}}`, '') === undefined ? ask(name) : undefined);
  return known.get(name);
}

function ask(name: string): CharSet {
  everyChar ??= encodeAll();
  const bytes = everyChar;
  const [inside, outside] = ['p', 'P'].map((letter): Re2 => new (re2())(`\\${letter}{${name}}*`, 'uy'));
  /** Where the run that starts at `from` ends, and the code point there. */
  const past = (run: Re2, from: number): [number, number] => {
    run.lastIndex = from;
    run.test(bytes);
    const at = run.lastIndex;
    return [at, at === bytes.length ? END : decodeAt(bytes, at, bytes.length)];
  };
  const members: number[] = [];
  for (let [at, first] = past(outside, 0); first < END; ) {
    const [end, next] = past(inside, at);
    members.push(first, next - 1);
    [at, first] = past(outside, end);
  }
  return { certain: normalize(members), possible: normalize([...members, ...NOT_ASKED]) };
}

function encodeAll(): Buffer {
  const blocks: string[] = [];
  for (let first = 0; first < END; first += 0x800) {
    if (first !== 0xd800)
      blocks.push(String.fromCodePoint(...Array.from({ length: 0x800 }, (_, i) => first + i)));
  }
  return Buffer.from(blocks.join(''));
}
