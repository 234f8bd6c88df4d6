// What the verifiers work with.
import type { Unfiltered } from '../engine/unfiltered.js';
import type { SieveTools } from '../sieve/sieve.js';

export interface Tools extends SieveTools {
  /** It changes with each plan. */
  readonly unfiltered: Unfiltered;
}
