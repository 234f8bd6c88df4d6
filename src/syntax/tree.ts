import type { CharSet } from '../chars/char-set.js';

/**
 * A pattern, as the things that must match one after another. The tree says which texts match and
 * nothing more: it keeps no groups, flags or preferences between one match and another.
 */
export type Sequence = readonly Node[];

export type Node = Char | Assertion | Choice | Repeat | Look | Opaque;

export interface Char {
  readonly kind: 'char';
  readonly set: CharSet;
  /** Whether it can match half of a surrogate pair, as in a RegExp without the u flag. */
  readonly splitsPairs: boolean;
}

const CONDITIONS = [
  'textStart',
  'textEnd',
  'lineStart',
  'lineEnd',
  'boundary',
  'notBoundary',
  'unknown',
] as const;

export type Condition = (typeof CONDITIONS)[number];

export interface Assertion {
  readonly kind: 'assertion';
  readonly condition: Condition;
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
}

export interface Look {
  readonly kind: 'look';
  readonly body: Sequence;
  readonly behind: boolean;
  readonly negated: boolean;
}

/** Stands for what the tree cannot express, such as a backreference: it may match any bytes. */
export interface Opaque {
  readonly kind: 'opaque';
}

export const OPAQUE: Opaque = { kind: 'opaque' };

export const ASSERTIONS = Object.fromEntries(
  CONDITIONS.map((condition) => [condition, { kind: 'assertion', condition }]),
) as Record<Condition, Assertion>;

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
