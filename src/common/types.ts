// The public types of matching. They lean on nothing of Node's, so users need no @types/node.
import type { Plan } from '../explain/report.js';
import type { Anchor } from '../syntax/parse.js';

/** A document's text. A string is matched as `Buffer.from(string)`. */
export type Text = string | Uint8Array;

/** A pattern object may carry any other fields: they come back untouched. */
export type Pattern = string | RegExp | { pattern: string | RegExp; flags?: string; literal?: boolean };

export interface CompileOptions {
  /** Of i, m and s, for the patterns that name none of their own. */
  flags?: string;
  /** Default 'unanchored', like SQL's RLIKE. */
  anchor?: Anchor;
  /** Default 'throw'. With 'skip', bad patterns match nothing and are listed in `problems`. */
  onInvalid?: 'throw' | 'skip';
  /** Runs on RegExp what RE2 refuses, such as lookarounds. It gives up linear time for those patterns. */
  backtracking?: boolean;
  /** Typical documents, for the planner's statistics. Only the first few megabytes are read. */
  sample?: Iterable<Text>;
  /** Bytes for the automaton's fast states; the others take a compact form. Default 32 MiB. */
  automatonBytes?: number;
}

export interface PatternSet<P> {
  /** As given. Every index below points into this. */
  readonly patterns: readonly P[];
  /** The patterns that were skipped. */
  readonly problems: readonly Problem[];
  /** All patterns that match, ascending. */
  match(text: Text): number[];
  /** Whether any matches. Stops at the first that it finds. */
  test(text: Text): boolean;
  /** The lowest index that matches, or -1. */
  first(text: Text): number;
  /** The prefilter alone, with no engine run: a superset of `match`. */
  candidates(text: Text): number[];
  /** Each pattern's leftmost match, by pattern index. */
  find(text: Text): Match[];
  /** Each pattern's successive matches, by start and then by index. */
  findAll(text: Text): Match[];
  /** For each pattern that matches, ascending, how many matches `findAll` would give. */
  count(text: Text): Map<number, number>;
  /** The plan, and what it does on `texts` if they are given. */
  explain(texts?: Iterable<Text>): Plan;
}

export interface Match {
  patternIndex: number;
  /** UTF-16 units in a string, bytes in a Uint8Array. */
  start: number;
  end: number;
  text: string;
  /** `captures[0]` is group 1. */
  captures: (string | undefined)[];
  groups: Record<string, string | undefined>;
}

export interface Problem {
  /** Into the patterns as given. */
  readonly index: number;
  readonly source: string;
  readonly message: string;
}

/** Each pattern's first match, all of its matches, or only their number. */
export type Detail = 'first' | 'all' | 'count';
