// An Aho-Corasick automaton over UTF-8 bytes, in the compact form that a plan holds.

/**
 * States are numbered breadth first, so those that text visits most come first, and a state's fallback
 * comes before it. An *output* is a number that stands for a literal.
 */
export interface Automaton {
  /** For each byte, its class. Bytes that no literal tells apart share one. Class 0 is not used. */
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

/** A full row of transitions takes whole cache lines, of this many words. */
export const BAND = 16;

export const rowWordsOf = ({ width }: Automaton): number => BAND * Math.ceil(width / BAND);

/** How many states have room for such a row in `denseBytes`. The root always has. */
export function denseStatesOf(automaton: Automaton, denseBytes: number): number {
  return Math.min(
    automaton.outputs.length,
    Math.max(1, Math.floor(denseBytes / (4 * rowWordsOf(automaton)))),
  );
}

/** What the scan reads: the rows, and the compact form too unless every state has one. */
export function tableBytes(automaton: Automaton, denseStates: number): number {
  const { outputs, labels } = automaton;
  const compact = denseStates < outputs.length ? 12 * outputs.length + 4 + 5 * labels.length : 0;
  return 4 * denseStates * rowWordsOf(automaton) + compact;
}
