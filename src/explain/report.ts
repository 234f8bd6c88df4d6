// The public types of `explain`.
import type { Strategy } from '../plan/strategies.js';

/** What `explain` returns. It is JSON-safe, and `String(plan)` reads well. */
export interface Plan {
  /** By pattern index. */
  readonly patterns: readonly PatternReport[];
  /** The indices of the patterns that run on every document. */
  readonly unfiltered: readonly number[];
  readonly automaton: {
    readonly literals: number;
    readonly states: number;
    /** The states that did not fit `automatonBytes`. */
    readonly compactStates: number;
    readonly bytes: number;
    /** Whether a filter in front of it skips text. */
    readonly skipsText: boolean;
  };
  /** False where matching has to do without it, and is far slower. */
  readonly webAssembly: boolean;
  /** How often the set has planned again from the text that it saw. */
  readonly replans: number;
  /** With rules: the fields that are read. */
  readonly fields?: readonly string[];
  /** Present if documents were given. */
  readonly analysis?: Analysis;
}

/** How one pattern is run. */
export interface PatternReport {
  readonly index: number;
  readonly source: string;
  readonly strategy: Strategy | 'skipped';
  readonly reason: string;
  /** All that the scan looks for on this pattern's behalf, case-folded. */
  readonly literals: readonly string[];
  /** The same as a formula that every match satisfies: an OR of ANDs of ORs. */
  readonly requires: readonly (readonly (readonly string[])[])[];
  /** Further alternatives of that OR: shapes, in which `0` is any digit and `a` any ASCII letter. */
  readonly shapes: readonly string[];
  /** And more of them: the lengths of runs of one class, as in `[0-9a-f]{40}`. */
  readonly runs: readonly number[];
  readonly warnings: readonly string[];
  /** For a rule, whose strategy and literals are those of the leaves that it waits for. */
  readonly leaves?: readonly LeafReport[];
  /** In a set with rules, if just one document was given. */
  readonly why?: Verdict;
}

/** How one leaf of a rule is run. */
export interface LeafReport {
  /** As a query would have it. */
  readonly source: string;
  readonly field: string | null;
  /** A deferred leaf is run only for a document whose rule still depends on it, except while that proves dearer than scanning for it. */
  readonly strategy: Strategy | 'deferred';
  /** The rule is judged only where one of its awaited leaves matches, unless it holds when nothing does. */
  readonly awaited: boolean;
}

/** Why a condition holds for a document, or does not. */
export interface Verdict {
  /** A leaf's source, or for `parts` one of `all`, `any` and `at least 2`. */
  readonly condition: string;
  readonly negated: boolean;
  /** With its negation. Null if the rule did not depend on it, so that a leaf was not run. */
  readonly holds: boolean | null;
  readonly parts?: readonly Verdict[];
  /** A leaf's first match, or else whether its field is missing, null or an empty list. */
  readonly match?: { field: string; element?: number; start: number; end: number; text: string };
  readonly noText?: boolean;
}

/** The work that some documents took. */
export interface Activity {
  /** Literals found while the pattern was still open in a document. */
  readonly hits: number;
  /** (document, pattern) pairs that the prefilter let through. */
  readonly candidates: number;
  /** Calls of RE2, or of RegExp for a backtracking pattern, and the bytes given to them. */
  readonly engineCalls: number;
  readonly bytesVerified: number;
  /** (document, pattern) pairs that match. */
  readonly matches: number;
  /** The planner's estimate of all this work, in rough nanoseconds. */
  readonly cost: number;
}

/** What happened on the documents that `explain` was given. */
export interface Analysis extends Activity {
  readonly documents: number;
  readonly bytes: number;
  /** With rules: the fields that no document has. */
  readonly missingFields?: readonly string[];
  /** The costliest first. */
  readonly patterns: readonly (Activity & { readonly index: number })[];
}
