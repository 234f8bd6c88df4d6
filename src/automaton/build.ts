import { Alphabet, type Spellings } from './alphabet.js';
import { type Automaton, EDGE_COUNT, EDGES, FALLBACK, HAS_LITERAL, NONE, ROOT, step } from './automaton.js';
import { Trie } from './trie.js';

/**
 * Builds the automaton for distinct, non-empty `literals`, each written in the first spelling of its
 * characters. The states nearest the root are dense, as many as fit in `denseBytes`.
 */
export function buildAutomaton(
  literals: readonly string[],
  spellings: Spellings,
  denseBytes: number,
): Automaton {
  const alphabet = new Alphabet(literals, spellings);
  const trie = new Trie(literals, alphabet);
  const stride = alphabet.size;
  const denseStates = Math.min(trie.size, Math.max(1, Math.floor(denseBytes / (4 * stride))));
  const denseEnd = denseStates * stride;
  const { order, stateOf, end } = layOut(trie, stride, denseStates);
  const table = new Int32Array(end);
  const shorter = new Int32Array(literals.length);
  const fallbackOf = new Int32Array(trie.size).fill(NONE);
  const { firstEdge, nextEdge, label, target } = trie;

  /** The entry for `child`. Its fallback lies earlier in the order, so that record is complete. */
  function entryFor(parent: number, byteClass: number, child: number): number {
    const state = stateOf[child];
    if (fallbackOf[child] === NONE) {
      const entry = parent === ROOT ? ROOT : step(table, denseEnd, fallbackOf[parent], byteClass);
      const fallback = entry & ~HAS_LITERAL;
      const own = trie.literal.values[child];
      fallbackOf[child] = fallback;
      table[state] = own === NONE ? table[fallback] : own;
      if (own !== NONE) shorter[own] = table[fallback];
    }
    return table[state] === NONE ? state : state | HAS_LITERAL;
  }

  table[ROOT] = NONE;
  for (const node of order) {
    const state = stateOf[node];
    const fallback = fallbackOf[node];
    const dense = state < denseEnd;
    if (!dense) table[state + FALLBACK] = fallback;
    else if (node !== ROOT) table.copyWithin(state + 1, fallback + 1, fallback + stride);
    for (let edge = firstEdge.values[node]; edge !== NONE; edge = nextEdge.values[edge]) {
      const byteClass = label.values[edge];
      const entry = entryFor(node, byteClass, target.values[edge]);
      if (dense) table[state + byteClass] = entry;
      else {
        const pair = state + EDGES + 2 * table[state + EDGE_COUNT]++;
        table[pair] = byteClass;
        table[pair + 1] = entry;
      }
    }
  }
  const { classes } = alphabet;
  const { longest, size: states } = trie;
  return { classes, table, denseEnd, shorter, longest, states, denseStates };
}

/** Puts the trie's nodes in breadth-first order, and gives each its offset in the table. */
function layOut(
  trie: Trie,
  stride: number,
  denseStates: number,
): { order: Int32Array; stateOf: Int32Array; end: number } {
  const order = new Int32Array(trie.size);
  const stateOf = new Int32Array(trie.size);
  const queued = new Uint8Array(trie.size);
  let queueEnd = 1;
  let end = 0;
  for (let i = 0; i < order.length; i++) {
    let edges = 0;
    for (let edge = trie.firstEdge.values[order[i]]; edge !== NONE; edge = trie.nextEdge.values[edge]) {
      const child = trie.target.values[edge];
      if (!queued[child]) order[queueEnd++] = child;
      queued[child] = 1;
      edges++;
    }
    stateOf[order[i]] = end;
    end += i < denseStates ? stride : EDGES + 2 * edges;
  }
  return { order, stateOf, end };
}
