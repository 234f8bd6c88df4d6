import { ENGINE_CALL, engineCost } from '../plan/costs.js';
import { Collector, type Match } from './collector.js';
import type { Machine } from './machine.js';
import { Verdict } from './probe.js';
import { SETTLED, type Verifier } from './sieve.js';
import type { Subject } from './subject.js';

/** Each pattern's first match, all of its matches, or only their number. */
export type Detail = 'first' | 'all' | 'count';

/** A pattern with more windows than this is run on the whole document, which bounds their memory. */
const MAX_WINDOWS = 1 << 16;

interface Window {
  start: number;
  end: number;
  /** Whether the window itself is the one and only match in it. */
  exact: boolean;
}

/**
 * Works out where the patterns match in one document. It keeps each pattern's windows ascending and
 * apart, and since every match lies inside one of them, each can be searched alone.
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
    for (const [pattern, windows] of this.windows) this.searchWindows(pattern, windows);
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

  /** Merges `window` with those that it overlaps, and returns how many the pattern then has. */
  private addWindow(pattern: number, window: Window): number {
    let windows = this.windows.get(pattern);
    if (!windows) {
      windows = [];
      this.windows.set(pattern, windows);
    }
    for (let last = windows.at(-1); last && last.end > window.start; last = windows.at(-1)) {
      window.exact &&= last.exact && last.start === window.start && last.end === window.end;
      window.start = Math.min(window.start, last.start);
      window.end = Math.max(window.end, last.end);
      windows.pop();
    }
    return windows.push(window);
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
