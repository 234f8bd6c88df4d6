// A pattern that is anchored at the start needs no literal: each document's first byte can stand for a hit.
import { isAnchored } from '../../analysis/anchors.js';
import { canHold, extentOf } from '../../analysis/extent.js';
import type { Frequencies } from '../../sample/frequencies.js';
import type { Sequence } from '../../syntax/tree.js';
import { Test } from '../../text/boundaries.js';
import { PROBED_HIT } from '../costs.js';

/** How a document starts: with a byte of ASCII, or one of these. */
export const enum Opening {
  BeyondAscii = 128,
  Empty,
  Count,
}

const OPENINGS = [...Array(Opening.Count).keys()];
const NEWLINE = Uint8Array.from({ length: 256 }, (_, byte) => Number(byte === 0x0a));

/** Documents start less evenly than text goes on, and their probes go further than most. */
const LEAST_SHARE = 0.02;
const PROBE_COST = 2 * PROBED_HIT;

/** Adds the openings with which a match of `sequence` can start. Returns whether what follows it may add more. */
function gather(sequence: Sequence, openings: Set<number>): boolean {
  return sequence.every((node) => {
    if (node.kind === 'choice') return node.branches.map((branch) => gather(branch, openings)).includes(true);
    if (node.kind === 'repeat') return gather(node.body, openings) || node.min === 0;
    if (node.kind === 'assertion' && node.test === Test.TextEnd) return !openings.add(Opening.Empty);
    const extent = extentOf(node);
    for (let byte = 0; extent.maxLength > 0 && byte <= Opening.BeyondAscii; byte++)
      if (canHold(extent, byte)) openings.add(byte);
    return extent.canBeEmpty;
  });
}

/** The openings of the documents that `tree` may match, and their cost per byte, if that is below `bound`. A line counts as a document. */
export function openingsOf(
  tree: Sequence,
  frequencies: Frequencies,
  bound: number,
): { openings: readonly number[]; cost: number } | undefined {
  if (!isAnchored(tree)) return undefined;
  const costOfAll = PROBE_COST * frequencies.shareOf(NEWLINE);
  if (LEAST_SHARE * costOfAll >= bound) return undefined;
  const found = new Set<number>();
  const openings = gather(tree, found) ? OPENINGS : [...found];
  const marked = new Uint8Array(256).map((_, byte) =>
    Number(openings.includes(Math.min(byte, Opening.BeyondAscii))),
  );
  const cost = Math.max(LEAST_SHARE, frequencies.shareOf(marked)) * costOfAll;
  return cost < bound ? { openings, cost } : undefined;
}
