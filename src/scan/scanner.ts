// Writes an automaton into a plot, and has its table and its filter's made there once it has seen enough text.
import type { Automaton } from '../automaton/automaton.js';
import { type Filter, GRAM_REACH } from '../automaton/filter.js';
import { type Plot, roomFor } from '../wasm/arena.js';
import { GEAR_WORDS, Gear, Gears, startGears } from './gears.js';
import { Table } from './memory.js';
import { maskWordsOf, PLACE_LIMIT, type packStates } from './packed.js';
import type { fillRows } from './rows.js';

export interface ScanSettings {
  readonly denseBytes: number;
  readonly rowBytes: number;
  readonly heldGear: number;
}

type ScanPlot = Plot<{ fillRows: typeof fillRows; packStates: typeof packStates }>;

/** A packed table has rows of at least so many words, or of one for each state. */
const LEAST_ROW_WORDS = 1 << 16;

/** It has room for so many more for each. Words in several scripts take up to about thirty. */
const WORDS_PER_STATE = 32;

const gramBytesOf = ({ grams }: Filter): number => 2 * grams.length + 16;
const SCANNER_WORDS = Table.Gears + GEAR_WORDS;

/** In the order of `Table`. */
function arraysOf({
  classes,
  outputs,
  fallbacks,
  firstEdges,
  labels,
  targets,
}: Automaton): (Uint8Array | Int32Array)[] {
  return [classes, outputs, fallbacks, firstEdges, labels, targets];
}

/** A row has a word to spare, and takes an odd number of cache lines, so that the first lines of rows share the cache evenly. */
const rowWordsOf = ({ width }: Automaton): number => 16 * (Math.ceil((width + 1) / 16) | 1);

const roomForAll = (sizes: readonly number[]): number =>
  sizes.reduce((sum, bytes) => sum + roomFor(bytes), 0);

/** The form of a scanner's table, and what it needs of a plot: at once, and more when it gets that table. */
export class ScannerSize {
  readonly isPacked: boolean;
  /** The states that have a row, and the words of the table. */
  readonly rows: number;
  readonly words: number;
  /** It serves only a table of rows. */
  readonly filter: Filter | undefined;
  readonly compactBytes: number;

  constructor(
    readonly automaton: Automaton,
    filter: Filter | undefined,
    readonly settings: ScanSettings,
  ) {
    const [states, rowWords] = [automaton.outputs.length, rowWordsOf(automaton)];
    const { denseBytes, rowBytes } = settings;
    this.isPacked = 4 * states * rowWords > Math.min(denseBytes, rowBytes);
    this.filter = this.isPacked ? undefined : filter;
    this.compactBytes = roomForAll([
      4 * SCANNER_WORDS,
      ...arraysOf(automaton).map(({ byteLength }) => byteLength),
    ]);
    const budget = Math.min(denseBytes / 4, PLACE_LIMIT / 2);
    const forRows = Math.min(budget / 2, Math.max(states, Math.min(LEAST_ROW_WORDS, rowBytes / 4)));
    this.rows = this.isPacked ? Math.max(1, Math.min(states, Math.floor(forRows / rowWords))) : states;
    const least = (this.rows + 3) * rowWords + 16;
    this.words = this.isPacked
      ? Math.max(least, Math.min(budget, least + WORDS_PER_STATE * states)) & ~1
      : states * rowWords;
  }

  /** The bytes of `Table.Places`, `Masks` and `Taken`. */
  get packingBytes(): number[] {
    const states = Math.min(this.automaton.outputs.length, this.words);
    return this.isPacked
      ? [4 * states, 4 * states * maskWordsOf(rowWordsOf(this.automaton)), this.words + 64]
      : [];
  }

  get laterBytes(): number {
    const { filter } = this;
    const filterBytes = filter
      ? [
          gramBytesOf(filter),
          filter.nibbles.length,
          filter.tails.length,
          filter.picks.length,
          filter.oddPairs.byteLength,
        ]
      : [];
    return roomForAll([4 * this.words + 4, ...this.packingBytes, ...filterBytes]);
  }
}

