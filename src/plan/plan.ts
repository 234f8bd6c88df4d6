// A plan: how a set of patterns is run. It changes speed, and never an answer.
import type { Run } from '../analysis/runs.js';
import type { Automaton } from '../automaton/automaton.js';
import type { Filter } from '../automaton/filter.js';
import type { TextList } from '../common/text-list.js';

/** Flat and never changed, so that threads can share it and a file can hold it. */
export interface SetPlan {
  /** Whether it was made from a sample of real text, and whether another sample could change it. */
  readonly sampled: boolean;
  readonly adaptable: boolean;
  /** By pattern: a `Why` of strategies.ts. */
  readonly reasons: Uint8Array;
  /** The patterns that run on every document; how many wait for hits, and the lowest of those. */
  readonly unfiltered: Int32Array;
  readonly waiting: number;
  readonly firstWaiting: number;
  /** Per byte: what the hits of those unfiltered patterns would cost that could have waited for them. */
  readonly spared: number;
  /** Their outputs are the offsets of records in `dispatch`. */
  readonly letters: Automaton;
  readonly shapes: Automaton;
  readonly runs: readonly (Run & { readonly output: number })[];
  /** By `Opening`, its record. Empty unless some pattern waits for a document's start. */
  readonly openings: Int32Array;
  readonly filter: Filter | undefined;
  /** Whether there is one, and it leaves out the literals of reserve companions. */
  readonly omitsReserves: boolean;
  /** A `Head` for each literal, shape, run and opening in turn, each followed by an `Entry` for each of its uses. */
  readonly dispatch: Int32Array;
  /** The number of those records. */
  readonly slots: number;
  /** For each trigger: n, and then the n numbers of its cut's address. */
  readonly cuts: Int32Array;
  /** For each companion, a `Near` and its slots. For each pattern's needs: n, and n times a count and its slots. */
  readonly companions: Int32Array;
  /** An open hash table of the patterns that are whole texts, or NONE. Its length is 0 or a power of two. */
  readonly wholeTexts: Int32Array;
  /** For `explain`: literals and then shapes, by slot, are `texts[examples[slot]]`. */
  readonly spelling: readonly { readonly texts: TextList; readonly examples: Int32Array }[];
}

export const enum Head {
  /** The record of the longest other literal that ends this one, or NONE. */
  Shorter,
  /** Where its entries end. They ascend by pattern. */
  End,
  /** Its number among the records. */
  Slot,
  Bits,
  Size,
}

export const enum HeadBit {
  /** A companion or a need has it. */
  Watched = 1,
  /** That, or one of its shorter literals is. */
  EndsWatched = 2,
  /** It has enough entries to be worth noting when all of their patterns are settled. */
  Crowded = 4,
}

export const enum Entry {
  Pattern,
  Bits,
  /** Its offset in `cuts`. For a word: the offset in the words' bytes at which the literal ends. */
  Cut,
  /** An offset in `companions`, or NONE. For a word: its bytes before the cut, and from bit 16 those after. */
  Rest,
  Size,
}

/** The bits below these are a word's `WordBit`, and those above a `Gate`. */
export const enum EntryBit {
  Word = 256,
  /** The literal is the whole word, and has no other spelling. */
  Exact = 512,
  AtBoundary = 1024,
  /** `Rest` gives its needs, which are looked at when the document ends. */
  Deferred = 2048,
  OnRegExp = 4096,
  /** The pattern's heft is a number in the three bits from this one on. */
  HeftShift = 13,
}

export const enum Near {
  Forward,
  SameLine,
  IsReserve,
  Distance,
  Count,
  Size,
}
