// What the sieve gives its candidates to.
import type { Effort } from './rival.js';

/** The pattern needs no more hits in this document. */
export const SETTLED = -1;

/** It takes one document after another. Positions are those in the subject's buffer, and work is in the units of plan/costs. */
export interface Verifier {
  /** Only patterns below this are still of interest in this document. */
  readonly limit: number;
  /** Whether a match can lower the limit. */
  readonly stopsEarly: boolean;
  readonly effort: Effort;
  /** Takes a sure match of a word. Returns the work that was in vain, or SETTLED. */
  atWord(pattern: number, start: number, end: number): number;
  /** Looks at a hit for `cut` that ends at `position`. Returns the work that took, or SETTLED less that work. */
  atHit(pattern: number, cut: number, position: number): number;
  /** Settles a pattern by the whole document. No hit of it follows. */
  onDocument(pattern: number): void;
  /** The document at `index` has no more hits. */
  endDocument(index: number): void;
}
