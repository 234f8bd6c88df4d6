// Kernel: chooses how a scanner reads its next chunk, by what each way has lately cost on this text.
import { NONE } from '../common/int-list.js';
import { i32 } from '../wasm/machine.js';

/** The automaton on every byte. Gear n > 0 is the skip filter with a stride of n. */
export const WALK = 0;

/** Rough picoseconds: for a byte in each gear, and for each position that the filter lets pass. */
const BYTE_COSTS = Int32Array.of(750, 250, 140);
const GEARS = BYTE_COSTS.length;
const PASS_COST = 16_000;

/** What the test for short literals adds to a byte of the filter. */
const SHORT_COST = 200;

/** Each stride is tried for this many bytes, and the best gear then runs for many times as long. */
const TRIAL_BYTES = 1 << 14;
const RUN_BYTES = 1 << 21;

export const enum Gears {
  Current,
  /** The winner of the latest trials. */
  Best,
  IsTrying,
  IsHeld,
  Extra,
  /** Since the gear was chosen. */
  Bytes,
  Passed,
  /** By gear: its cost for a byte. */
  Costs,
}

export const GEAR_WORDS = Gears.Costs + GEARS;

/** It keeps to the gear `held`, unless that is NONE. */
export function startGears(gears: number, hasShort: boolean, held: number): void {
  i32[gears + Gears.IsHeld] = Number(held !== NONE);
  i32[gears + Gears.Current] = held === NONE ? 1 : held;
  i32[gears + Gears.Best] = 1;
  i32[gears + Gears.IsTrying] = 1;
  i32[gears + Gears.Extra] = hasShort ? SHORT_COST : 0;
  for (let gear = WALK; gear < GEARS; gear++) i32[gears + Gears.Costs + gear] = byteCostOf(gears, gear);
}

function byteCostOf(gears: number, gear: number): number {
  return BYTE_COSTS[gear] + (gear === WALK ? 0 : i32[gears + Gears.Extra]);
}

/** Whether confirming so many positions is quicker than walking their chunk. */
export function worthConfirming(passed: number, bytes: number): boolean {
  return (passed - 4) * PASS_COST < BYTE_COSTS[WALK] * bytes;
}

/** Notes a chunk in the current gear. @inline */
export function noteChunk(gears: number, bytes: number, passed: number): void {
  i32[gears + Gears.Bytes] += bytes;
  i32[gears + Gears.Passed] += passed;
  if (i32[gears + Gears.Bytes] >= (i32[gears + Gears.IsTrying] ? TRIAL_BYTES : RUN_BYTES)) shift(gears);
}

function shift(gears: number): void {
  const current = i32[gears + Gears.Current];
  const costs = gears + Gears.Costs;
  const passing = ((i32[gears + Gears.Passed] / i32[gears + Gears.Bytes]) * PASS_COST) | 0;
  i32[costs + current] = (i32[costs + current] + byteCostOf(gears, current) + passing) >> 1;
  i32[gears + Gears.Bytes] = 0;
  i32[gears + Gears.Passed] = 0;
  if (i32[gears + Gears.IsHeld]) return;
  if (!i32[gears + Gears.IsTrying] || current < GEARS - 1) {
    i32[gears + Gears.Current] = i32[gears + Gears.IsTrying] ? current + 1 : 1;
    i32[gears + Gears.IsTrying] = 1;
    return;
  }
  let best = WALK;
  for (let gear = 1; gear < GEARS; gear++) if (i32[costs + gear] < i32[costs + best]) best = gear;
  i32[gears + Gears.Best] = best;
  i32[gears + Gears.Current] = best;
  i32[gears + Gears.IsTrying] = 0;
}
