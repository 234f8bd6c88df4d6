// A set's patterns and plan in memory that threads share, so that a worker starts from the caller's plan.
import { Catalog, type CatalogData } from '../patterns/catalog.js';
import type { SetPlan } from '../plan/plan.js';
import type { Tuning } from '../plan/tuning.js';
import type { Rules } from '../rules/code.js';
import { pack, unpack } from '../saved/pack.js';
import type { Matcher } from './matcher.js';
import type { FieldPlan } from './rules/leaf-runners.js';
import { RuleRunner } from './rules/rule-runner.js';
import { Runner } from './runner.js';

export interface SharedSet {
  readonly buffer: SharedArrayBuffer;
  readonly tuning: Tuning;
}

type Contents = { readonly catalog: CatalogData } & (
  | { readonly plan: SetPlan; readonly learned: boolean }
  | { readonly rules: Rules; readonly deferred: Uint8Array; readonly plans: readonly FieldPlan[] }
);

export function share(matcher: Matcher): SharedSet {
  const runner = matcher as Runner | RuleRunner;
  const own =
    runner instanceof RuleRunner
      ? { rules: runner.rules, deferred: runner.deferred, plans: runner.leafRunners.plans }
      : { plan: runner.plan, learned: runner.learned };
  const packed = pack({ catalog: runner.catalog.data, ...own } satisfies Contents);
  const buffer = new SharedArrayBuffer(packed.length);
  packed.writeTo(Buffer.from(buffer));
  return { buffer, tuning: runner.tuning };
}

export function runnerFor({ buffer, tuning }: SharedSet): Matcher {
  const contents = unpack(buffer) as Contents;
  const catalog = new Catalog(contents.catalog);
  if ('rules' in contents) {
    const runner = new RuleRunner(contents.rules, catalog, contents.deferred, tuning);
    runner.leafRunners.use(contents.plans);
    return runner;
  }
  const runner = new Runner(catalog, tuning);
  runner.use(contents.plan);
  if (contents.learned) runner.trustPlan();
  return runner;
}
