import { extentOf, isEndless } from '../analysis/extent.js';
import { sizeOf } from '../chars/ranges.js';
import type { ParsedPattern } from '../syntax/parse.js';
import { type Node, someNode } from '../syntax/tree.js';

/**
 * How a pattern is decided. All but `unfiltered` wait for a hit and probe the text around it.
 *
 * - `literal`: the pattern is a finite set of strings with boundary checks, so the probe decides.
 * - `window`: what the probe leaves open goes to RE2, on the bytes around the hit.
 * - `document`: what the probe leaves open goes to the engine, on the whole document.
 * - `unfiltered`: the engine runs on every document.
 */
export type Strategy = 'literal' | 'window' | 'document' | 'unfiltered';

export interface Choice {
  readonly strategy: Strategy;
  readonly reason: string;
}

export const NO_LITERAL: Choice = { strategy: 'unfiltered', reason: 'no literal is required' };
export const COMMON_LITERALS: Choice = {
  strategy: 'unfiltered',
  reason: 'its literals are too common to be worth their hits',
};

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

/** For a pattern with literals. The first that applies is taken. */
const RULES: readonly (Choice & { applies(pattern: ParsedPattern): boolean })[] = [
  {
    strategy: 'document',
    reason: 'it runs on RegExp, which may look anywhere',
    applies: ({ engine }) => engine === 'regexp',
  },
  {
    strategy: 'literal',
    reason: 'it is a finite set of strings',
    applies: ({ tree }) => !someNode(tree, isOpenEnded),
  },
  {
    strategy: 'document',
    reason: 'no length and no byte bounds a match',
    applies: ({ tree }) => tree.some((node) => node.kind !== 'char' && isEndless(extentOf(node))),
  },
];

const BOUNDED: Choice = {
  strategy: 'window',
  reason: 'a match ends within a length, or at a byte it cannot hold',
};

export function strategyWithLiterals(pattern: ParsedPattern): Choice {
  return RULES.find((rule) => rule.applies(pattern)) ?? BOUNDED;
}
