// What will surprise a pattern's author in its answers.
import { contains, overlaps } from '../chars/ranges.js';
import type { Catalog } from '../patterns/catalog.js';
import { isLiteral, sourceOf } from '../patterns/spec.js';
import { WordBit } from '../patterns/words.js';
import { type Node, partsOf, type Sequence, someNode } from '../syntax/tree.js';
import { Test } from '../text/boundaries.js';
import { misreadingsOf } from './misreadings.js';

const WHOLE_WORDS = 'use wholeWords or the flag w instead';

/** Spellings from elsewhere that are valid here and mean something else. They are looked for outside classes. */
const MISREAD: readonly (readonly [RegExp, string])[] = [
  [/(?<!\\)\{,\d+\}/, '{,n} is plain text here, and no repeat as in Python: write {0,n}'],
  [
    /^\/.+\/[dgimsuy]*i[dgimsuy]*$|^\/[^/]+\/[gms]+$/s,
    'its slashes and what follows are plain text: drop them, and give the flags apart',
  ],
  [
    /\\x[89][\da-f]|(?:\\x[a-f][\da-f]){2}/i,
    'an escape from \\x80 up is a character, which UTF-8 spells in two bytes, and matches no single byte',
  ],
  [/[\b]/, 'it has a backspace, which is what \\b is in a string: in JSON, write \\\\b'],
  [
    /^(?!.*<\/).*(?:\\<[\w(]|[\w)]\\>)/s,
    `\\< and \\> are plain text here, and no edges of a word as in grep: ${WHOLE_WORDS}`,
  ],
  [/\((?:\?:)?\^\|\\P\{?L\}?\)/, `(?:^|\\PL) takes up the neighbour, which loses matches: ${WHOLE_WORDS}`],
];

const isEmptyClass = (node: Node): boolean => node.kind === 'char' && node.set.possible.length === 0;

/** `given` is the pattern as the user gave it. A word gets no tree for this, unless it is in doubt. */
export function warningsOn(catalog: Catalog, pattern: number, given: unknown): string[] {
  const { words, reading } = catalog.data;
  if (isLiteral(given, reading)) return [];
  const source = sourceOf(given);
  const outsideClasses = source.replace(/\\[^xP<>]|\[(?:\\.|[^\]\\])*\]/gs, '_');
  const warnings = MISREAD.filter(([symptom]) => symptom.test(outsideClasses)).map(([, warning]) => warning);
  const hasBoundary = words.bits[pattern] & (WordBit.BoundaryBefore | WordBit.BoundaryAfter);
  if (catalog.isWord(pattern) && !(hasBoundary && /[^\0-\x7f]/.test(source))) return warnings;
  const parsed = catalog.parsed(pattern);
  if (matchesEverything(parsed.tree))
    warnings.push('it matches every document, since it can match empty text');
  if (hasBoundaryBesideNonAscii(parsed.tree))
    warnings.push(`\\b is ASCII only and stands beside a non-ASCII letter: ${WHOLE_WORDS}`);
  if (parsed.engine === 'regexp' && source.includes('[]') && someNode(parsed.tree, isEmptyClass))
    warnings.push('it runs on RegExp, where [] matches nothing: in a class, write \\] for a bracket');
  return [...warnings, ...misreadingsOf(catalog, pattern, given)];
}

/** Whether `tree` is sure to match in every text, since it can be empty at the text's start or end. */
export function matchesEverything(tree: Sequence): boolean {
  return fitsEmpty(tree, [Test.TextStart, Test.LineStart]) || fitsEmpty(tree, [Test.TextEnd, Test.LineEnd]);
}

function fitsEmpty(sequence: Sequence, conditions: readonly Test[]): boolean {
  return sequence.every((node) => {
    if (node.kind === 'assertion') return conditions.includes(node.test);
    if (node.kind === 'repeat') return node.min === 0 || fitsEmpty(node.body, conditions);
    return node.kind === 'choice' && node.branches.some((branch) => fitsEmpty(branch, conditions));
  });
}

/** Whether a `\b` stands next to a letter that it does not take for one, as in `\bcafé\b`. */
function hasBoundaryBesideNonAscii(sequence: Sequence): boolean {
  return sequence.some((node, i) => {
    if (node.kind !== 'assertion') return partsOf(node).some(hasBoundaryBesideNonAscii);
    return (
      node.test === Test.Boundary && (hasLetterAt(sequence, i + 1, 1) || hasLetterAt(sequence, i - 1, -1))
    );
  });
}

/** Whether the nearest character from `start` on, going by `step`, can be a non-ASCII letter. */
function hasLetterAt(sequence: Sequence, start: number, step: 1 | -1): boolean {
  for (let i = start; i >= 0 && i < sequence.length; i += step) {
    const node = sequence[i];
    if (isNonAsciiLetter(node)) return true;
    const parts = node.kind === 'look' ? [] : partsOf(node);
    if (parts.some((part) => hasLetterAt(part, step > 0 ? 0 : part.length - 1, step))) return true;
    if (node.kind !== 'repeat' || node.min > 0) return false;
  }
  return false;
}

function isNonAsciiLetter(node: Node): boolean {
  if (node.kind !== 'char') return false;
  const { certain, possible } = node.set;
  // A class that takes a space, such as `.` or `[^,]`, is not about letters.
  if (contains(possible, 0x20) || contains(certain, 0xa0)) return false;
  if (contains(possible, 0x10ffff)) return !overlaps(certain, 0x21, 0x40);
  // The long s and the Kelvin sign come with the i flag, unasked.
  return certain.some(
    (c) => c >= 0x80 && c !== 0x17f && c !== 0x212a && /\p{L}/u.test(String.fromCodePoint(c)),
  );
}
