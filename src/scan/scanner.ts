// Writes an automaton and its filter into a plot, and gives it rows once it has seen enough text.
import { type Automaton, BAND, denseStatesOf, rowWordsOf } from '../automaton/automaton.js';
import { type Filter, GRAM_HASHES, GRAM_REACH } from '../automaton/filter.js';
import { type Plot, roomFor } from '../wasm/arena.js';
import { GEAR_WORDS, Gears, startGears, WALK } from './gears.js';
import { BEFORE_TEXT, Table, TEXT } from './memory.js';
import { columnOf, type fillRows } from './table.js';

export interface ScanSettings {
  readonly denseBytes: number;
  readonly heldGear: number;
}

type ScanPlot = Plot<{ fillRows: typeof fillRows }>;

/** Each byte of text pays for so many of the rows. So no short call has to wait for a large table. */
const ROW_BYTES_PER_BYTE = 128;

/** Leaves a memory room for all the rest. */
const MAX_ROW_BYTES = 2 ** 30;

const GRAM_BYTES = 2 * GRAM_REACH * GRAM_HASHES + 64;
const SCANNER_WORDS = Table.Gears + GEAR_WORDS;

const arraysOf = ({
  classes,
  outputs,
  fallbacks,
  firstEdges,
  labels,
  targets,
}: Automaton): (Uint8Array | Int32Array)[] => [classes, outputs, fallbacks, firstEdges, labels, targets];

/** What a scanner needs of a plot: at once, and more when it gets its rows. */
export class ScannerSize {
  readonly rows: number;
  /** It serves only where all states have a row. */
  readonly filter: Filter | undefined;
  readonly compactBytes: number;
  readonly rowBytes: number;

  constructor(
    readonly automaton: Automaton,
    filter: Filter | undefined,
    readonly settings: ScanSettings,
  ) {
    this.rows = denseStatesOf(automaton, Math.min(settings.denseBytes, MAX_ROW_BYTES));
    this.filter = this.rows === automaton.outputs.length ? filter : undefined;
    this.compactBytes = arraysOf(automaton).reduce(
      (sum, { byteLength }) => sum + roomFor(byteLength),
      roomFor(4 * SCANNER_WORDS),
    );
    this.rowBytes = 4 * this.rows * rowWordsOf(automaton);
  }

  /** With the columns and the filter. */
  get laterBytes(): number {
    const { filter } = this;
    const filterBytes = filter
      ? GRAM_BYTES + roomFor(filter.nibbles.length) + roomFor(filter.oddPairs.byteLength)
      : 0;
    return this.rowBytes + 4 * 256 + filterBytes;
  }
}

/** All its methods are for the memory in use. */
export class Scanner {
  /** What the kernel knows it by. */
  readonly word: number;
  private readonly words: Int32Array;

  constructor(
    private readonly size: ScannerSize,
    private readonly plot: ScanPlot,
  ) {
    const { automaton } = size;
    const { i32, u8 } = plot.instance.memory;
    this.word = plot.takeWords(SCANNER_WORDS);
    this.words = i32.subarray(this.word, this.word + SCANNER_WORDS);
    this.words.set([
      ...arraysOf(automaton).map((array) => plot.put(array)),
      automaton.outputs.length,
      automaton.longest - 1,
    ]);
    u8.fill(0xff, TEXT - BEFORE_TEXT, TEXT);
  }

  /** Whether it has all the rows that it will get. The plain twin has no use for any. */
  get isWarm(): boolean {
    return this.plot.instance.isPlain || this.words[Table.FilledRows] === this.size.rows;
  }

  get roomWanted(): number {
    return this.isWarm || this.words[Table.Root] ? 0 : this.size.laterBytes;
  }

  get scanned(): number {
    return this.words[Table.Scanned];
  }

  get skipped(): number {
    return this.words[Table.Skipped];
  }

  /** Whether the text so far has shown the skip filter to be of no help. */
  get prefersWalk(): boolean {
    return this.words[Table.Grams] !== 0 && this.words[Table.Gears + Gears.Best] === WALK;
  }

  /** Fills the rows that so many bytes of text pay for. */
  warmUp(bytes: number): void {
    if (this.isWarm) return;
    if (!this.words[Table.Root]) this.takeRows();
    const { rows, rowBytes } = this.size;
    this.plot.instance.entries.fillRows(
      this.word,
      Math.min(rows, Math.ceil((rows * bytes * ROW_BYTES_PER_BYTE) / rowBytes)),
    );
  }

  private takeRows(): void {
    const { plot, words } = this;
    const { automaton, rows, rowBytes, filter } = this.size;
    words[Table.Columns] = plot.put(
      Int32Array.from(automaton.classes, (byteClass) => columnOf(byteClass, BAND * rows)),
    );
    words[Table.Bands] = rowWordsOf(automaton) / BAND;
    words[Table.Root] = plot.takeWords(rowBytes / 4);
    words[Table.Rows] = rows;
    if (filter) this.writeFilter(filter);
  }

  private writeFilter({ grams, nibbles, oddPairs, longest }: Filter): void {
    const { plot, words } = this;
    const { i32 } = plot.instance.memory;
    const first = plot.takeWords(GRAM_BYTES / 4);
    const halves = new Int32Array(grams.buffer, grams.byteOffset, grams.length / 4);
    for (let half = 0; half < halves.length; half++) i32[first + 2 + 2 * half - (half & 1)] = halves[half];
    words[Table.Grams] = 4 * first;
    words[Table.Nibbles] = nibbles.length > 0 ? plot.put(nibbles) : 0;
    words[Table.OddPairs] = plot.put(oddPairs);
    words[Table.OddPairCount] = oddPairs.length;
    words[Table.FilterLongest] = longest;
    startGears(this.word + Table.Gears, nibbles.length > 0, this.size.settings.heldGear);
  }
}
