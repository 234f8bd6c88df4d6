// How much there is of a pattern once its repeats are written out, which says what RE2 will need for it.
import { possibleFolding } from '../chars/case-folding.js';
import { contains, sizeOf } from '../chars/ranges.js';
import { type Node, partsOf, type Sequence } from '../syntax/tree.js';

/** A part that the parser has not read may be as large as RE2 allows. */
const OPAQUE_RANGES = 42_000;

/** A choice counts at most so often. Of a long repeat, only a few turns are under way at once. */
const BRANCH_COPIES = 8;

/** Whether it takes different texts, and not just the cases of one letter. Even `[01]` can double the states. */
function isWide(node: Node): boolean {
  if (node.kind !== 'char') return node.kind === 'choice';
  const { possible } = node.set;
  const cases = possibleFolding.spellings(possible[0] ?? 0).filter((char) => contains(possible, char));
  return sizeOf(possible) > Math.max(1, cases.length);
}

const turnsOf = (node: Node): number =>
  node.kind === 'repeat' ? Math.max(1, node.max === Infinity ? node.min : node.max) : 1;

/** The branches of its choices. */
export function branchesOf(sequence: Sequence, copies = 1): number {
  let branches = 0;
  for (const node of sequence) {
    if (node.kind === 'char') continue;
    if (node.kind === 'choice') branches += Math.min(copies, BRANCH_COPIES) * node.branches.length;
    for (const part of partsOf(node)) branches += branchesOf(part, copies * turnsOf(node));
  }
  return branches;
}

/** Its characters, its wide nodes, and the ends of all its ranges. */
export function bulkOf(tree: Sequence): { chars: number; wide: number; ranges: number } {
  let [chars, wide, ranges] = [1, 0, 0];
  const count = (sequence: Sequence, copies: number): void => {
    for (const node of sequence) {
      if (node.kind === 'char' || node.kind === 'opaque') chars += copies;
      if (node.kind === 'char') ranges += copies * node.set.possible.length;
      if (node.kind === 'opaque') ranges += OPAQUE_RANGES;
      if (isWide(node)) wide += copies;
      for (const part of partsOf(node)) count(part, copies * turnsOf(node));
    }
  };
  count(tree, 1);
  return { chars, wide, ranges };
}
