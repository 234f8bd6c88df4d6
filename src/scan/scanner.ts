import { type Automaton, HAS_LITERAL, ROOT, step } from '../automaton/automaton.js';
import { CLASSES, HITS, type Kernel, loadKernel, MAX_BLOCK, SHAPES, TABLE, TEXT } from './kernel.js';

export { MAX_BLOCK };

/** For all scanners without a kernel: no scan runs inside another. */
const sharedHits = new Int32Array(2 * MAX_BLOCK);

/** The largest shape that `length` bytes fill at least half of, or else the smallest. */
function shapeFor(length: number): number {
  let shape = 0;
  while (shape < SHAPES.length - 1 && 2 * length < SHAPES[shape].lanes * SHAPES[shape].spacing) shape++;
  return shape;
}

/** Finds the literals of an automaton in a text, one block at a time. */
export class Scanner {
  /** What the last scan found, as pairs: the longest literal that ends at a position, and that position. */
  hits = sharedHits;

  private kernel: Kernel | undefined;
  private text = new Uint8Array(0);
  /** A literal that ends just after some point can start this far before it. */
  private readonly overlap: number;

  /** A kernel reserves gigabytes of address space, so a scanner gets one only after `warmUpBytes`. */
  constructor(
    private readonly automaton: Automaton,
    private warmUpBytes: number,
  ) {
    this.overlap = Math.max(0, automaton.longest - 1);
  }

  get hasKernel(): boolean {
    return this.kernel !== undefined;
  }

  /** Finds the hits that end in `(from, to]`, in order, and returns how many words of `hits` they fill. */
  scan(bytes: Uint8Array, from: number, to: number): number {
    this.warmUpBytes -= to - from;
    if (this.warmUpBytes < 0) this.load();
    const start = Math.max(0, from - this.overlap);
    if (!this.kernel) return this.scanPlainly(bytes, start, from, to);
    this.text.set(
      to - start === bytes.length
        ? bytes
        : new Uint8Array(bytes.buffer, bytes.byteOffset + start, to - start),
    );
    const { kernel, overlap } = this;
    let filled = 0;
    for (let chunk = from; chunk < to; ) {
      const shape = shapeFor(to - chunk);
      const { lanes, spacing } = SHAPES[shape];
      const origin = Math.max(0, chunk - overlap);
      const end = Math.min(to, origin + overlap + lanes * spacing);
      // Lanes may run on past the text. What they find there is never picked.
      kernel.walks[shape](origin - start, Math.min(spacing + overlap, end - origin), this.automaton.denseEnd);
      filled = kernel.pick(chunk - origin, end - origin, origin + 1, filled);
      chunk = end;
    }
    return filled >> 2;
  }

  /** The textbook loop, which the kernel equals. */
  private scanPlainly(bytes: Uint8Array, start: number, from: number, to: number): number {
    const { hits } = this;
    const { table, classes, denseEnd } = this.automaton;
    let filled = 0;
    let state = ROOT;
    for (let at = start; at < to; at++) {
      const entry = step(table, denseEnd, state, classes[bytes[at]]);
      state = entry & ~HAS_LITERAL;
      if (entry === state || at < from) continue;
      hits[filled++] = table[state];
      hits[filled++] = at + 1;
    }
    return filled;
  }

  private load(): void {
    this.warmUpBytes = Infinity;
    const { automaton } = this;
    const loaded = loadKernel(automaton);
    if (!loaded) return;
    const { kernel, memory } = loaded;
    const table = new Int32Array(memory, TABLE, automaton.table.length);
    table.set(automaton.table);
    automaton.table = table;
    new Uint8Array(memory, CLASSES).set(automaton.classes);
    this.text = new Uint8Array(memory, TEXT);
    this.hits = new Int32Array(memory, HITS, 2 * MAX_BLOCK);
    this.kernel = kernel;
  }
}
