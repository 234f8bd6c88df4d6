// Kernel: makes the work space ready for a batch of one plan, and closes its accounts.
import { MAX_INT, NONE } from '../../common/int-list.js';
import { Probe } from '../../probe/memory.js';
import { Scan } from '../../scan/memory.js';
import { forgetText } from '../../scan/text.js';
import { f64, fill, i32 } from '../../wasm/machine.js';
import { Cost, Doc, ENDS, Job, Kept, Plan, STARTS, Status, Stint } from '../memory.js';
import { noteFrom, noteUpTo } from './stint.js';

/** What a batch is asked for: its `Goal`, these bits, and its `Effort` above them. */
export const enum Asked {
  Goal = 7,
  TakesLowest = 8,
  Tallies = 16,
  FavoursEngines = 32,
  WalksAll = 64,
  LacksReserves = 128,
}
export const EFFORT_SHIFT = 8;

/** `home` is the word of the plan's `Kept`. It runs the documents from `first` up to `end`, which lie from `start` to `last`. */
export function startBatch(
  home: number,
  asked: number,
  first: number,
  end: number,
  start: number,
  last: number,
): void {
  const count = end - first;
  if (i32[Plan.Home] !== home) {
    for (let word = 0; word < Plan.End - Plan.Home; word++)
      i32[Plan.Home + word] = i32[home + Kept.Plan + word];
    i32[Probe.MaxSteps] = i32[home + Kept.ProbeSteps];
    f64[Cost.Allowance] = f64[(home + Kept.Allowance) >> 1];
    f64[Cost.HeadStart] = f64[(home + Kept.HeadStart) >> 1];
    f64[Cost.StintLength] = f64[(home + Kept.StintLength) >> 1];
  }
  if (i32[home + Kept.Epoch] >= MAX_INT - count) {
    fill(i32[Plan.Statuses], Status.Size * i32[Plan.Patterns], 0);
    fill(i32[Plan.Spent], i32[Plan.Slots], 0);
    i32[home + Kept.Epoch] = 0;
  }
  if (i32[home + Kept.CompanionOrigin] >= MAX_INT - last) {
    if (i32[Plan.Latest]) fill(i32[Plan.Latest], i32[Plan.Slots], 0);
    i32[home + Kept.CompanionOrigin] = 0;
  }
  i32[Job.FirstEpoch] = i32[home + Kept.Epoch] + 1 - first;
  i32[Job.CompanionOrigin] = i32[home + Kept.CompanionOrigin];
  i32[home + Kept.Epoch] += count;
  i32[home + Kept.CompanionOrigin] += last;
  i32[Job.Goal] = asked & Asked.Goal;
  i32[Job.TakesLowest] = asked & Asked.TakesLowest;
  i32[Job.Tallies] = asked & Asked.Tallies;
  i32[Job.FavoursEngines] = asked & Asked.FavoursEngines;
  i32[Scan.WalksAll] = asked & Asked.WalksAll;
  i32[Job.LacksReserves] = asked & Asked.LacksReserves;
  i32[Job.Stint] = ((home + Kept.Stints) >> 1) + Stint.Size * (asked >> EFFORT_SHIFT);
  i32[Job.Count] = end;
  i32[Job.Last] = last;
  i32[Job.FoundEnd] = i32[Plan.Found];
  i32[Job.Answered] = 0;
  // A single document need not be asked for.
  i32[Job.FirstLoaded] = first;
  i32[Job.EndLoaded] = first + Number(count === 1);
  i32[STARTS] = start;
  i32[ENDS] = last;
  forgetText();
  i32[Doc.Index] = NONE;
  i32[Doc.NextIndex] = first;
  i32[Doc.End] = NONE;
  i32[Doc.SkipTo] = NONE;
  f64[Cost.Work] = 0;
  f64[Cost.OnRegExp] = 0;
  f64[Cost.Settling] = 0;
  f64[Cost.Strain] = 0;
  noteFrom(Math.min(start, last));
}

/** @inline */
export function endBatch(): void {
  noteUpTo(i32[Job.Last]);
  f64[Cost.Waste] = f64[Cost.Work] + f64[Cost.OnRegExp] - f64[Cost.Settling] + f64[Cost.Strain];
}
