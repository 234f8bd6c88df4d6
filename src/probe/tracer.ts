// Finds a match and its groups with a probe, wherever the result is certain to be RE2's.
import { pathThrough } from '../analysis/path.js';
import { NONE } from '../common/int-list.js';
import { type Spans, Want } from '../engine/engine.js';
import { re2Property } from '../engine/properties.js';
import type { Catalog } from '../patterns/catalog.js';
import { ENGINE_BYTE, ENGINE_CALL, PROBE_STEP } from '../plan/costs.js';
import { Scan } from '../scan/memory.js';
import { markedTree } from '../syntax/parse.js';
import { copyBytes } from '../text/copy.js';
import type { Subject } from '../text/subject.js';
import { isContinuation } from '../text/utf8.js';
import type { Plot } from '../wasm/arena.js';
import { i32 } from '../wasm/machine.js';
import { EXCERPT, EXCERPT_BYTES, MAX_SLOTS, Probe, SLOTS, Verdict } from './memory.js';
import { frame, type trace } from './probe.js';
import type { ProbeCode } from './probe-code.js';

/** Where the tracer's programs lie, and the kernel that runs them. */
export interface TracerHome {
  readonly plot: Plot<{ trace: typeof trace }>;
  readonly code: ProbeCode;
}

/** It is shown this much on each side of a search, which is more than its fences take. */
const CONTEXT_BYTES = 64;

/** It is shown at least this much of a longer search. */
const EXCERPT_AHEAD = EXCERPT_BYTES / 2;

/** What the engine takes for a match: its end alone, and more than that. */
const engineCostOf = (want: Want): number => (want === Want.End ? ENGINE_CALL : 5 * ENGINE_CALL);

/** A pattern whose tracing has cost this much more than it saved is left to the engine, and each such search pays off a little. */
const MAX_DEBT = 100 * ENGINE_CALL;
const REPAID_SHARE = 1 / 8;

export class Tracer {
  /** How many matches it has found. */
  found = 0;
  /** That of the batch under way. */
  private home: TracerHome | undefined;
  private readonly debts: Int32Array;
  /** What makes a position an address, in the text of the last search. */
  private origin = 0;
  /** Positions: the text in EXCERPT. */
  private readonly excerpt = { low: 0, high: NONE };

  constructor(
    private readonly catalog: Catalog,
    private readonly subject: Subject,
  ) {
    this.debts = new Int32Array(catalog.size);
  }

  /** For each batch, and without a home after it. */
  moveTo(home: TracerHome | undefined): void {
    this.home = home;
    this.excerpt.high = NONE;
  }

  /**
   * The first match of a pattern on RE2 that starts in `[from, last]` of the document, and so ends by `end`. A number
   * says that it cannot tell, but that none starts before there.
   */
  search(pattern: number, from: number, last: number, end: number, want: Want): Spans | number | undefined {
    const { debts, subject } = this;
    if (debts[pattern] > MAX_DEBT) {
      debts[pattern] -= REPAID_SHARE * engineCostOf(want);
      return from;
    }
    const { plot, code } = this.home as TracerHome;
    const { program, slots } = code.traces.get(pattern) ?? this.compile(pattern, code);
    if (slots > MAX_SLOTS) return from;
    const verdict = this.trace(plot, program, slots, from, last, end);
    const origin = this.origin + subject.start;
    const start = i32[SLOTS] - origin;
    // The engine has to read a match too, and gives the end alone only of one that cannot be empty.
    const length = verdict === Verdict.Yes ? i32[SLOTS + 1] - i32[SLOTS] : NONE;
    const call = engineCostOf(length === 0 ? Want.Span : want);
    const saved = verdict === Verdict.Maybe ? 0 : call + ENGINE_BYTE * Math.max(0, length);
    debts[pattern] = Math.max(0, debts[pattern] + PROBE_STEP * i32[Probe.Steps] + (start - from) - saved);
    if (verdict === Verdict.No) return undefined;
    // Versions of re2 differ on whether `\B` can match inside a character.
    if (start < subject.length && isContinuation(subject.buffer[subject.start + start])) return from;
    if (verdict === Verdict.Maybe) return start;
    this.found++;
    const spans: Spans = [];
    for (let slot = 0; slot < (want === Want.Groups ? slots : 2); slot++)
      spans.push(i32[SLOTS + slot] === NONE ? NONE : i32[SLOTS + slot] - origin);
    return spans;
  }

  /** Runs the probe on the scan's text if that has all it needs, and else on an excerpt. */
  private trace(
    plot: TracerHome['plot'],
    program: number,
    slots: number,
    from: number,
    last: number,
    end: number,
  ): Verdict {
    const { excerpt, subject } = this;
    const { buffer, start } = subject;
    const wantedLow = Math.max(start, start + from - CONTEXT_BYTES);
    const wantedHigh = Math.min(subject.end, start + Math.min(end, from + EXCERPT_AHEAD) + CONTEXT_BYTES);
    let [low, high] = [i32[Scan.Low], i32[Scan.High]];
    this.origin = i32[Scan.Origin];
    if (wantedLow < low || wantedHigh > high) {
      if (wantedLow < excerpt.low || wantedHigh > excerpt.high) {
        excerpt.low = wantedLow;
        excerpt.high = Math.min(
          subject.end,
          wantedLow + 2 * (wantedHigh - wantedLow),
          wantedLow + EXCERPT_BYTES,
        );
        copyBytes(buffer.subarray(excerpt.low, excerpt.high), plot.instance.memory.bytes, EXCERPT);
      }
      ({ low, high } = excerpt);
      this.origin = EXCERPT - low;
    }
    const { origin } = this;
    frame(origin, start, subject.end, low, high);
    return plot.instance.entries.trace(
      program,
      slots,
      origin + start + from,
      origin + Math.min(start + last, high + 1),
    );
  }

  private compile(pattern: number, code: ProbeCode): { program: number; slots: number } {
    const { tree, groups } = markedTree(this.catalog.parsed(pattern), re2Property);
    const compiled = {
      program: code.compile(pathThrough(tree, 'forward', null), 'forward', 'trace'),
      slots: 2 + 2 * groups,
    };
    code.traces.set(pattern, compiled);
    return compiled;
  }
}