export class Scanner {
  /** What the kernel knows it by. */
  readonly word: number;
  private readonly words: Int32Array;

  constructor(
    private readonly size: ScannerSize,
    private readonly plot: ScanPlot,
  ) {
    const { automaton } = size;
    const { i32 } = plot.instance.memory;
    this.word = plot.takeWords(SCANNER_WORDS);
    this.words = i32.subarray(this.word, this.word + SCANNER_WORDS);
    this.words.set([
      ...arraysOf(automaton).map((array) => plot.put(array)),
      automaton.outputs.length,
      automaton.longest - 1,
    ]);
  }

  /** Whether it has all the table that it will get. The plain twin has no use for any. */
  get isWarm(): boolean {
    return this.plot.instance.isPlain || this.words[Table.Root] !== 0;
  }

  get roomWanted(): number {
    return this.isWarm || this.words[Table.Words] ? 0 : this.size.laterBytes;
  }

  get scanned(): number {
    return this.words[Table.Scanned];
  }

  get skipped(): number {
    return this.words[Table.Skipped];
  }

  /** Whether the skip filter is in use: it has tables, and the text so far has not shown it to be of no help. */
  get skips(): boolean {
    return this.words[Table.Grams] !== 0 && this.words[Table.Gears + Gears.Best] !== Gear.Walk;
  }

  get compactStates(): number {
    return this.words[Table.States] - this.words[Table.Filled];
  }

  /** What the walk reads. */
  get bytes(): number {
    const { size, words } = this;
    const table = size.isPacked ? words[Table.Top] + words[Table.RowWords] : words[Table.Size];
    return 4 * table + (this.compactStates > 0 ? size.compactBytes : 0);
  }

  /** Goes on with its table, by a step for each byte of text. So no short call has to wait for a large one. Its memory must be in use. */
  warmUp(bytes: number): void {
    if (this.isWarm) return;
    if (!this.words[Table.Words]) this.takeTable();
    const { fillRows, packStates } = this.plot.instance.entries;
    (this.size.isPacked ? packStates : fillRows)(this.word, Math.min(bytes, 2 * this.words[Table.States]));
  }

  private takeTable(): void {
    const { plot, words, size } = this;
    const { automaton, rows, isPacked, filter } = size;
    // The last row may start a word late.
    words[Table.Words] = plot.takeWords(size.words + 1);
    words[Table.Address] = 4 * words[Table.Words];
    words[Table.Size] = size.words;
    words[Table.RowWords] = rowWordsOf(automaton);
    words[Table.Rows] = rows;
    if (filter) this.writeFilter(filter);
    if (!isPacked) return;
    const [places, masks, taken] = size.packingBytes.map((bytes) => plot.take(bytes));
    words.set([places >> 2, masks >> 2, taken, rows * words[Table.RowWords]], Table.Places);
  }

  private writeFilter(filter: Filter): void {
    const { grams, nibbles, tails, picks, oddPairs, longest } = filter;
    const { plot, words } = this;
    const { i32 } = plot.instance.memory;
    const first = plot.takeWords(gramBytesOf(filter) / 4);
    const halves = new Int32Array(grams.buffer, grams.byteOffset, grams.length / 4);
    for (let half = 0; half < halves.length; half++) i32[first + 2 + 2 * half - (half & 1)] = halves[half];
    words[Table.Grams] = 4 * first;
    words[Table.Nibbles] = nibbles.length > 0 ? plot.put(nibbles) : 0;
    words[Table.HashMask] = 16 * (grams.length / GRAM_REACH - 1);
    words[Table.Tails] = plot.put(tails);
    words[Table.Picks] = plot.put(picks);
    words[Table.OddPairs] = plot.put(oddPairs);
    words[Table.OddPairCount] = oddPairs.length;
    words[Table.FilterLongest] = longest;
    startGears(
      this.word + Table.Gears,
      nibbles.length > 0,
      picks.length > 0 ? Gear.Picks : tails.length > 0 ? Gear.Tails : Gear.FourthGram,
      this.size.settings.heldGear,
    );
  }
}
