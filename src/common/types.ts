// The public types of matching. They lean on nothing of Node's, so users need no @types/node.

/** A document's text. A string is matched as `Buffer.from(string)`. */
export type Text = string | Uint8Array;

/** A pattern object may carry any other fields: they come back untouched. */
export type Pattern = string | RegExp | { pattern: string | RegExp; flags?: string; literal?: boolean };

/** What a rule asks of a document. A bare string is a query, such as `amazon AND NOT Memo:"gift card"`. */
export type Condition =
  | string
  | RegExp
  | { pattern: string | RegExp; flags?: string; literal?: boolean; field?: string }
  | { all: readonly Condition[] }
  | { any: readonly Condition[]; atLeast?: number }
  | { not: Condition };

/** It stands wherever a pattern does, and may carry any other fields. Its `flags` are added to those of each leaf. */
export interface Rule {
  when: Condition;
}

/** Any iterable but a lone string, which would be read by character. */
export type Collection<T> = Iterable<T> & { charAt?: never };

/** How patterns are read, and how their set is planned. */
export interface CompileOptions {
  /** Of i, m, s, w (whole words) and d (offsets of groups), for the patterns that name none of their own. */
  flags?: string;
  /** Default 'unanchored', like SQL's RLIKE. */
  anchor?: 'unanchored' | 'start' | 'both';
  /** For every pattern: no word character may stand directly before or after a match. */
  wholeWords?: boolean;
  /** Reads texts and patterns without the marks U+0300 to U+036F, composed or not. */
  ignoreAccents?: boolean;
  /** Takes as plain text the patterns that have no field `literal` of their own. */
  literal?: boolean;
  /** Default 'throw'. With 'skip', bad patterns match nothing and are listed in `problems`. */
  onInvalid?: 'throw' | 'skip';
  /** Runs on RegExp what RE2 refuses, such as lookarounds. It gives up linear time for those patterns. */
  backtracking?: boolean;
  /** Typical documents, for the planner's statistics. Only the first few megabytes are read. */
  sample?: Iterable<Text | object>;
  /** Bytes for the automaton's fast states; the others take a compact form. Default 48 MiB. */
  automatonBytes?: number;
}

/** Which of two matches with the same start `extract` and `replace` keep. */
export interface ExtractOptions {
  /** Default 'longest', and then the lowest index. With 'order', the lowest index. */
  prefer?: 'longest' | 'order';
}

/** One match of one pattern. */
export interface Match {
  patternIndex: number;
  /** UTF-16 units in a string, bytes in a Uint8Array. */
  start: number;
  end: number;
  text: string;
  /** `captures[0]` is group 1. */
  captures: (string | undefined)[];
  groups: Record<string, string | undefined>;
  /** For a rule, and in a join that searches several fields: the one that it lies in. */
  field?: string;
  /** Where a rule's field is a list: which of its texts, from 0. */
  element?: number;
  /** With the flag d, as in JavaScript: `indices[0]` is the match's [start, end], and `indices[1]` that of group 1. */
  indices?: ([number, number] | undefined)[] & {
    groups: Record<string, [number, number] | undefined> | undefined;
  };
}

/** A bad pattern or rule. */
export interface Problem {
  /** Into the patterns as given. */
  readonly index: number;
  readonly source: string;
  readonly message: string;
  /** For a rule: the way to the bad condition, such as `when.all[1]`, and if that is a query, the offset in it. */
  readonly path?: string;
  readonly offset?: number;
}

/** Each pattern's first match, all of its matches, or only their number. */
export type Detail = 'first' | 'all' | 'count';
