// The public face of a compiled set.
import type { ExtractOptions, Match, Pattern, Problem, Text } from '../common/types.js';
import type { Plan } from '../explain/report.js';

/** Compiled patterns and rules. With a rule among them, a document may be a record. Its methods are bound, so `texts.filter(set.test)` works. */
export interface PatternSet<P = Pattern> {
  /** As given. Every index below points into this. */
  readonly patterns: readonly P[];
  /** The patterns that were skipped. */
  readonly problems: readonly Problem[];
  /** All patterns that match, ascending. */
  match(document: Text | object): number[];
  /**
   * `match` for many texts in one scan. Text i is `bytes[offsets[i] .. offsets[i + 1])`, as Arrow holds it,
   * and its patterns are `result.indices[result.offsets[i] .. result.offsets[i + 1])`.
   */
  matchBatch(bytes: Uint8Array, offsets: Int32Array): { offsets: Int32Array; indices: Int32Array };
  /** Whether any matches. Stops at the first that it finds. */
  test(document: Text | object): boolean;
  /** The lowest index that matches, or -1. */
  first(document: Text | object): number;
  /** The prefilter alone, with no engine run: a superset of `match`. */
  candidates(document: Text | object): number[];
  /** Each pattern's leftmost match, by pattern index. */
  find(document: Text | object): Match[];
  /** The leftmost match of the pattern that `first` gives. */
  findFirst(document: Text | object): Match | undefined;
  /** Each pattern's successive matches, by start and then by index. */
  findAll(document: Text | object): Match[];
  /** For each pattern that matches, ascending, how many matches `findAll` would give. */
  count(document: Text | object): Map<number, number>;
  /** Matches that are not empty and do not overlap, left to right. */
  extract(text: Text, options?: ExtractOptions): Match[];
  /** Puts text in place of the matches of `extract`: by default, each pattern's field `replacement`. */
  replace<T extends Text>(
    text: T,
    replacement?: string | ((match: Match, pattern: P) => string),
    options?: ExtractOptions,
  ): T extends string ? string : Uint8Array;
  /** The patterns, the options and the plan, for `load`. */
  save(): Uint8Array;
  /** The plan, and what it does on `documents` if they are given. Given just one, it says why each rule holds or not. */
  explain(documents?: Iterable<Text | object>): Plan;
}
