// Finds a match and its groups with a probe, wherever the result is certain to be RE2's.
import { pathThrough } from '../analysis/path.js';
import { NONE } from '../common/int-list.js';
import { type Spans, Want } from '../engine/engine.js';
import { re2Property } from '../engine/properties.js';
import type { Catalog } from '../patterns/catalog.js';
import { ENGINE_BYTE, ENGINE_CALL, PROBE_STEP } from '../plan/costs.js';
import { markedTree } from '../syntax/parse.js';
import type { Subject } from '../text/subject.js';
import { isContinuation } from '../text/utf8.js';
import { MAX_SLOTS, Probe, Verdict } from './probe.js';

const NOT_COMPILED = 0;

/** What the engine takes for a match: its end alone, and more than that. */
const engineCostOf = (want: Want): number => (want === Want.End ? ENGINE_CALL : 5 * ENGINE_CALL);

/** A pattern whose tracing has cost this much more than it saved is left to the engine, and each such search pays off a little. */
const MAX_DEBT = 100 * ENGINE_CALL;
const REPAID_SHARE = 1 / 8;

export class Tracer {
  /** How many matches it has found. */
  found = 0;
  private readonly probe: Probe;
  /** By pattern: its program and its number of slots. */
  private readonly programs: Int32Array;
  private readonly debts: Int32Array;

  constructor(
    private readonly catalog: Catalog,
    private readonly subject: Subject,
    probeSteps: number,
  ) {
    this.probe = new Probe(subject, probeSteps);
    this.programs = new Int32Array(2 * catalog.size);
    this.debts = new Int32Array(catalog.size);
  }

  /**
   * The first match of a pattern on RE2 that starts in `[from, last]` of the document. A number says that it
   * cannot tell, but that none starts before there.
   */
  search(pattern: number, from: number, last: number, want: Want): Spans | number | undefined {
    const { probe, programs, debts } = this;
    if (debts[pattern] > MAX_DEBT) {
      debts[pattern] -= REPAID_SHARE * engineCostOf(want);
      return from;
    }
    if (programs[2 * pattern] === NOT_COMPILED) this.compile(pattern);
    const slots = programs[2 * pattern + 1];
    if (slots > MAX_SLOTS) return from;
    const origin = this.subject.start;
    const verdict = probe.trace(programs[2 * pattern], slots, origin + from, origin + last);
    const start = probe.slots[0];
    // The engine has to read a match too, and gives the end alone only of one that cannot be empty.
    const length = verdict === Verdict.Yes ? probe.slots[1] - start : NONE;
    const call = engineCostOf(length === 0 ? Want.Span : want);
    const saved = verdict === Verdict.Maybe ? 0 : call + ENGINE_BYTE * Math.max(0, length);
    debts[pattern] = Math.max(0, debts[pattern] + PROBE_STEP * probe.steps + (start - origin - from) - saved);
    if (verdict === Verdict.No) return undefined;
    // Versions of re2 differ on whether `\B` can match inside a character.
    if (start < this.subject.end && isContinuation(this.subject.buffer[start])) return from;
    if (verdict === Verdict.Maybe) return start - origin;
    this.found++;
    const spans: Spans = [];
    for (let slot = 0; slot < (want === Want.Groups ? slots : 2); slot++)
      spans.push(probe.slots[slot] === NONE ? NONE : probe.slots[slot] - origin);
    return spans;
  }

  private compile(pattern: number): void {
    const { tree, groups } = markedTree(this.catalog.parsed(pattern), re2Property);
    this.programs[2 * pattern] = this.probe.code.compile(pathThrough(tree, 'forward', null), 'forward', true);
    this.programs[2 * pattern + 1] = 2 + 2 * groups;
  }
}
