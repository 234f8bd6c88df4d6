// A set of characters, of which some may be in doubt.
import { complement, EVERYTHING, MAX_CODE_POINT, normalize, type Ranges, spelled } from './ranges.js';

/**
 * The characters that one position of a pattern accepts, between two bounds: the engine accepts all
 * of `certain`, and nothing outside `possible`. They differ where the answer depends on the
 * engine's Unicode version or on its quirks. Only the engine decides about the characters between.
 */
export interface CharSet {
  readonly certain: Ranges;
  readonly possible: Ranges;
}

export const UNKNOWN: CharSet = { certain: [], possible: EVERYTHING };

export function exactly(ranges: Ranges): CharSet {
  return { certain: ranges, possible: ranges };
}

export function negate(set: CharSet): CharSet {
  return { certain: complement(set.possible), possible: complement(set.certain) };
}

export function union(sets: readonly CharSet[]): CharSet {
  return {
    certain: normalize(sets.flatMap((set) => set.certain)),
    possible: normalize(sets.flatMap((set) => set.possible)),
  };
}

export const DIGITS = exactly(spelled('09'));
export const WORD = exactly(spelled('09AZaz__'));

const properties = new Map<string, CharSet>();

/**
 * A Unicode property, by its name in RegExp, or undefined if there is none such. Its ASCII members
 * are the same in every Unicode version; the others are left to the engine.
 */
export function unicodeProperty(name: string): CharSet | undefined {
  const known = properties.get(name);
  if (known) return known;
  let property: RegExp;
  try {
    property = new RegExp(`\\p{${name}}`, 'u');
  } catch {
    return undefined;
  }
  const ascii: number[] = [];
  for (let c = 0; c < 0x80; c++) if (property.test(String.fromCharCode(c))) ascii.push(c, c);
  const set = { certain: normalize(ascii), possible: normalize([...ascii, 0x80, MAX_CODE_POINT]) };
  properties.set(name, set);
  return set;
}
