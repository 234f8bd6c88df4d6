// Decides when to plan again, from the text now being seen.

import { NO_SAMPLE, type Sample, Sampler } from '../sample/sampler.js';
import type { Batch } from '../text/batch.js';
import { SCAN_BYTE } from './costs.js';

/** Each plan lasts this many times more rounds than the one before, up to a limit. */
const BACKOFF = 32;
const MAX_ROUNDS = 1024;

/** A round with this many times the work per byte of a plan's first says that the text has changed. */
const DRIFT = 3;

/** Work below this share of the scan's own cost is not worth a better plan. */
const TOLERATED = SCAN_BYTE / 4;

/** The sweep may cost about what filling its pool twice does. Past that the plan ends, and later ones take the sweep to be dearer. */
const STRAIN = { limit: 40e6, priceFactor: 16 };

/**
 * A *round* ends when hits have cost as much
 * as planning would. No plan lasts less than a round, so planning never takes much longer than the
 * work that it tries to save, and on steady text it soon takes next to nothing.
 */
export class Replanner {
  due = false;
  /** What the sweep has cost under the plan in use, beyond the hits that it has spared. */
  private strain = 0;
  private planRounds = 1;
  private roundsLeft = 1;
  private firstRate: number | undefined;
  private round = { work: 0, bytes: 0, excess: 0 };
  private sampler: Sampler | undefined;

  /** `patience` is the length of a round, in multiples of the cost of planning. */
  constructor(
    private readonly patience: number,
    private readonly patterns: number,
    public sweepPrice: number,
  ) {}

  /** Notes the `work` beyond the scan that so many `bytes` of a batch took, under a plan that would take `planningCost` to make again. */
  observe(batch: Batch, bytes: number, work: number, planningCost: number): void {
    const { round } = this;
    round.work += work;
    round.bytes += bytes + 1;
    round.excess = Math.max(0, round.excess + work - TOLERATED * bytes);
    const length = this.patience * planningCost;
    if (round.excess <= length / 4) return;
    this.sampler ??= new Sampler(this.patterns);
    this.sampler.add(batch);
    if (round.excess >= length) this.endRounds(Math.floor(round.excess / length));
  }

  /** Notes more `strain`, as from states that do not fit. Too much ends the plan in use with this round. */
  observeSweep(strain: number): void {
    if (this.strain > STRAIN.limit) return;
    this.strain = Math.max(0, this.strain + strain);
    if (this.strain <= STRAIN.limit) return;
    this.sweepPrice *= STRAIN.priceFactor;
    this.roundsLeft = 1;
  }

  /** For a new plan. */
  forgetStrain(): void {
    this.strain = 0;
  }

  /** Returns a sample of the last round's text, for the next plan. */
  restart(): Sample {
    const sample = this.sampler?.sample ?? NO_SAMPLE;
    this.due = false;
    this.sampler = undefined;
    this.firstRate = undefined;
    this.planRounds = Math.min(this.planRounds * BACKOFF, MAX_ROUNDS);
    this.roundsLeft = this.planRounds;
    return sample;
  }

  /** One long document may take the work of many. */
  private endRounds(count: number): void {
    const rate = this.round.work / this.round.bytes;
    this.firstRate ??= rate;
    this.roundsLeft -= count;
    this.due = this.roundsLeft <= 0 || rate > DRIFT * this.firstRate;
    this.round = { work: 0, bytes: 0, excess: 0 };
    if (!this.due) this.sampler = undefined;
  }
}
