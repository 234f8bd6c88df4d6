// A set's patterns and plan in memory that threads share, so that a worker starts from the caller's plan.
import { Catalog } from '../patterns/catalog.js';
import type { Tuning } from '../plan/tuning.js';
import { pack, unpack } from '../saved/pack.js';
import type { Cache } from '../saved/saved-set.js';
import { Runner } from './runner.js';

export interface SharedSet {
  readonly buffer: SharedArrayBuffer;
  readonly tuning: Tuning;
  readonly learned: boolean;
}

export function share({ catalog, plan, tuning, learned }: Runner): SharedSet {
  const packed = pack({ catalog: catalog.data, plan } satisfies Cache);
  const buffer = new SharedArrayBuffer(packed.length);
  packed.writeTo(Buffer.from(buffer));
  return { buffer, tuning, learned };
}

export function runnerFor({ buffer, tuning, learned }: SharedSet): Runner {
  const { catalog, plan } = unpack(buffer) as Cache;
  const runner = new Runner(new Catalog(catalog), tuning);
  runner.use(plan);
  if (learned) runner.trustPlan();
  return runner;
}
