import type { Subject } from '../text/subject.js';
import type { Collector } from './collector.js';

/** Runs one pattern on a whole text. What it says is the truth that everything else must equal. */
export interface Engine {
  test(subject: Subject): boolean;
  collect(collector: Collector): void;
}
