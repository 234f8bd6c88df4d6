// Runs of one class, which stand in for a literal.
import { contains, sizeOf } from '../chars/ranges.js';
import type { Char, Repeat } from '../syntax/tree.js';
import { type Cut, type Path, pathThrough } from './path.js';
import { standsForOtherBytes } from './symbols.js';

/** At least `length` bytes in a row that are all marked in `bytes`: what `[0-9a-f]{40}` has for a literal. */
export interface Run {
  readonly bytes: Uint8Array;
  readonly length: number;
}

/** A shorter run lets a search skip too little; a longer one needs no more of its length to be rare. */
const MIN_RUN_LENGTH = 8;
const MAX_RUN_LENGTH = 1000;

/** Up to this size, a class is spelled out to see which non-ASCII bytes it has. */
const MAX_SPELLED_SIZE = 400;

const cache = new WeakMap<Char, Uint8Array>();

/** The cut after the turns that `repeat` must take, with the run that ends there, if there is one. */
export function runCut(repeat: Repeat, before: Path, after: Path): (Cut & { run: Run }) | undefined {
  const { body, min, max } = repeat;
  if (min < MIN_RUN_LENGTH || min > MAX_RUN_LENGTH || body.length > 1) return undefined;
  if (body[0]?.kind !== 'char' || body[0].splitsPairs) return undefined;
  return {
    before: pathThrough([{ ...repeat, max: min }], 'backward', before),
    after: pathThrough([{ ...repeat, min: 0, max: max - min }], 'forward', after),
    run: { bytes: bytesOf(body[0]), length: min },
  };
}

function bytesOf(char: Char): Uint8Array {
  const known = cache.get(char);
  if (known) return known;
  const { possible } = char.set;
  const bytes = Uint8Array.from({ length: 256 }, (_, byte) =>
    Number(byte < 0x80 && contains(possible, byte)),
  );
  if (sizeOf(possible) > MAX_SPELLED_SIZE || standsForOtherBytes(possible)) bytes.fill(1, 0x80);
  else {
    for (let i = 0; i < possible.length; i += 2) {
      for (let c = possible[i]; c <= possible[i + 1]; c++) {
        for (const byte of Buffer.from(String.fromCodePoint(c))) bytes[byte] = 1;
      }
    }
  }
  cache.set(char, bytes);
  return bytes;
}
