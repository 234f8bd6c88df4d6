/**
 * An Aho-Corasick automaton over UTF-8 bytes, in one flat table.
 *
 * A *state* is the offset of its record in `table`, so a step needs no multiplication. Records lie
 * in breadth-first order, which keeps the states that text visits most close together.
 *
 *     dense,  before `denseEnd`:  [literal, entry for class 1, entry for class 2, ...]
 *     sparse, from `denseEnd` on: [literal, fallback state, n, class, entry, ... n such pairs]
 *
 * `literal` is the longest literal that ends at the state, or NONE. An *entry* is the next state, with
 * the bit HAS_LITERAL set if that state has one, so that the scan need not look at its record.
 */
export interface Automaton {
  /** For each byte, its class. Bytes that no literal tells apart share one. */
  readonly classes: Uint8Array;
  /** Its contents never change, but a scanner may move it into its own memory. */
  table: Int32Array;
  readonly denseEnd: number;
  /** For each literal, the longest other literal that ends it, or NONE. */
  readonly shorter: Int32Array;
  /** Bytes in the longest spelling of any literal. */
  readonly longest: number;
  readonly states: number;
  readonly denseStates: number;
}

export const NONE = -1;
export const ROOT = 0;

export const HAS_LITERAL = 1 << 31;

/** Offsets within a sparse record. */
export const FALLBACK = 1;
export const EDGE_COUNT = 2;
export const EDGES = 3;

/** The entry that follows `from`, dense or sparse, on a byte of `byteClass`. */
export function step(table: Int32Array, denseEnd: number, from: number, byteClass: number): number {
  let state = from;
  while (state >= denseEnd) {
    const end = state + EDGES + 2 * table[state + EDGE_COUNT];
    for (let edge = state + EDGES; edge < end; edge += 2)
      if (table[edge] === byteClass) return table[edge + 1];
    state = table[state + FALLBACK];
  }
  return table[state + byteClass];
}
