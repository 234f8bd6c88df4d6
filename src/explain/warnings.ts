import { contains, overlaps } from '../chars/ranges.js';
import { type Node, partsOf, type Sequence } from '../syntax/tree.js';

/** Whether `tree` is sure to match in every text, since it can be empty at the text's start or end. */
export function matchesEverything(tree: Sequence): boolean {
  return fitsEmpty(tree, ['textStart', 'lineStart']) || fitsEmpty(tree, ['textEnd', 'lineEnd']);
}

function fitsEmpty(sequence: Sequence, conditions: readonly string[]): boolean {
  return sequence.every((node) => {
    if (node.kind === 'assertion') return conditions.includes(node.condition);
    if (node.kind === 'repeat') return node.min === 0 || fitsEmpty(node.body, conditions);
    return node.kind === 'choice' && node.branches.some((branch) => fitsEmpty(branch, conditions));
  });
}

/** Whether a `\b` stands next to a letter that it does not take for one, as in `\bcafé\b`. */
export function hasBoundaryBesideNonAscii(sequence: Sequence): boolean {
  return sequence.some((node, i) => {
    if (node.kind !== 'assertion') return partsOf(node).some(hasBoundaryBesideNonAscii);
    return (
      node.condition === 'boundary' && (hasLetterAt(sequence, i + 1, 1) || hasLetterAt(sequence, i - 1, -1))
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
