// Whether a pattern can match only at a text's start.
import type { Sequence } from '../syntax/tree.js';
import { Test } from '../text/boundaries.js';

export function isAnchored([first]: Sequence): boolean {
  if (first?.kind === 'choice') return first.branches.every(isAnchored);
  return first?.kind === 'assertion' && first.test === Test.TextStart;
}
