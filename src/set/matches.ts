// Turns the spans that were found in one text into the user's matches.
import { NONE } from '../common/int-list.js';
import type { Match, Text } from '../common/types.js';
import type { Catalog } from '../patterns/catalog.js';
import { Flag } from '../patterns/spec.js';
import { asBuffer } from '../text/batch.js';
import { bytesToUnits, unitsToBytes } from '../text/offsets.js';
import { type Numbers, SpanRecord } from '../verify/answers.js';

/** Bytes up to this length are decoded once, which is quicker than for each match and group. */
const SHORT_BYTES = 1024;

export const byStart = (a: Match, b: Match): number => a.start - b.start || a.patternIndex - b.patternIndex;

export class MatchMaker {
  /** A string whose offsets are those of the text, if there is one at hand. */
  private readonly string: string | undefined;
  private readonly bytes: Buffer | undefined;
  private decoded: string | undefined;
  private fromBytes: ((offset: number) => number) | undefined;
  private fromUnits: ((offset: number) => number) | undefined;

  /** `encoded` gives the text's UTF-8, where that is at hand. */
  constructor(
    private readonly catalog: Catalog,
    private readonly text: Text,
    private readonly byteLength = Buffer.byteLength(text),
    private readonly encoded: () => Buffer = () => Buffer.from(text),
  ) {
    if (typeof text === 'string') this.string = text;
    else {
      this.bytes = asBuffer(text);
      this.decoded = byteLength <= SHORT_BYTES ? this.bytes.toString() : undefined;
      this.string = this.decoded?.length === byteLength ? this.decoded : undefined;
    }
  }

  /** Appends the `count` matches whose records start at `first`. */
  add(matches: Match[], patternIndex: number, spans: Numbers, first: number, count: number): Match[] {
    for (let record = first, left = count; left > 0; left--, record += SpanRecord.Spans + spans[record])
      matches.push(this.make(patternIndex, spans, record));
    return matches;
  }

  make(patternIndex: number, spans: Numbers, record: number): Match {
    const at = record + SpanRecord.Spans;
    const inUnits = spans[record + SpanRecord.InUnits] === 1;
    const start = this.offset(spans[at], inUnits);
    const end = this.offset(spans[at + 1], inUnits);
    // An array that is pushed to takes room for 17, which the garbage collector then has to move.
    const captures: Match['captures'] = spans[record] > 2 ? new Array(spans[record] / 2 - 1) : [];
    for (let i = 0; i < captures.length; i++)
      captures[i] = this.capture(spans[at + 2 * i + 2], spans[at + 2 * i + 3], inUnits);
    const match: Match = { patternIndex, start, end, text: this.slice(start, end), captures, groups: {} };
    const pattern = spans[record + SpanRecord.Pattern];
    const names = match.captures.length > 0 ? this.catalog.groups(pattern).names : undefined;
    if (names && names.length > 0) match.groups = byName(names, (group) => match.captures[group - 1]);
    if (this.catalog.has(pattern, Flag.Indices)) {
      const indices = Array.from({ length: spans[record] / 2 }, (_, group): [number, number] | undefined => {
        const [from, to] = [spans[at + 2 * group], spans[at + 2 * group + 1]];
        return from === NONE ? undefined : [this.offset(from, inUnits), this.offset(to, inUnits)];
      });
      match.indices = Object.assign(indices, {
        groups: names?.length ? byName(names, (group) => indices[group]) : undefined,
      });
    }
    return match;
  }

  /** The offset in the user's text. */
  offset(offset: number, inUnits: boolean): number {
    const { bytes } = this;
    if (bytes && inUnits) {
      this.fromUnits ??= unitsToBytes(bytes, this.wellFormed());
      return this.fromUnits(offset);
    }
    if (inUnits || this.text.length === this.byteLength) return offset;
    this.fromBytes ??= bytesToUnits(this.encoded());
    return this.fromBytes(offset);
  }

  private capture(start: number, end: number, inUnits: boolean): string | undefined {
    if (start === NONE) return undefined;
    return inUnits
      ? this.wellFormed().slice(start, end)
      : this.slice(this.offset(start, false), this.offset(end, false));
  }

  private slice(start: number, end: number): string {
    return this.string === undefined
      ? (this.bytes as Buffer).toString('utf8', start, end)
      : this.string.slice(start, end);
  }

  /** The text as RegExp read it. */
  private wellFormed(): string {
    this.decoded ??= this.bytes ? this.bytes.toString() : String(this.text).toWellFormed();
    return this.decoded;
  }
}

/** Where groups share a name, it is that of the one that took part. */
function byName<T>(
  names: readonly (readonly [string, number])[],
  valueFor: (group: number) => T,
): Record<string, T> {
  const values = new Map<string, T>();
  for (const [name, group] of names) values.set(name, values.get(name) ?? valueFor(group));
  return Object.fromEntries(values);
}
