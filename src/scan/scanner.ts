// Finds the literals of one automaton in a text, one block at a time.
import { type Automaton, denseStatesOf } from '../automaton/automaton.js';
import type { Filter } from '../automaton/filter.js';
import { IntList } from '../common/int-list.js';
import { type Arena, Arenas, type Ticket } from '../wasm/arena.js';
import { type Functions, Kernel } from '../wasm/kernel.js';
import { Gears, WALK, worthConfirming } from './gears.js';
import {
  denseEndOf,
  GRAM_BYTES,
  HITS,
  MAX_BLOCK,
  MAX_CHUNK,
  SETUP_BYTES,
  TEXT,
  tableBytes,
  WORK_BYTES,
  writeFilter,
  writeTable,
} from './memory.js';
import { ODD, STRIDES, skipSource } from './skip.js';
import { LANES, walkPlainly, walkSource } from './walk.js';

export interface ScanSettings {
  /** Memory for the automaton's dense states. */
  readonly denseBytes: number;
  /** The text that is scanned in plain JavaScript first, since a set that sees less is not worth a table. */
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

/** Pairs: the output of the longest literal that ends at a position, and that. Only the first `length` words are in use. */
export interface HitList {
  words: Int32Array;
  length: number;
}

/** A scanner's place in an arena, and the kernel there. */
interface Plot {
  readonly arena: Arena;
  readonly address: number;
  /** The entries of the first dense state and of the end of them. */
  readonly root: number;
  readonly denseEnd: number;
  readonly kernel: Functions;
  readonly walks: readonly Functions[string][];
  readonly filters: readonly Functions[string][];
  readonly hits: Int32Array;
}

/** A thread scans one block at a time, so its scanners share these. */
const arenas = new Arenas<Plot>(WORK_BYTES);
const found: HitList = { words: new Int32Array(0), length: 0 };
const plainHits = new IntList();

/** Writing so many bytes of a table takes about as long as the plain loop does for one of text. */
const TABLE_BYTES_PER_BYTE = 16;

export class Scanner {
  /** Bytes that the automaton did not have to walk. */
  skipped = 0;

  private ticket: Ticket<Plot> | undefined;
  private gears: Gears | undefined;
  private warmUpBytes: number;
  private readonly denseStates: number;
  /** A literal that ends just after some point can start this far before it. */
  private readonly overlap: number;

  constructor(
    private readonly automaton: Automaton,
    private readonly filter: Filter | undefined,
    { denseBytes, warmUpBytes }: ScanSettings,
  ) {
    this.warmUpBytes = warmUpBytes;
    this.denseStates = denseStatesOf(automaton, denseBytes);
    this.overlap = Math.max(0, automaton.longest - 1);
  }

  get hasKernel(): boolean {
    return this.plot !== undefined;
  }

  private get plot(): Plot | undefined {
    return this.ticket && arenas.plotOf(this.ticket);
  }

  /** Whether the skip filter is in use: it has tables, and the text so far has not shown it to be of no help. */
  get skips(): boolean {
    return this.canSkip && this.gears?.best !== WALK;
  }

  private get canSkip(): boolean {
    return this.filter !== undefined && this.denseStates === this.automaton.outputs.length;
  }

  /** Finds the hits that end in `(from, to]`, in order. They are valid until the next scan, by any scanner. */
  scan(bytes: Uint8Array, from: number, to: number): HitList {
    // V8 copies shared memory byte by byte, unless both ends are aligned alike.
    const start = Math.max(0, from - this.overlap) & ~7;
    const plot = this.plot ?? this.warmUp(to - from);
    if (!plot) {
      plainHits.reserve(2 * (to - from));
      found.words = plainHits.values;
      found.length = walkPlainly(this.automaton, bytes, start, from, to, found.words);
      return found;
    }
    const { arena, address } = plot;
    if (arena.user !== address) arena.bytes.copyWithin(0, address, address + SETUP_BYTES);
    arena.user = address;
    const whole = to - start === bytes.length;
    arena.bytes.set(whole ? bytes : new Uint8Array(bytes.buffer, bytes.byteOffset + start, to - start), TEXT);
    let filled = 0;
    for (let chunk = from; chunk < to; chunk += MAX_CHUNK) {
      filled = this.scanChunk(plot, start, chunk - start, Math.min(to, chunk + MAX_CHUNK) - start, filled);
    }
    found.words = plot.hits;
    found.length = filled >> 2;
    return found;
  }

  /** Takes offsets in TEXT, which holds the bytes from `start` on, and the end of HITS. Returns its new end. */
  private scanChunk(plot: Plot, start: number, from: number, to: number, filled: number): number {
    const { gears, filter } = this;
    const { kernel, root } = plot;
    if (gears && filter) {
      const gear = gears.current;
      const listed = gear === WALK ? ODD : plot.filters[gear - 1](from, to, plot.address + SETUP_BYTES);
      gears.note(to - from, Math.max(0, listed >> 2));
      if (listed !== ODD && worthConfirming(listed >> 2, to - from)) {
        this.skipped += to - from;
        return listed === 0 ? filled : kernel.confirm(listed, filter.longest, start + 1, filled, root);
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
      plot.walks[index](origin, Math.min(spacing + overlap, end - origin), root, plot.denseEnd);
      out = kernel.pick(at - origin, end - origin, start + origin + 1, out);
      at = end;
    }
    return out;
  }

  /** Notes a block that finds no plot, and claims one once the plain loop has taken long enough. */
  private warmUp(length: number): Plot | undefined {
    this.warmUpBytes -= length;
    if (this.warmUpBytes >= 0) return undefined;
    const filter = this.canSkip ? this.filter : undefined;
    const table = SETUP_BYTES + (filter ? GRAM_BYTES : 0);
    const bytes = table + tableBytes(this.automaton, this.denseStates);
    this.ticket = arenas.claim(bytes, !this.ticket, (arena, address) =>
      this.fill(arena, address, address + table, filter),
    );
    // This is for when the plot has been given up.
    this.warmUpBytes = this.ticket ? bytes / TABLE_BYTES_PER_BYTE : Infinity;
    this.gears ??= filter && new Gears(filter.nibbles.length > 0);
    return this.plot;
  }

  private fill(arena: Arena, address: number, table: number, filter: Filter | undefined): Plot | undefined {
    const { automaton, denseStates } = this;
    const walking = denseStates < automaton.outputs.length ? KERNELS.mixed : KERNELS.dense;
    const kernel = arena.functionsOf(
      filter ? (filter.nibbles.length > 0 ? KERNELS.skippingShort : KERNELS.skipping) : walking,
    );
    if (!kernel) return undefined;
    // No literal holds this byte, so none is found that starts before the text.
    arena.bytes.fill(0xff, SETUP_BYTES, TEXT);
    writeTable(arena.bytes.subarray(address), table, automaton, denseStates);
    if (filter) writeFilter(arena.bytes.subarray(address), filter);
    return {
      arena,
      address,
      root: table >> 2,
      denseEnd: (table >> 2) + denseEndOf(automaton, denseStates),
      kernel,
      walks: LANES.map((_, index) => kernel[`walk${index}`]),
      filters: STRIDES.map((stride) => kernel[`skip${stride}`]),
      hits: new Int32Array(arena.bytes.buffer, HITS, 2 * MAX_BLOCK),
    };
  }
}
