import type { Detail } from '../common/types.js';
import type { Collector } from '../engine/collector.js';
import { Engines } from '../engine/engines.js';
import { ENGINE_BYTE } from '../plan/costs.js';
import type { Frequencies } from '../plan/frequencies.js';
import { makePlan } from '../plan/plan.js';
import { Replanner } from '../plan/replanner.js';
import { COMMON_LITERALS } from '../plan/strategies.js';
import type { Tally } from '../sieve/tally.js';
import type { Tuning } from '../sieve/tuning.js';
import type { ParsedPattern } from '../syntax/parse.js';
import type { Subject } from '../text/subject.js';
import { Machine } from '../verify/machine.js';
import { Locator } from '../verify/where.js';
import { Decider, type Goal } from '../verify/which.js';

/** Runs distinct patterns on one document after another, and plans again when that pays. */
export class Matcher {
  machine: Machine;
  replans = 0;
  private readonly engines: Engines;
  private readonly replanner: Replanner;
  /** Per byte: the work of the patterns left unfiltered on a guess, which real frequencies may overturn. */
  private guessedWork = 0;

  constructor(
    patterns: readonly ParsedPattern[],
    frequencies: Frequencies,
    private readonly tuning: Tuning,
  ) {
    this.engines = new Engines(patterns);
    this.replanner = new Replanner(tuning.patience);
    this.machine = this.plan(frequencies);
  }

  decide(subject: Subject, goal: Goal, tally?: Tally): number[] {
    this.replanIfDue();
    const found = new Decider(this.machine, subject, goal, tally).run();
    this.learnFrom(subject);
    return found;
  }

  locate(subject: Subject, detail: Detail): Map<number, Collector> {
    this.replanIfDue();
    const found = new Locator(this.machine, subject, detail).run();
    this.learnFrom(subject);
    return found;
  }

  private learnFrom({ bytes }: Subject): void {
    const { sieve, plan } = this.machine;
    this.replanner.observe(bytes, sieve.work + this.guessedWork * bytes.length, plan.automaton.states);
  }

  /** This comes before a document and not after one, so that a job's last document never pays for it. */
  private replanIfDue(): void {
    if (!this.replanner.due) return;
    this.machine = this.plan(this.replanner.restart());
    this.replans++;
  }

  private plan(frequencies: Frequencies): Machine {
    const plan = makePlan(this.engines.patterns, frequencies, this.tuning.denseBytes);
    this.guessedWork = plan.patterns.some(({ choice }) => choice === COMMON_LITERALS) ? ENGINE_BYTE : 0;
    return new Machine(plan, this.engines, this.tuning);
  }
}
