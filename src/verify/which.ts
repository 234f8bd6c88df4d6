import { engineCost } from '../plan/costs.js';
import { Verdict } from '../probe/probe.js';
import { SETTLED, type Verifier } from '../sieve/sieve.js';
import type { Tally } from '../sieve/tally.js';
import type { Subject } from '../text/subject.js';
import type { Machine } from './machine.js';

/** Every pattern that matches, any one, the lowest one, or every one that the engine would be asked about. */
export type Goal = 'all' | 'any' | 'lowest' | 'candidates';

/** Works out which patterns match one document. */
export class Decider implements Verifier {
  limit: number;
  private readonly found: number[] = [];

  constructor(
    private readonly machine: Machine,
    private readonly subject: Subject,
    private readonly goal: Goal,
    private readonly tally?: Tally,
  ) {
    this.limit = machine.plan.patterns.length;
  }

  /** The patterns in no order, but with the goal 'lowest' that one is last. */
  run(): number[] {
    const { sieve, unfiltered } = this.machine;
    sieve.run(this.subject.bytes, this, this.tally);
    if (this.goal === 'candidates') return this.found.concat(unfiltered.patterns);
    unfiltered.match(this.subject, this, this.tally);
    return this.found;
  }

  atHit(pattern: number, trigger: number, position: number): number {
    const { inspector } = this.machine;
    const verdict = inspector.check(trigger, this.subject.bytes, position);
    if (verdict === Verdict.No) return inspector.work;
    if (this.goal === 'candidates' || (verdict === Verdict.Yes && this.machine.trustsProbe(pattern))) {
      this.matched(pattern);
      return SETTLED;
    }
    return this.askEngine(pattern, trigger, position);
  }

  onDocument(pattern: number): void {
    this.tally?.engineCall(pattern, this.subject.bytes.length);
    if (this.goal === 'candidates' || this.machine.engines.of(pattern).test(this.subject))
      this.matched(pattern);
  }

  matched(pattern: number): void {
    if (pattern >= this.limit) return;
    this.found.push(pattern);
    if (this.goal === 'any') this.limit = 0;
    else if (this.goal === 'lowest') this.limit = pattern;
  }

  private askEngine(pattern: number, trigger: number, position: number): number {
    const { machine, subject } = this;
    const { inspector } = machine;
    let matches: boolean | undefined;
    if (machine.usesWindows(pattern)) {
      inspector.widen(trigger, subject.bytes, position);
      const { start, end } = inspector;
      // A window of most of the document saves little, and settles nothing if it fails.
      if (2 * (end - start) < subject.bytes.length) {
        this.tally?.engineCall(pattern, end - start);
        matches = machine.engines.windowed(pattern).testWindow(subject, start, end);
        if (matches === false) return inspector.work + engineCost(end - start);
      }
    }
    if (matches) this.matched(pattern);
    else this.onDocument(pattern);
    return SETTLED;
  }
}
