// Finds the literals of one automaton in a text, one block at a time.
import { type Automaton, denseStatesOf } from '../automaton/automaton.js';
import type { Filter } from '../automaton/filter.js';
import { type Functions, Kernel } from '../wasm/kernel.js';
import { Gears, WALK, worthConfirming } from './gears.js';
import {
  denseEndOf,
  HITS,
  MAX_BLOCK,
  MAX_CHUNK,
  TABLE,
  TEXT,
  tableBytes,
  writeFilter,
  writeTable,
} from './memory.js';
import { ODD, STRIDES, skipSource } from './skip.js';
import { LANES, walkPlainly, walkSource } from './walk.js';

export interface ScanSettings {
  /** Memory for the automaton's dense states. */
  readonly denseBytes: number;
  /** The text that is scanned in plain JavaScript first, since a kernel reserves gigabytes of address space. */
  readonly warmUpBytes: number;
}

const KERNELS = {
  mixed: new Kernel(() => walkSource(false)),
  dense: new Kernel(() => walkSource(true)),
  skipping: new Kernel(() => walkSource(true) + skipSource(false)),
  skippingShort: new Kernel(() => walkSource(true) + skipSource(true)),
};

/** The largest of LANES that `length` bytes fill at least half of, or else the smallest. */
function lanesFor(length: number): number {
  let index = 0;
  while (index < LANES.length - 1 && 2 * length < LANES[index].lanes * LANES[index].spacing) index++;
  return index;
}

export class Scanner {
  /** What the last scan found, as pairs: the output of the longest literal that ends at a position, and that. */
  hits: Int32Array = new Int32Array(0);
  /** Bytes that the automaton did not have to walk. */
  skipped = 0;

  private kernel: Functions | undefined;
  private walks: Functions[string][] = [];
  private filters: Functions[string][] = [];
  private text = new Uint8Array(0);
  private gears: Gears | undefined;
  private warmUpBytes: number;
  private readonly denseStates: number;
  private readonly denseEnd: number;
  /** A literal that ends just after some point can start this far before it. */
  private readonly overlap: number;

  constructor(
    private readonly automaton: Automaton,
    private readonly filter: Filter | undefined,
    { denseBytes, warmUpBytes }: ScanSettings,
  ) {
    this.warmUpBytes = warmUpBytes;
    this.denseStates = denseStatesOf(automaton, denseBytes);
    this.denseEnd = denseEndOf(automaton, this.denseStates);
    this.overlap = Math.max(0, automaton.longest - 1);
  }

  get hasKernel(): boolean {
    return this.kernel !== undefined;
  }

  /** Whether the skip filter is in use: it has tables, and the text so far has not shown it to be of no help. */
  get skips(): boolean {
    return this.canSkip && this.gears?.best !== WALK;
  }

  private get canSkip(): boolean {
    return this.filter !== undefined && this.denseStates === this.automaton.outputs.length;
  }

  /** Finds the hits that end in `(from, to]`, in order, and returns how many words of `hits` they fill. */
  scan(bytes: Uint8Array, from: number, to: number): number {
    // V8 copies shared memory byte by byte, unless both ends are aligned alike.
    const start = Math.max(0, from - this.overlap) & ~7;
    if (!this.kernel && !this.warmUp(to - from))
      return walkPlainly(this.automaton, bytes, start, from, to, this.hits);
    const whole = to - start === bytes.length;
    this.text.set(whole ? bytes : new Uint8Array(bytes.buffer, bytes.byteOffset + start, to - start));
    let filled = 0;
    for (let chunk = from; chunk < to; chunk += MAX_CHUNK) {
      filled = this.scanChunk(start, chunk - start, Math.min(to, chunk + MAX_CHUNK) - start, filled);
    }
    return filled >> 2;
  }

  /** Takes offsets in TEXT, which holds the bytes from `start` on, and the end of HITS. Returns its new end. */
  private scanChunk(start: number, from: number, to: number, filled: number): number {
    const { gears, filter } = this;
    const kernel = this.kernel as Functions;
    if (gears && filter) {
      const gear = gears.current;
      const listed = gear === WALK ? ODD : this.filters[gear - 1](from, to);
      gears.note(to - from, Math.max(0, listed >> 2));
      if (listed !== ODD && worthConfirming(listed >> 2, to - from)) {
        this.skipped += to - from;
        return listed === 0 ? filled : kernel.confirm(listed, filter.longest, start + 1, filled);
      }
    }
    const { overlap } = this;
    let out = filled;
    for (let at = from; at < to; ) {
      const index = lanesFor(to - at);
      const { lanes, spacing } = LANES[index];
      const origin = Math.max(0, at - overlap);
      const end = Math.min(to, origin + overlap + lanes * spacing);
      // Lanes may run on past the text. What they find there is never picked.
      this.walks[index](origin, Math.min(spacing + overlap, end - origin), this.denseEnd);
      out = kernel.pick(at - origin, end - origin, start + origin + 1, out);
      at = end;
    }
    return out;
  }

  /** Gets ready for a block without a kernel. Returns true if it has loaded one instead. */
  private warmUp(length: number): boolean {
    this.warmUpBytes -= length;
    if (this.warmUpBytes < 0) this.load();
    if (this.hits.length < 2 * length) this.hits = new Int32Array(4 * length);
    return this.hasKernel;
  }

  private load(): void {
    this.warmUpBytes = Infinity;
    const { automaton, denseStates } = this;
    const filter = this.canSkip ? this.filter : undefined;
    const walking = denseStates < automaton.outputs.length ? KERNELS.mixed : KERNELS.dense;
    const kernel = filter ? (filter.nibbles.length > 0 ? KERNELS.skippingShort : KERNELS.skipping) : walking;
    const instance = kernel.instantiate(TABLE + tableBytes(automaton, denseStates));
    if (!instance) return;
    const { functions, memory } = instance;
    writeTable(memory, automaton, denseStates);
    if (filter) writeFilter(memory, filter);
    this.gears = filter && new Gears(filter.nibbles.length > 0);
    this.filters = STRIDES.map((stride) => functions[`skip${stride}`]);
    this.text = new Uint8Array(memory, TEXT);
    this.hits = new Int32Array(memory, HITS, 2 * MAX_BLOCK);
    this.walks = LANES.map((_, index) => functions[`walk${index}`]);
    this.kernel = functions;
  }
}
