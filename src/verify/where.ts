import type { Detail, Match } from '../common/types.js';
import { Collector } from '../engine/collector.js';
import { ENGINE_CALL, engineCost } from '../plan/costs.js';
import { Verdict } from '../probe/probe.js';
import { SETTLED, type Verifier } from '../sieve/sieve.js';
import type { Subject } from '../text/subject.js';
import type { Machine } from './machine.js';

/** A pattern with more windows than this is run on the whole document, which bounds their memory. */
const MAX_WINDOWS = 1 << 16;

interface Window {
  start: number;
  end: number;
  /** Whether the window itself is the one and only match in it. */
  exact: boolean;
}

/** Ascending windows that do not overlap, made by merging those that do. */
function merged(windows: Window[]): Window[] {
  if (windows.some((window, i) => i > 0 && window.start < windows[i - 1].start)) {
    windows.sort((a, b) => a.start - b.start);
  }
  let last = windows[0];
  return windows.filter((window, i) => {
    if (i > 0 && window.start < last.end) {
      last.exact &&= window.exact && window.start === last.start && window.end === last.end;
      last.end = Math.max(last.end, window.end);
      return false;
    }
    last = window;
    return true;
  });
}

/**
 * Works out where the patterns match in one document. Every match lies inside the window of some hit,
 * so once overlapping windows are merged, each can be searched alone.
 */
export class Locator implements Verifier {
  readonly limit: number;
  private readonly windows = new Map<number, Window[]>();
  private readonly results = new Map<number, Collector>();

  constructor(
    private readonly machine: Machine,
    private readonly subject: Subject,
    private readonly detail: Detail,
  ) {
    this.limit = machine.plan.patterns.length;
  }

  /** What was found for each pattern that matches, in no order. */
  run(): Map<number, Collector> {
    this.machine.sieve.run(this.subject.bytes, this, undefined);
    for (const [pattern, windows] of this.windows) this.searchWindows(pattern, merged(windows));
    this.machine.unfiltered.match(this.subject, this);
    return this.results;
  }

  atHit(pattern: number, trigger: number, position: number): number {
    const { inspector } = this.machine;
    const verdict = inspector.enclose(trigger, this.subject.bytes, position);
    if (verdict === Verdict.No) return inspector.work;
    const { start, end, work } = inspector;
    const exact = verdict === Verdict.Yes;
    if (!this.machine.usesWindows(pattern) || this.addWindow(pattern, { start, end, exact }) > MAX_WINDOWS) {
      this.onDocument(pattern);
      return SETTLED;
    }
    // A run on the whole document would pay a call for a true match too.
    return exact ? Math.max(0, work - ENGINE_CALL) : work + engineCost(end - start);
  }

  onDocument(pattern: number): void {
    this.windows.delete(pattern);
    const collector = this.newCollector();
    this.machine.engines.of(pattern).collect(collector);
    if (collector.count > 0) this.results.set(pattern, collector);
  }

  matched(pattern: number): void {
    this.onDocument(pattern);
  }

  /** Returns how many windows the pattern then has. */
  private addWindow(pattern: number, window: Window): number {
    const windows = this.windows.get(pattern);
    if (windows) return windows.push(window);
    this.windows.set(pattern, [window]);
    return 1;
  }

  private searchWindows(pattern: number, windows: readonly Window[]): void {
    const { engines } = this.machine;
    const collector = this.newCollector();
    const needsGroups = this.detail !== 'count' && engines.patterns[pattern].captures;
    for (const { start, end, exact } of windows) {
      if (collector.full) break;
      if (exact && !needsGroups) collector.addSpan(start, end);
      else if (!engines.windowed(pattern).collectWindow(collector, start, end)) {
        this.onDocument(pattern);
        return;
      }
    }
    if (collector.count > 0) this.results.set(pattern, collector);
  }

  private newCollector(): Collector {
    const matches: Match[] | null = this.detail === 'count' ? null : [];
    return new Collector(this.subject, matches, this.detail === 'first' ? 1 : Infinity);
  }
}
