// What the sieve gives those candidates to that its kernel does not settle.
import type { Verdict } from '../probe/memory.js';
import type { Effort, Goal } from './memory.js';

/** It takes one document after another. Positions are those in the subject's buffer, and work is in the units of plan/costs. */
export interface Verifier {
  readonly goal: Goal;
  readonly effort: Effort;
  /** Looks at a hit for `cut` that ends at `position`. Returns the work that took, or SETTLED less that work. */
  atHit(pattern: number, cut: number, position: number, verdict: Verdict): number;
  /** Settles a pattern by the whole document. No hit of it follows. */
  onDocument(pattern: number): void;

  /** For the goal Where: takes a sure match of a word. Returns the work that was in vain, or SETTLED. */
  atWord?(pattern: number, start: number, end: number): number;
  /** For that goal, or with the `lowest` pattern that matches if it `takesLowest`: gives the answers of the document at `index`. */
  readonly takesLowest: boolean;
  endDocument(index: number, lowest: number): void;
  /** For the others: the memory has so many of [index, the end of its patterns] from the word `first` on, and those from `found` on. */
  takeAnswers?(first: number, count: number, found: number): void;
}
