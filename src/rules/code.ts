// The conditions of a set's rules, as one list of numbers.
import type { IntList } from '../common/int-list.js';

/**
 * A *term* is a leaf, or a *junction*, which holds if enough of its parts do. It is known by the address of its last word.
 *
 *     leaf      [its number, bits]
 *     junction  its parts...  [the address of their first word]  [their number]  [how many must hold, bits]
 */
export const enum Term {
  Negated = 1,
  /** A `not` stands before it, though a second may undo that. No match inside it is the rule's. */
  UnderNot = 2,
  Junction = 4,
  /** The number lies above the bits. */
  Shift = 3,
}

/** How far these lie before a junction's address. */
export const enum Before {
  Count = 1,
  Start = 2,
  LastPart = 3,
}

/** Flat, so that threads can share it. */
export interface Rules {
  readonly code: Int32Array;
  /** By the user's index: its term. That of a pattern is one leaf, and that of a skipped rule never holds. */
  readonly roots: Int32Array;
  /** By the user's index: 1 for a pattern. */
  readonly isPattern: Uint8Array;
  readonly fields: readonly string[];
  /** By leaf: an index into `fields`, or NONE if it reads the document's texts. */
  readonly leafFields: Int32Array;
}

/** The address of the term that ends where the one at `at` starts. */
export function previous(code: Int32Array, at: number): number {
  return (code[at] & Term.Junction ? code[at - Before.Start] : at) - 1;
}

/** Those of the junction at `at`, as they are written. */
export function partsAt(code: Int32Array, at: number): number[] {
  const parts: number[] = [];
  for (let part = at - Before.LastPart; part >= code[at - Before.Start]; part = previous(code, part))
    parts.push(part);
  return parts.reverse();
}

/** Those of the term at `at`, as they are written, with repeats. */
export function leavesAt(code: Int32Array, at: number, leaves: number[] = []): number[] {
  if (code[at] & Term.Junction) for (const part of partsAt(code, at)) leavesAt(code, part, leaves);
  else leaves.push(code[at] >> Term.Shift);
  return leaves;
}

/** Makes one term of the `count` that have been written from `start` on. */
export function addJunction(code: IntList, start: number, count: number, needed: number): void {
  if (count === 1 && needed === 1) return;
  code.push(start);
  code.push(count);
  code.push((needed << Term.Shift) | Term.Junction);
}

export function negateLast({ values, length }: IntList): void {
  values[length - 1] = (values[length - 1] ^ Term.Negated) | Term.UnderNot;
}
