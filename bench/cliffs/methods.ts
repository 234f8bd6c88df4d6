// Each way to ask a set, beside the naive loop's way.
import { join, type PatternSet } from 'resieve';
import type { NaiveLoop } from './naive.js';

/** They are a list, or only their number, which is also what the naive loop gives. */
export type Results = number | { readonly length: number };

export interface Method {
  /** The text is cut into documents of about this size, or is one. */
  readonly documentBytes?: number;
  /** Whether it gives an object for each match of each pattern, and so needs a shorter text. */
  readonly listsAll?: boolean;
  /** Whether its result is the naive loop's. */
  readonly isInexact?: boolean;
  own(set: PatternSet<string>, text: Buffer, documents: readonly Buffer[]): Results;
  naive(loop: NaiveLoop, document: Buffer): number;
}

const sum = (numbers: Iterable<number>): number => [...numbers].reduce((a, b) => a + b, 0);

const matchBatch = (documentBytes: number): Method => ({
  documentBytes,
  own(set, text, documents) {
    const offsets = new Int32Array(documents.length + 1);
    for (const [i, { length }] of documents.entries()) offsets[i + 1] = offsets[i] + length;
    return set.matchBatch(text, offsets).indices;
  },
  naive: (loop, document) => loop.match(document),
});

export const METHODS = {
  match: { own: (set, text) => set.match(text), naive: (loop, text) => loop.match(text) },
  test: { own: (set, text) => Number(set.test(text)), naive: (loop, text) => loop.match(text, 1) },
  first: { own: (set, text) => Number(set.first(text) >= 0), naive: (loop, text) => loop.match(text, 1) },
  candidates: {
    isInexact: true,
    own: (set, text) => set.candidates(text),
    naive: (loop, text) => loop.match(text),
  },
  find: { own: (set, text) => set.find(text), naive: (loop, text) => loop.find(text) },
  findFirst: { own: (set, text) => (set.findFirst(text) ? 1 : 0), naive: (loop, text) => loop.find(text, 1) },
  findAll: {
    listsAll: true,
    own: (set, text) => set.findAll(text),
    naive: (loop, text) => loop.findAll(text),
  },
  count: { own: (set, text) => sum(set.count(text).values()), naive: (loop, text) => loop.count(text) },
  extract: { own: (set, text) => set.extract(text), naive: (loop, text) => loop.extract(text, true) },
  'replace in a string, by order': {
    own: (set, text) => set.replace(String(text), '\0', { prefer: 'order' }).split('\0').length - 1,
    naive: (loop, text) => loop.extract(text, false),
  },
  'matchBatch, 100 B': matchBatch(100),
  'matchBatch, 10 kB': matchBatch(10_000),
  'join with counts, 1 kB': {
    documentBytes: 1000,
    own: (set, _, documents) =>
      sum(Array.from(join(documents, set, { detail: 'count' }), (row) => row.count)),
    naive: (loop, document) => loop.count(document),
  },
  'semi join, 1 kB': {
    documentBytes: 1000,
    own: (set, _, documents) => [...join(documents, set, { how: 'semi' })],
    naive: (loop, document) => loop.match(document, 1),
  },
} satisfies Record<string, Method>;

export type MethodName = keyof typeof METHODS;
