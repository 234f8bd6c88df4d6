// What the verifiers work with.
import type { Engines } from '../engine/engines.js';
import type { Unfiltered } from '../engine/unfiltered.js';
import type { Catalog } from '../patterns/catalog.js';
import type { SetPlan } from '../plan/plan.js';
import type { Tuning } from '../plan/tuning.js';
import type { HitProbes } from '../probe/hit-probes.js';
import type { Tracer } from '../probe/tracer.js';
import type { Subject } from '../text/subject.js';

export interface Tools {
  readonly catalog: Catalog;
  readonly tuning: Tuning;
  /** The current document. */
  readonly subject: Subject;
  readonly engines: Engines;
  readonly tracer: Tracer;
  /** These three change with each plan. */
  readonly plan: SetPlan;
  readonly probes: HitProbes;
  readonly unfiltered: Unfiltered;
}
