// The sizes that resieve accepts.

/** Past one of these comes an error that names it. Each is well above real use. */
export const LIMITS = Object.freeze({
  /** UTF-16 units in one pattern. RE2 itself gives up at some 700,000 instructions. */
  patternLength: 2_000_000,
  /** Groups within groups. The analysis recurses, and this depth leaves most of the stack free. */
  nesting: 1000,
  /** Patterns and rules in one set, and its rules' different leaves: about what a heap of 4 GB holds. A smaller heap is a lower limit. */
  patterns: 2_000_000,
  /** Conditions within conditions, and lists within lists in a field. Saving a tree takes several frames for each. */
  ruleNesting: 250,
  /** Conditions at any depth in the rules of one set. */
  conditions: 10_000_000,
  /** UTF-16 units in one query, and in the different words and phrases of all queries of a set. One memory of 2 GiB reads them. */
  queryLength: 10_000_000,
  queryTexts: 100_000_000,
  /** UTF-8 bytes in one document. Positions must fit 31 bits, here and in the re2 binding. */
  documentBytes: 2 ** 30,
  /** UTF-8 bytes in one record of a file: a little under Node's longest string. */
  recordLength: 500_000_000,
});
