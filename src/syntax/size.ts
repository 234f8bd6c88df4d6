// An upper bound on the size of RE2's program for a pattern, which spares most patterns a trial compilation.
import { partsOf, type Sequence } from './tree.js';

/** RE2 refuses counted repeats that multiply to more than this. */
const MAX_REPEAT = 1000;

/** Well under the 700,000 or so instructions at which RE2 finds a pattern too large. */
const SAFE_PROGRAM_SIZE = 300_000;

/** More instructions than RE2 needs for the members of a property that its CharSet leaves open. */
const PROPERTY_SIZE = 2000;

/** A group leaves no node in the tree, yet takes up to this many instructions, even if it is empty. */
const GROUP_SIZE = 4;

export function isSurelySmall(tree: Sequence, source: string, hasProperties: boolean): boolean {
  let leastRepeats = MAX_REPEAT;

  /** Infinity if the repeats of `sequence` exceed `repeats`. */
  function sizeOf(sequence: Sequence, repeats: number): number {
    leastRepeats = Math.min(leastRepeats, repeats);
    let size = 1;
    for (const node of sequence) {
      if (node.kind === 'char') {
        const { possible } = node.set;
        const ascii = (possible.at(-1) ?? 0) < 0x80;
        size += ascii
          ? possible.length + 1
          : classSize(possible.length) + (hasProperties ? PROPERTY_SIZE : 0);
      } else if (node.kind === 'repeat') {
        const copies = Math.max(1, node.max === Infinity ? node.min : node.max);
        if (copies > repeats) return Infinity;
        size += copies * (sizeOf(node.body, Math.floor(repeats / copies)) + 2);
      } else {
        size += 2;
        for (const part of partsOf(node)) size += sizeOf(part, repeats);
      }
    }
    return size;
  }

  const size = sizeOf(tree, MAX_REPEAT);
  // Any group may lie in the most repeated part.
  let groups = 0;
  for (let at = source.indexOf('('); at >= 0; at = source.indexOf('(', at + 1)) groups++;
  return size + (GROUP_SIZE * groups * MAX_REPEAT) / leastRepeats < SAFE_PROGRAM_SIZE;
}

/** RE2 takes about two instructions for each end of a range in a large class, and up to 14 in a small one. */
function classSize(ends: number): number {
  return 5 * ends + Math.min(10 * ends, 500);
}
