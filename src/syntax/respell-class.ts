// Spells a character or a class for RegExp with the u flag. Where case is ignored, every spelling is written out.
import { possibleFolding } from '../chars/case-folding.js';
import { unicodeProperty } from '../chars/char-set.js';
import { complement, MAX_CODE_POINT, normalize, type Ranges } from '../chars/ranges.js';
import { POSIX_CLASSES } from './re2-parser.js';
import { type Bracketed, charOf } from './tokens.js';

/** The pattern is wrong, or has no exact equal in RegExp, for the reason in the message. */
export class Unspellable extends Error {}

/** It means the same inside and outside a class, and no neighbour can run into it. */
function spellChar(codePoint: number): string {
  if (codePoint < 0x80 && /\w/.test(String.fromCharCode(codePoint))) return String.fromCharCode(codePoint);
  const hex = codePoint.toString(16).padStart(4, '0');
  return codePoint < 0xd800 ? `\\u${hex}` : `\\u{${hex}}`;
}

function spellRanges(ranges: Ranges): string {
  let text = '';
  for (let i = 0; i < ranges.length; i += 2)
    text += spellChar(ranges[i]) + (ranges[i + 1] > ranges[i] ? `-${spellChar(ranges[i + 1])}` : '');
  return text;
}

function codeOf(token: string): number {
  const codePoint = charOf(token) ?? Infinity;
  if (codePoint <= MAX_CODE_POINT) return codePoint;
  throw new Unspellable(token === '\\C' ? 'it has no \\C, as it reads no bytes' : `Invalid escape ${token}`);
}

/** The members of a class for `\p{name}`. RE2's category C leaves out what is unassigned. */
function propertyMembers(name: string): string {
  if (name === 'C' || name === 'Other') return '\\p{Cc}\\p{Cf}\\p{Co}\\p{Cs}';
  const known = [name, `Script=${name}`].find(unicodeProperty);
  if (!known) throw new Unspellable('Invalid property name');
  return `\\p{${known}}`;
}

const otherCases = new Map<string, string>();

/** The members of a class, and after them the other spellings of what they hold. */
function withOtherCases(members: string): string {
  let others = otherCases.get(members);
  if (others === undefined) {
    const inside = new RegExp(`[${members}]`, 'u');
    const holds = (codePoint: number): boolean => inside.test(String.fromCodePoint(codePoint));
    const added = possibleFolding.cased.filter((c) => !holds(c) && possibleFolding.spellings(c).some(holds));
    others = spellRanges(normalize(added.flatMap((c) => [c, c])));
    otherCases.set(members, others);
  }
  return members + others;
}

/** The members of a class for a named one, and whether it means all but those. Case comes before that, as in RE2. */
function namedClass(token: string, caseless: boolean): [members: string, negated: boolean] | undefined {
  if (/^\\[dDsS]$/.test(token) || (/^\\[wW]$/.test(token) && !caseless)) return [token, false];
  if (/^\\[hH]$/.test(token)) return ['\\t\\p{Zs}', token === '\\H'];
  const [, letter, caret, long, short] = /^\\([pP])(?:\{(\^?)(.*)\}|(.))$/s.exec(token) ?? [];
  if (letter) {
    const members = propertyMembers(long ?? short);
    return [caseless ? withOtherCases(members) : members, (letter === 'P') !== (caret === '^')];
  }
  const [, not, name] =
    /^\[:(\^?)(\w+):\]$/.exec({ '\\w': '[:word:]', '\\W': '[:^word:]' }[token] ?? token) ?? [];
  if (!name) return undefined;
  const ranges = POSIX_CLASSES.get(name)?.certain;
  if (!ranges) throw new Unspellable(`Invalid class ${token}`);
  const cased = caseless ? possibleFolding.close(ranges) : ranges;
  return [spellRanges(not ? complement(cased) : cased), false];
}

export function spellClass({ negated, closed, members }: Bracketed, caseless: boolean): string {
  if (!closed) throw new Unspellable('Unterminated character class');
  const pairs: number[] = [];
  const [held, lacked] = [new Set<string>(), new Set<string>()];
  for (const [first, last = first] of members) {
    const [named, allBut] = namedClass(first, caseless) ?? [];
    if (!named) {
      if (codeOf(first) > codeOf(last)) throw new Unspellable('Range out of order in character class');
      pairs.push(codeOf(first), codeOf(last));
    } else if (allBut && /^\\p\{[^}]*\}$/.test(named)) held.add(`\\P${named.slice(2)}`);
    else (allBut ? lacked : held).add(named);
  }
  const ranges = normalize(pairs);
  const listed = spellRanges(caseless ? possibleFolding.close(ranges) : ranges) + [...held].join('');
  if (lacked.size === 0) return `[${negated ? '^' : ''}${listed}]`;
  if (lacked.size === 1 && !listed) return `[${negated ? '' : '^'}${[...lacked][0]}]`;
  // A class cannot hold a negated class. A choice of the two would match some characters in both ways, and backtrack.
  const outside = `${[...lacked].map((named) => `(?=[${named}])`).join('')}[^${listed}]`;
  return negated ? `(?:${outside})` : `(?:(?!${outside})[^])`;
}

/** For a token outside any class that takes one character. */
export function spellSingle(token: string, caseless: boolean): string {
  const codePoint = charOf(token);
  if (codePoint === undefined || (caseless && possibleFolding.spellings(codePoint).length > 1))
    return spellClass({ negated: false, closed: true, members: [[token]] }, caseless);
  return /^[^\\^$.*+?()[\]{}|\p{Cs}]$/u.test(token) ? token : spellChar(codeOf(token));
}
