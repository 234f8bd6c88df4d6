// Kernel: chooses how a scanner reads its next chunk, by what each way has lately cost on this text.
import { NONE } from '../common/int-list.js';
import { i32 } from '../wasm/machine.js';

/** The automaton on every byte, or one of the ways of skip.ts. */
export const enum Gear {
  Walk,
  EachGram,
  SecondGram,
  FourthGram,
  Tails,
  Picks,
  Count,
}

/** Rough picoseconds: for a byte in each gear, and for each position that the filter lets pass. */
const BYTE_COSTS = Int32Array.of(1150, 800, 400, 240, 300, 120);
const PASS_COST = 26_000;

/** A walk takes as long to start as confirming so many positions, which counts where chunks are short. */
const WALK_START = 5;

/** What a byte costs more with the test for short literals. */
const SHORT_COST = 200;

/** Each gear is tried for this many bytes, and the best then runs for many times as long. */
const TRIAL_BYTES = 1 << 14;
const RUN_BYTES = 1 << 22;

/** A scanner's words for this. */
export const enum Gears {
  Current,
  /** The winner of the latest trials, and the last gear that there is. */
  Best,
  Last,
  IsTrying,
  IsHeld,
  /** Since the gear was chosen. */
  Bytes,
  Chunks,
  Passed,
  /** By gear: its own cost for a byte, and then that with what it has let pass. */
  OwnCosts,
}

const COSTS = Gears.OwnCosts + Gear.Count;
export const GEAR_WORDS = COSTS + Gear.Count;

/** It keeps to the gear `held`, unless that is NONE. Only the host calls this. */
export function startGears(gears: number, hasShort: boolean, last: Gear, held: number): void {
  const costs = BYTE_COSTS.map((cost, gear) =>
    hasShort && gear > Gear.Walk && gear < Gear.Tails ? cost + SHORT_COST : cost,
  );
  const first = held === NONE ? Gear.EachGram : Math.min(held, last);
  i32.set([first, first, last, 1, Number(held !== NONE), 0, 0, 0, ...costs], gears);
}

/** Whether confirming so many positions is quicker than walking their chunk. */
export function worthConfirming(gears: number, passed: number, bytes: number): boolean {
  return (passed - WALK_START) * PASS_COST < i32[gears + Gears.OwnCosts + Gear.Walk] * bytes;
}

/** Notes a chunk in the current gear. @inline */
export function noteChunk(gears: number, bytes: number, passed: number): void {
  i32[gears + Gears.Bytes] += bytes;
  i32[gears + Gears.Chunks]++;
  i32[gears + Gears.Passed] += passed;
  if (i32[gears + Gears.Bytes] >= (i32[gears + Gears.IsTrying] ? TRIAL_BYTES : RUN_BYTES)) shift(gears);
}

/** What a byte would have cost in `gear` since the last shift, with so many positions to confirm, counts for half. */
function noteCost(gears: number, gear: Gear, positions: number): void {
  const cost =
    i32[gears + Gears.OwnCosts + gear] + (((positions / i32[gears + Gears.Bytes]) * PASS_COST) | 0);
  const word = gears + COSTS + gear;
  i32[word] = i32[word] === 0 ? cost : (i32[word] + cost) >> 1;
}

function shift(gears: number): void {
  const current = i32[gears + Gears.Current];
  const costs = gears + COSTS;
  // The walk needs no trial of its own.
  noteCost(gears, Gear.Walk, WALK_START * i32[gears + Gears.Chunks]);
  if (current !== Gear.Walk) noteCost(gears, current, i32[gears + Gears.Passed]);
  i32[gears + Gears.Bytes] = 0;
  i32[gears + Gears.Chunks] = 0;
  i32[gears + Gears.Passed] = 0;
  if (i32[gears + Gears.IsHeld]) return;
  if (!i32[gears + Gears.IsTrying] || current < i32[gears + Gears.Last]) {
    i32[gears + Gears.Current] = i32[gears + Gears.IsTrying] ? current + 1 : Gear.EachGram;
    i32[gears + Gears.IsTrying] = 1;
    return;
  }
  let best = Gear.Walk;
  for (let gear = Gear.EachGram; gear <= current; gear++)
    if (i32[costs + gear] < i32[costs + best]) best = gear;
  i32[gears + Gears.Best] = best;
  i32[gears + Gears.Current] = best;
  i32[gears + Gears.IsTrying] = 0;
}
