// What the kernel that reads queries shares with JavaScript: its cells, and the work that it hands back.

/** The kernel's own words, after its constants. Each region is given by its first word. */
export const enum Cell {
  /** The queries under way, in UTF-16 units with a 0 after each, and their tokens. */
  Units = 256,
  Tokens,
  /** By query: its length, and once it is read the address of its term. */
  Queries,
  Code,
  /** The table of texts: the region of its slots, and how many words of that are in use. */
  Slots,
  SlotWords,
  /** So many entries lie from `Size` to `End`. */
  Count,
  End,
  /** A seed of its own keeps anyone from writing words that all share a slot. */
  Seed,
  /** What `fetch` has read goes here, or the compiler would drop its loads. */
  Fetched,
  Size,
}

export const enum Fault {
  Wildcard,
  StrayColon,
  OpenPhrase,
  EmptyPhrase,
  OpenPattern,
  EmptyPattern,
  BadFlags,
  EmptyQuery,
  StrayBracket,
  OpenBracket,
  Neighbours,
  NoOperand,
  NotInField,
  TwoFields,
  TooDeep,
}

/** A token is given by its first word, and a query by its place among those under way. */
export interface Host {
  fail(fault: Fault, token: number): never;
  /** The number of the field that it names. */
  fieldAt(token: number): number;
  /** The number of its leaf, or NONE to leave it to the table of texts. */
  leafAt(token: number, field: number, query: number): number;
  /** For a text that is new to the table. */
  newLeaf(token: number, field: number, query: number): number;
}

export const serving = { host: undefined as Host | undefined };

/** @host */
export function fail(fault: Fault, token: number): never {
  return (serving.host as Host).fail(fault, token);
}

/** @host */
export function fieldAt(token: number): number {
  return (serving.host as Host).fieldAt(token);
}

/** @host */
export function leafAt(token: number, field: number, query: number): number {
  return (serving.host as Host).leafAt(token, field, query);
}

/** @host */
export function newLeaf(token: number, field: number, query: number): number {
  return (serving.host as Host).newLeaf(token, field, query);
}

export const HOST = { fail, fieldAt, leafAt, newLeaf };
