// The memory of the scan's kernels: where things lie, and the automaton's fast form there.
import { type Automaton, BAND, ROOT, rowWordsOf } from '../automaton/automaton.js';
import { type Filter, GRAM_HASHES, GRAM_REACH } from '../automaton/filter.js';
import { NONE } from '../common/int-list.js';

/** The most bytes for one scan, and for one call of a kernel. */
export const MAX_BLOCK = 1 << 17;
export const MAX_CHUNK = 4000;

/** Room for what a block needs before it, and for the lanes' rounding after it. */
const MARGIN = 4096;

// Addresses in an arena's work space. Those below SETUP_BYTES describe one scanner, which copies them from its plot.
/** For each byte, a word: the offset of its class's column in a row. */
export const COLUMNS = 0;
export const CLASSES = 1024;
export const NIBBLES = 1280;
export const SPARE_VECTOR = 1408;
/** Words that describe the table: see `Header`. */
export const HEADER = 1472;
/** The number of the filter's odd pairs, and then those, of 16 bits each. */
export const ODD_PAIRS = 1536;
export const SETUP_BYTES = 1792;
export const TEXT = SETUP_BYTES + 256;
/** For one chunk: an entry for each position, or the positions that the filter lets pass. */
export const TRACE = TEXT + MAX_BLOCK + MARGIN;
/** For one chunk, NOTES_BYTES each: the filter's hashes at even and odd positions, and its verdicts on short literals. */
export const NOTES = TRACE + 4 * (MAX_CHUNK + MARGIN);
export const NOTES_BYTES = MAX_CHUNK + 160;
export const HITS = NOTES + 3 * NOTES_BYTES + 64;
export const WORK_BYTES = 64 * Math.ceil((HITS + 8 * (MAX_BLOCK + 8)) / 64);

/**
 * A scanner's plot has its setup, its filter's grams if it has any, and its table. For each hash the grams have
 * 8 zeros and then its 8 bytes, so that a load from the right place also shifts them.
 */
export const GRAM_BYTES = 16 * GRAM_HASHES + 64;

/**
 * A table is words. The first states are *dense*: each has a row of [output, entry for class 1, entry for class 2, ...].
 * Rows are cut into *bands* of one cache line, and all first bands lie together. Those hold the commonest
 * classes, so the part of the table that text visits takes few pages. After the bands come the automaton's
 * own arrays, for the other states, with the outputs first.
 *
 * An *entry* is the index of a state's output among the memory's words, so a step from a dense state needs no multiplication.
 * It has the bit HAS_OUTPUT if that is not NONE, so that the walk need not look.
 */
export const HAS_OUTPUT = 1 << 31;

/** Offsets in HEADER. The arrays are given by their addresses. */
export const enum Header {
  DenseStates = 0,
  DenseEnd = 4,
  Fallbacks = 8,
  FirstEdges = 12,
  Targets = 16,
  Labels = 20,
  Root = 24,
}

/** The index in the table that follows its bands. */
export function denseEndOf(automaton: Automaton, denseStates: number): number {
  return denseStates * rowWordsOf(automaton);
}

export function tableBytes(automaton: Automaton, denseStates: number): number {
  const { outputs, labels } = automaton;
  const compact = denseStates < outputs.length ? 12 * outputs.length + 4 + 5 * labels.length : 0;
  return 4 * denseEndOf(automaton, denseStates) + compact;
}

/** Writes the setup to the start of `plot`, and the table to the address `at`. */
export function writeTable(plot: Uint8Array, at: number, automaton: Automaton, denseStates: number): void {
  const { classes, outputs, fallbacks, firstEdges, labels, targets } = automaton;
  const { buffer, byteOffset } = plot;
  const bandWords = denseStates * BAND;
  const columns = Int32Array.from({ length: 256 }, (_, c) => Math.floor(c / BAND) * bandWords + (c % BAND));
  plot.set(classes, CLASSES);
  new Int32Array(buffer, byteOffset + COLUMNS).set(Array.from(classes, (byteClass) => columns[byteClass]));
  const [table, root] = [new Int32Array(buffer, at), at >> 2];
  const denseEnd = denseEndOf(automaton, denseStates);
  for (let band = 0; band < denseEnd; band += bandWords) table.fill(root, band, band + BAND);
  for (let state = ROOT, row = 0; state < denseStates; state++, row += BAND) {
    const from = fallbacks[state] * BAND;
    for (let band = 0; band < denseEnd; band += bandWords)
      table.copyWithin(band + row, band + from, band + from + BAND);
    table[row] = outputs[state];
    for (let edge = firstEdges[state]; edge < firstEdges[state + 1]; edge++) {
      const target = targets[edge];
      const entry = root + (target < denseStates ? target * BAND : denseEnd + target);
      table[row + columns[labels[edge]]] = outputs[target] === NONE ? entry : entry | HAS_OUTPUT;
    }
  }
  if (denseStates === outputs.length) return;
  let end = denseEnd;
  const addresses = [outputs, fallbacks, firstEdges, targets].map((array) => {
    table.set(array, end);
    end += array.length;
    return at + 4 * end;
  });
  new Uint8Array(buffer).set(labels, at + 4 * end);
  new Int32Array(buffer, byteOffset + HEADER).set([denseStates, root + denseEnd, ...addresses, root]);
}

export function writeFilter(plot: Uint8Array, { grams, nibbles, oddPairs }: Filter): void {
  plot.set(nibbles, NIBBLES);
  new Uint16Array(plot.buffer, plot.byteOffset + ODD_PAIRS).set([oddPairs.length, ...oddPairs]);
  for (let at = 0; at < grams.length; at++) plot[SETUP_BYTES + 8 + 2 * at - (at % GRAM_REACH)] = grams[at];
}
