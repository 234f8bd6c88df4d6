// Where things lie for the scan: in an arena's work space, and in a scanner's plot.
import { CONSTANT_BYTES } from '../wasm/machine.js';

/** The most bytes for one scan, so that its text and hits stay in the second-level cache, and for one turn of its loops. */
export const MAX_BLOCK = 1 << 16;
export const MAX_CHUNK = 4000;

/** So much of the text on each side of a block is there too: more than any literal, run or word takes. */
export const MARGIN = 4096;

/** Lanes and vectors may read this far past an end. */
const OVERRUN = 4096;

/** Words of the work space. Those of later stages follow. */
export const enum Scan {
  /** A *position* counts from the start of the batch's buffer. Adding this makes it an address. */
  Origin = 256,
  /** The text at hand, as positions. */
  Low,
  High,
  /** The scanner that CLASSES are of. */
  ClassesOf,
  /** Whether the batch does without the skip filter. */
  WalksAll,
  End,
}

/** The words up to here are for such registers. */
const REGISTER_BYTES = CONSTANT_BYTES + 1024;

/** An address: a copy of the classes of the scanner in use. */
export const CLASSES = REGISTER_BYTES;

/** An address. Lanes and vectors may start in the zeros before it. */
export const TEXT = CLASSES + 256 + 256;

/** A word. For one chunk: an entry for each byte, or the addresses that the filter lets pass. */
export const TRACE = (TEXT + MAX_BLOCK + 2 * MARGIN + OVERRUN) >> 2;

/** An address. For one chunk, NOTES_BYTES each: the filter's hashes at each of four phases, and its verdicts on short literals. */
export const NOTES = 4 * (TRACE + MAX_CHUNK + OVERRUN);
export const NOTES_BYTES = MAX_CHUNK + 160;

/** A word. For one chunk: the stretches in which the filter looks for odd spellings. */
export const WIDE = (NOTES + 5 * NOTES_BYTES) >> 2;

/** An address. For one chunk: [the first of 32 places, the mask of those that are marked]. */
export const MARKS = 4 * (WIDE + 256);

/** The hits of a block, in the order of the text. */
export const enum Hit {
  /** The output of the longest literal that ends at the position. */
  Output,
  Position,
  Size,
}

/** Words: the hits of both scanners, and those of the second before they are merged in. */
const LIST_WORDS = Hit.Size * (MAX_BLOCK + 8);
export const HITS = (MARKS >> 2) + 512;
export const OTHER_HITS = HITS + 2 * LIST_WORDS;
export const SCAN_WORDS = OTHER_HITS + LIST_WORDS;

/** A scanner is these words of a plot. Each array is given by the index of its first item, or by 0 if it is not there. */
export const enum Table {
  /** The automaton's own arrays. */
  Classes,
  Outputs,
  Fallbacks,
  FirstEdges,
  Labels,
  Targets,
  States,
  /** A literal that ends just after some point can start this far before it. */
  Overlap,
  /** Its table, as rows.ts or packed.ts lays it out: its address, its first word, their number, and those of one row. */
  Address,
  Words,
  Size,
  RowWords,
  /** The first so many states have a row, have a place in a packed table, and have been filled in. */
  Rows,
  Placed,
  Filled,
  /** For packing: by state its place and its mask of classes, by word of the table whether that is taken, and the last place given. */
  Places,
  Masks,
  Taken,
  Top,
  /** The root's entry, or 0 until the table is complete. */
  Root,
  /** The filter's arrays. For each hash the grams have 8 zeros and then its 8 bytes, so that a load from the right place also shifts them. */
  Grams,
  HashMask,
  Nibbles,
  Tails,
  Picks,
  OddPairs,
  OddPairCount,
  FilterLongest,
  /** Bytes that it has been given, and those that the automaton did not have to walk. They may wrap round. */
  Scanned,
  Skipped,
  /** The words of gears.ts. */
  Gears,
}

/** In a table, a state is known by its *entry*, which is an address. It has this bit if the state has an output, so that the walk need not look. */
export const HAS_OUTPUT = 4;
