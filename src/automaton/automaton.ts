// An Aho-Corasick automaton over UTF-8 bytes, in the compact form that a plan holds.

/**
 * States are numbered breadth first, so those that text visits most come first, and a state's fallback
 * comes before it. An *output* is a number that stands for a literal.
 */
export interface Automaton {
  /** For each byte, its class. Bytes that no literal tells apart share one. No class is a multiple of 64, which a table makes use of. */
  readonly classes: Uint8Array;
  /** One more than the highest class. */
  readonly width: number;
  /** By state: the output of the longest literal that ends there, or NONE. */
  readonly outputs: Int32Array;
  /** By state: the state of its longest proper suffix. */
  readonly fallbacks: Int32Array;
  /** The edges of state s are those from `firstEdges[s]` up to `firstEdges[s + 1]`. */
  readonly firstEdges: Int32Array;
  /** By edge: its class, and the state that it leads to. */
  readonly labels: Uint8Array;
  readonly targets: Int32Array;
  /** Bytes in the longest spelling of any literal. */
  readonly longest: number;
}

export const ROOT = 0;

/** The state that follows `from` on a byte of `byteClass`. */
export function step(automaton: Automaton, from: number, byteClass: number): number {
  const { firstEdges, labels, targets, fallbacks } = automaton;
  for (let state = from; ; state = fallbacks[state]) {
    for (let edge = firstEdges[state], end = firstEdges[state + 1]; edge < end; edge++) {
      if (labels[edge] === byteClass) return targets[edge];
    }
    if (state === ROOT) return ROOT;
  }
}
