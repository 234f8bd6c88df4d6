// The tree of a pattern.
import type { CharSet } from '../chars/char-set.js';
import { Test } from '../text/boundaries.js';

/**
 * A pattern, as the things that must match one after another. It keeps no flags, and marks its groups
 * only where that was asked for.
 */
export type Sequence = readonly Node[];

export type Node = Char | Assertion | Choice | Repeat | Look | Mark | Opaque;

export interface Char {
  readonly kind: 'char';
  readonly set: CharSet;
  /** Whether it can match half of a surrogate pair, as in a RegExp without the u flag. */
  readonly splitsPairs: boolean;
  /** A pattern for it alone, with which its engine can be asked. */
  readonly source: string;
}

export interface Assertion {
  readonly kind: 'assertion';
  readonly test: Test;
}

export interface Choice {
  readonly kind: 'choice';
  readonly branches: readonly Sequence[];
}

export interface Repeat {
  readonly kind: 'repeat';
  readonly body: Sequence;
  readonly min: number;
  /** Infinity if there is no bound. */
  readonly max: number;
  /** Whether it prefers fewer turns. */
  readonly lazy: boolean;
}

export interface Look {
  readonly kind: 'look';
  readonly body: Sequence;
  readonly behind: boolean;
  readonly negated: boolean;
}

/** Where a group starts or ends: group n has the slots 2n and 2n + 1. */
export interface Mark {
  readonly kind: 'mark';
  readonly slot: number;
}

/** Stands for what the tree cannot express, such as a backreference: it may match any bytes. */
export interface Opaque {
  readonly kind: 'opaque';
}

export const OPAQUE: Opaque = { kind: 'opaque' };

/** RE2's `\C`. Only the engine for whole words knows it for more than opaque. */
export const ANY_BYTE: Opaque = { kind: 'opaque' };

const assertion = (test: Test): Assertion => ({ kind: 'assertion', test });

export const ASSERTIONS = {
  textStart: assertion(Test.TextStart),
  textEnd: assertion(Test.TextEnd),
  lineStart: assertion(Test.LineStart),
  lineEnd: assertion(Test.LineEnd),
  boundary: assertion(Test.Boundary),
  notBoundary: assertion(Test.NotBoundary),
  wordStart: assertion(Test.WordStart),
  wordEnd: assertion(Test.WordEnd),
  unknown: assertion(Test.Unknown),
};

/** The sequences directly inside `node`. */
export function partsOf(node: Node): readonly Sequence[] {
  if (node.kind === 'choice') return node.branches;
  return node.kind === 'repeat' || node.kind === 'look' ? [node.body] : [];
}

/** Whether `test` holds for any node at any depth. */
export function someNode(sequence: Sequence, test: (node: Node) => boolean): boolean {
  for (const node of sequence) {
    if (test(node)) return true;
    for (const part of partsOf(node)) if (someNode(part, test)) return true;
  }
  return false;
}
