// A file as it was saved, for the text that has been read of it and is not yet written again.
import { lowerBound } from '../../chars/ranges.js';
import { RETURN } from '../bytes/newlines.js';
import { Backlog } from '../bytes/streams.js';
import { type Codec, UTF_8 } from './codecs.js';
import type { Decoder, Run } from './decoders.js';
import { type LineEnd, type Lines, withNewlines } from './line-ends.js';
import type { Place } from './shifts.js';

/** The text from `start` to `end`. Without `saved`, it was saved just so. */
interface Stretch {
  start: number;
  end: number;
  readonly codec: Codec | undefined;
  readonly saved?: {
    readonly raw: Buffer;
    readonly place: Place;
    readonly dropped: Lines['dropped'];
    readonly store: Backlog;
  };
}

/** More than are freed by one piece, unless its lines are in several encodings. */
const MAX_FREE_STORES = 4;

export interface ByteSink {
  addRange(source: Buffer, start: number, end: number): void;
}

/** Offsets count from the first byte of text that has not been dropped. */
export class Original {
  /** The byte-order mark, or nothing. */
  mark: Buffer = Buffer.alloc(0);
  lineEnd: LineEnd | undefined;
  decoder: Decoder | undefined;
  private stretches: Stretch[] = [];
  /** Those of dropped stretches: fresh memory for each would cost more than reading it. */
  private readonly freeStores: Backlog[] = [];

  /** Notes the next run, and gives its text. */
  add({ raw, decoded, codec }: Run): Buffer {
    const start = this.stretches.at(-1)?.end ?? 0;
    // A later stage may make newlines of the CRs that are left.
    if (decoded === raw && !raw.includes(RETURN)) {
      this.stretches.push({ start, end: start + raw.length, codec });
      return raw;
    }
    const store = this.freeStores.pop() ?? new Backlog();
    store.add(raw);
    if (decoded !== raw) store.add(decoded);
    const kept = store.bytes.subarray(0, raw.length);
    const keptDecoded = decoded === raw ? kept : store.bytes.subarray(raw.length);
    const { text, dropped } = withNewlines(decoded, this.lineEnd);
    const { length } = text;
    let inRaw: Place | undefined;
    const place: Place = (offset) => {
      if (offset === 0 || offset === length) return offset && kept.length;
      inRaw ??= (codec ?? UTF_8).placer(kept, keptDecoded);
      return inRaw(offset + lowerBound(dropped, offset));
    };
    this.stretches.push({ start, end: start + length, codec, saved: { raw: kept, place, dropped, store } });
    return text;
  }

  /** Writes the saved form of `text[start .. end)`. @throws Fault */
  copy(out: ByteSink, text: Buffer, start: number, end: number): void {
    for (let [at, index] = [start, this.indexAt(start)]; at < end; index++) {
      const { start: origin, end: limit, saved } = this.stretches[index];
      const to = Math.min(end, limit);
      if (saved) out.addRange(saved.raw, saved.place(at - origin), saved.place(to - origin));
      else out.addRange(text, at, to);
      at = to;
    }
  }

  /** The encoding of the line at `offset`, if that or the file shows it. */
  codecAt(offset: number): Codec | undefined {
    return this.stretches[this.indexAt(offset)]?.codec ?? this.decoder?.codec;
  }

  /** How the newline at `offset` was saved. */
  lineEndAt(offset: number): LineEnd {
    const { start, saved } = this.stretches[this.indexAt(offset)];
    if (saved?.dropped.includes(offset - start)) return '\r\n';
    return this.lineEnd === '\r' ? '\r' : '\n';
  }

  /** So many bytes of text have been written. */
  drop(length: number): void {
    for (const { end, saved } of this.stretches) {
      if (end > length || !saved) continue;
      saved.store.drop(saved.store.length);
      if (this.freeStores.length < MAX_FREE_STORES) this.freeStores.push(saved.store);
    }
    this.stretches = this.stretches.filter(({ end }) => end > length);
    for (const stretch of this.stretches) {
      stretch.start -= length;
      stretch.end -= length;
    }
  }

  private indexAt(offset: number): number {
    let low = 0;
    for (let high = this.stretches.length - 1; low < high; ) {
      const middle = (low + high) >>> 1;
      if (this.stretches[middle].end <= offset) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
