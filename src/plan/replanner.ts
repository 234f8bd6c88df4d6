import { REPLAN_BASE, REPLAN_STATE, SCAN_BYTE } from './costs.js';
import { Frequencies } from './frequencies.js';
import { Sampler } from './sampler.js';

/** Each replanning waits this many times longer than the last, so a good plan is soon left alone. */
const BACKOFF = 8;

/** The wait stops growing here, so that a change of text late in a long run is still noticed. */
const MAX_PATIENCE = 256;

/** Work below this share of the scan's own cost is not worth a better plan. */
const TOLERATED = SCAN_BYTE / 4;

/**
 * Decides when to plan again, from the text now being seen. It waits until hits have cost as much as
 * planning would, so planning takes at most about as long as the work that it tries to save.
 */
export class Replanner {
  due = false;
  private excess = 0;
  private sampler: Sampler | undefined;

  /** `patience` is the first wait, in multiples of the cost of planning. */
  constructor(private patience: number) {}

  /** Notes the `work` beyond the scan that a document took, under a plan of so many `states`. */
  observe(document: Buffer, work: number, states: number): void {
    this.excess = Math.max(0, this.excess + work - TOLERATED * document.length);
    const wait = this.patience * (REPLAN_BASE + REPLAN_STATE * states);
    if (this.excess <= wait / 4) return;
    this.sampler ??= new Sampler();
    this.sampler.add(document);
    this.due = this.excess >= wait;
  }

  /** Returns the frequencies of the text seen lately, and starts the next wait. */
  restart(): Frequencies {
    const frequencies = new Frequencies(this.sampler?.sample);
    this.due = false;
    this.sampler = undefined;
    this.excess = 0;
    this.patience = Math.min(this.patience * BACKOFF, MAX_PATIENCE);
    return frequencies;
  }
}
