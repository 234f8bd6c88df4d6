// Where things lie for the sieve, in an arena's work space.
// biome-ignore-all lint/style/useLiteralEnumMembers: each group of registers starts where the one before it ends.
import { Pool, SWEEP_WORDS } from '../sweep/memory.js';
import { roomFor } from '../wasm/arena.js';

/** Words that say where the plan in use lies. Each array is given by the index of its first item, and 0 is none. */
export const enum Plan {
  /** The `Kept` that these were copied from. */
  Home = Pool.End,
  Letters,
  Shapes,
  Runs,
  /** These as in the plan and the catalog. */
  Dispatch,
  Openings,
  Companions,
  WholeTexts,
  WholeTextSlots,
  WordBytes,
  WordStarts,
  WordBits,
  FirstIndices,
  NextIndices,
  Patterns,
  Slots,
  Waiting,
  FirstWaiting,
  /** A `Sweep`. */
  Unfiltered,
  /** Whether it has literals or runs. */
  Scans,
  /** Whether its records outgrow the cache. */
  IsLarge,
  /** Whether documents without a hit must be looked at too. */
  SeesAll,
  /** How far past a block a probe may read. */
  Reach,
  /** At each cut's offset, its backward program and then its forward one, or 0 before its first hit. */
  Programs,
  /** By pattern: a `Status`. */
  Statuses,
  /** By slot, for crowded records: the latest epoch in which all of its patterns were settled. */
  Spent,
  /** By slot, for companions: its latest hit, and its next in the block. */
  Latest,
  Next,
  /** Room for [pattern, its needs], of the current document. */
  Deferred,
  /** Room for the patterns that match, and for a bit for each, and a bit for each word of those. */
  Found,
  Bitmap,
  Summary,
  SummaryWords,
  End,
}

/** What the naive loop has to find of each pattern. */
export const enum Effort {
  /** Nothing, since open patterns are candidates. */
  None,
  /** Whether it matches, with work that is being counted, and so must not hang on the clock. */
  Counted,
  Whether,
  FirstMatch,
  EveryMatch,
  Count,
}

/** Doubles: the work of hits since the rival was last asked, and the text that they were in. */
export const enum Stint {
  Work,
  Bytes,
  Documents,
  Size,
}

/** Words of a plot: what its plan keeps between two batches. */
export const enum Kept {
  /** Doubles, as in `Cost`, and then a `Stint` for each effort. */
  Allowance = 0,
  HeadStart = 2,
  StintLength = 4,
  Stints = 6,
  ProbeSteps = Stints + 2 * Stint.Size * Effort.Count,
  /** The last that a document has had, and where the last batch ended for companions. */
  Epoch,
  CompanionOrigin,
  /** The words of `Plan`. */
  Plan,
}

/** Words of the batch under way. All places in its text are positions. */
export const enum Job {
  Goal = Plan.End,
  /** Whether the verifier wants the lowest pattern, and whether it counts hits. */
  TakesLowest,
  Tallies,
  /** The index after its last document, and those whose bounds are at hand. */
  Count,
  FirstLoaded,
  EndLoaded,
  /** Where its text ends, and the block under way. */
  Last,
  From,
  To,
  /** With its index, a document's epoch. Stamps with that spare any clearing, so a document costs nothing per pattern. */
  FirstEpoch,
  /** It grows with each batch, which puts all earlier hits of companions out of reach. */
  CompanionOrigin,
  /** Whether the next document may go to the engines, and so need no scan. */
  FavoursEngines,
  /** Whether the scan may miss the hits of reserve companions. */
  LacksReserves,
  /** The index in `f64` of its `Stint`, and the position and the document up to which that has been noted. */
  Stint,
  NotedPosition,
  NotedDocuments,
  /** The end of `Plan.Found`, and the words in use of ANSWERED. */
  FoundEnd,
  Answered,
  End,
}

/** Words of the current document. */
export const enum Doc {
  /** NONE between two. Hits after `End` belong to a later one. */
  Index = Job.End,
  NextIndex,
  Start,
  End,
  Epoch,
  /** Hits up to here are of no interest. */
  SkipTo,
  /** Only patterns below this are still of interest, and so many of those that wait for hits are not settled. */
  Limit,
  Open,
  /** What the hits of one pattern may cost. */
  Allowance,
  /** Where its patterns start in `Plan.Found`, and the end of `Plan.Deferred`. */
  FoundStart,
  DeferredEnd,
  /** Whether the host has been called for it. */
  IsKnown,
  Size,
}

/** Indices of `f64`: costs of the batch under way, in the units of plan/costs. */
export const enum Cost {
  /** That of all hits, but for the patterns on RegExp, whose work the engines would not save. */
  Work = (Doc.Size >> 1) + 1,
  OnRegExp,
  /** The part of both that has settled patterns. No better plan would save it, but the engines might. */
  Settling,
  /** What the sweep has cost beyond reading: its new steps, and the engines' runs for its doubts. */
  Strain,
  /** At its end: all that a better plan might save. */
  Waste,
  /** The `Work` before the current document, that which the stint has, and that at which the stint ends. */
  Before,
  Noted,
  Due,
  /** Settings: from this much work in a document, the lowest patterns may be run ahead; the work of a stint; and `hitAllowance`. */
  HeadStart,
  StintLength,
  Allowance,
}

export const enum Goal {
  All,
  Candidates,
  /** With these two, a match lowers the limit. */
  Any,
  Lowest,
  /** Windows, which go to the host. */
  Where,
}

/** A pattern's row in `Plan.Statuses`. */
export const enum Status {
  /** The latest epoch in which it had a hit. */
  Epoch,
  /** What its hits might still cost then. It is negative once the pattern wants no more. */
  Allowance,
  Size,
}

/** Words: the bounds of so many documents. */
export const LOADED_DOCUMENTS = 4096;
export const STARTS = SWEEP_WORDS;
export const ENDS = STARTS + LOADED_DOCUMENTS;

/** Words: [index, the end of its patterns in `Plan.Found`] for each document that has any. They go to the host when they have so many patterns. */
export const ANSWERED = ENDS + LOADED_DOCUMENTS;
export const KEPT_PAIRS = 2048;

/** Words: the hits of watched literals in a block, as [slot, position, that of its next hit]. */
export const AHEAD = ANSWERED + 2 * KEPT_PAIRS;
export const AHEAD_END = AHEAD + 3 * (1 << 15);

/** Words: the hit of a run and that of an opening, each as a list of one. */
export const RUN_HIT = AHEAD_END;
export const OPENING_HIT = RUN_HIT + 2;

export const WORK_BYTES = roomFor(4 * (OPENING_HIT + 2));
