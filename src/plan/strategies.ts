// How each pattern is decided, and why.
import { extentOf, isEndless } from '../analysis/extent.js';
import { sizeOf } from '../chars/ranges.js';
import type { ParsedPattern } from '../syntax/parse.js';
import { type Node, someNode } from '../syntax/tree.js';

/**
 * How a pattern is decided. All but `unfiltered` wait for a hit and probe the text around it.
 *
 * - `literal`: the pattern is a finite set of strings with boundary checks, so the hit or the probe decides.
 * - `window`: what the probe leaves open goes to RE2, on the bytes around the hit.
 * - `document`: what the probe leaves open goes to the engine, on the whole document.
 * - `unfiltered`: the engine runs on every document.
 */
export type Strategy = 'literal' | 'window' | 'document' | 'unfiltered';

export interface Choice {
  readonly strategy: Strategy;
  readonly reason: string;
}

/** A plan holds one of these for each pattern. */
export const enum Why {
  Word,
  WholeText,
  Finite,
  Bounded,
  Unbounded,
  OnRegExp,
  NoLiteral,
  CommonLiterals,
}

export const CHOICES: Readonly<Record<Why, Choice>> = {
  [Why.Word]: { strategy: 'literal', reason: 'it is one fixed text, so a hit needs no probe' },
  [Why.WholeText]: { strategy: 'literal', reason: 'it is a whole text, which a hash table finds' },
  [Why.Finite]: { strategy: 'literal', reason: 'it is a finite set of strings' },
  [Why.Bounded]: { strategy: 'window', reason: 'a match ends within a length, or at a byte it cannot hold' },
  [Why.Unbounded]: { strategy: 'document', reason: 'no length and no byte bounds a match' },
  [Why.OnRegExp]: { strategy: 'document', reason: 'it runs on RegExp, which may look anywhere' },
  [Why.NoLiteral]: { strategy: 'unfiltered', reason: 'no literal is required' },
  [Why.CommonLiterals]: {
    strategy: 'unfiltered',
    reason: 'all that it could wait for is too common to be worth the hits',
  },
};

/** Whether its hits give windows, outside of which it has no match. */
export const hasWindows = (why: Why): boolean => why <= Why.Bounded;

/** Beyond these, a class or a repeat is no handful of spellings. */
const MAX_FINITE_REPEAT = 4;
const MAX_FINITE_CLASS = 16;

function isOpenEnded(node: Node): boolean {
  if (node.kind === 'char') return sizeOf(node.set.possible) > MAX_FINITE_CLASS;
  return (
    node.kind === 'opaque' ||
    (node.kind === 'repeat' && node.max > (node.max === node.min ? MAX_FINITE_REPEAT : 1))
  );
}

/** For a pattern that waits for hits. */
export function strategyWithHits({ engine, tree }: ParsedPattern): Why {
  if (engine === 'regexp') return Why.OnRegExp;
  if (!someNode(tree, isOpenEnded)) return Why.Finite;
  return tree.some((node) => node.kind !== 'char' && isEndless(extentOf(node))) ? Why.Unbounded : Why.Bounded;
}
