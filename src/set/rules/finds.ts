// Where the leaves have matched in the current document, and so the details of a rule that holds.
import type { Detail } from '../../common/types.js';
import { type AnswerLists, type Answers, SpanRecord } from '../../verify/answers.js';

/** In the answers of rules, these words stand before each `SpanRecord`, and say which text it lies in. */
export const enum Place {
  Column,
  Position,
  Size,
}

/** One leaf's matches in one text: a pair of that leaf's own runner. */
export interface Find {
  readonly column: number;
  readonly position: number;
  readonly answers: Answers;
  readonly pair: number;
}

export class Finds {
  private byLeaf = new Map<number, Find[]>();

  /** `patterns` gives each leaf's distinct pattern. */
  constructor(private readonly patterns: Int32Array) {}

  clear(): void {
    if (this.byLeaf.size > 0) this.byLeaf = new Map();
  }

  has(leaf: number): boolean {
    return this.byLeaf.has(leaf);
  }

  add(leaf: number, find: Find): void {
    if (!this.byLeaf.get(leaf)?.push(find)) this.byLeaf.set(leaf, [find]);
  }

  /**
   * Adds the count and the spans for a rule with these `leaves`, leaf by leaf. For the detail 'first' that is the first
   * match of each in each text. Leaves that have one pattern give its matches in a text once.
   */
  addPair(leaves: ReadonlySet<number>, detail: Detail, out: AnswerLists): void {
    const patterns = Array.from(leaves, (leaf) => this.patterns[leaf]);
    const taken = new Set(patterns).size < patterns.length ? new Set<string>() : undefined;
    let count = 0;
    out.firstSpans.push(out.spans.length);
    for (const leaf of leaves) {
      const pattern = this.patterns[leaf];
      for (const find of this.byLeaf.get(leaf) ?? []) {
        if (taken && taken.size === taken.add(`${pattern} ${find.column} ${find.position}`).size) continue;
        count += find.answers.counts[find.pair];
        if (detail !== 'count') copySpans(find, pattern, out);
      }
    }
    out.counts.push(count);
  }
}

function copySpans(
  { column, position, answers, pair }: Find,
  pattern: number,
  { spans: out }: AnswerLists,
): void {
  const { spans } = answers;
  for (let left = answers.counts[pair], record = answers.firstSpans[pair]; left > 0; left--) {
    const start = out.length + Place.Size;
    const length = SpanRecord.Spans + spans[record];
    out.reserve(Place.Size + length);
    const { values } = out;
    values[out.length + Place.Column] = column;
    values[out.length + Place.Position] = position;
    for (let i = 0; i < length; i++) values[start + i] = spans[record++];
    values[start + SpanRecord.Pattern] = pattern;
    out.length = start + length;
  }
}
