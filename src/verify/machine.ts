import type { Engines } from '../engine/engines.js';
import type { SetPlan } from '../plan/plan.js';
import { Inspector } from '../probe/hit-probes.js';
import { Sieve } from '../sieve/sieve.js';
import type { Tuning } from '../sieve/tuning.js';
import { Unfiltered } from '../sieve/unfiltered.js';

/** A plan with all that runs it. Replanning replaces it whole, between two documents. */
export class Machine {
  readonly sieve: Sieve;
  readonly inspector: Inspector;
  readonly unfiltered: Unfiltered;
  private readonly onRe2: Uint8Array;

  constructor(
    readonly plan: SetPlan,
    readonly engines: Engines,
    tuning: Tuning,
  ) {
    this.sieve = new Sieve(plan, tuning);
    this.inspector = new Inspector(this.sieve.dispatch.triggers, tuning.probeSteps);
    this.unfiltered = new Unfiltered(plan, engines);
    this.onRe2 = Uint8Array.from(engines.patterns, ({ engine }) => Number(engine === 're2'));
  }

  /** A probe's Yes is proof only for RE2, whose meaning the tree was built to follow. */
  trustsProbe(pattern: number): boolean {
    return this.onRe2[pattern] === 1;
  }

  usesWindows(pattern: number): boolean {
    return this.plan.patterns[pattern].choice.strategy !== 'document';
  }
}
