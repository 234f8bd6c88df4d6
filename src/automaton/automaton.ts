// An Aho-Corasick automaton over UTF-8 bytes, in the compact form that a plan holds.
import { NONE } from '../common/int-list.js';
import { i32, lowestBit, simd, u8 } from '../wasm/machine.js';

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

/** Kernel: a state's edge of `byteClass`, or NONE. `edges` is the word of the state in `firstEdges`, and `labels` an address. @inline */
export function edgeOf(edges: number, labels: number, byteClass: number): number {
  const end = i32[edges + 1];
  for (let edge = i32[edges]; edge < end; edge += simd.available ? 16 : 1) {
    const found = simd.available
      ? simd.signs(simd.equal8(simd.load16(labels + edge), simd.splat8(byteClass)))
      : Number(u8[labels + edge] === byteClass);
    if (found) return edge + lowestBit(found) < end ? edge + lowestBit(found) : NONE;
  }
  return NONE;
}
