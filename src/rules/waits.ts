// Chooses the leaves that each rule *waits for*: it cannot hold unless one of them matches.
import type { Steps } from '../common/steps.js';
import { BINARIES } from '../wasm/binaries.js';
import { Kernel } from '../wasm/kernel.js';
import { Lender } from '../wasm/lender.js';
import { NO_MEMORY, use } from '../wasm/machine.js';
import type { Rules } from './code.js';
import { Cell, ENTRIES, Part } from './rarest.js';

export interface Waits {
  /** The rules that wait for leaf n are `rules[starts[n] .. starts[n + 1])`, ascending, perhaps with repeats. */
  readonly starts: Int32Array;
  readonly rules: Int32Array;
  /** Those that hold when nothing matches, and so wait for nothing. */
  readonly always: Int32Array;
}

const WORDS_PER_STEP = 1 << 14;

const MEMORIES = new Lender(new Kernel(BINARIES.waits, ENTRIES), 1 << 19);

/** `rates` says how often each leaf matches, in any unit. They change no answer. */
export function* chooseWaits({ code, roots }: Rules, rates: Int32Array): Steps<Waits> {
  const leaves = Cell.Code + code.length;
  const rules = leaves + rates.length + 1;
  const always = rules + roots.length;
  const chosen = always + roots.length;
  const parts = chosen + code.length;
  const instance = MEMORIES.borrow(4 * (parts + Part.Size * code.length));
  const { entries, memory } = instance;
  const { i32 } = memory;
  i32[Cell.Leaves] = leaves;
  i32[Cell.Rules] = rules;
  i32[Cell.AlwaysEnd] = always;
  i32[Cell.Chosen] = chosen;
  i32[Cell.ChosenEnd] = chosen;
  i32[Cell.Parts] = parts;
  i32.set(code, Cell.Code);
  i32.set(rates, leaves);
  i32.set(roots, rules);
  // Between two steps, other work may use another memory.
  for (let next = 0; next < roots.length; yield) {
    use(memory);
    next = entries.chooseSome(next, roots.length, WORDS_PER_STEP);
  }
  use(memory);
  entries.listByLeaf(roots.length, rates.length);
  use(NO_MEMORY);
  const waits = {
    starts: i32.slice(leaves, rules),
    rules: i32.slice(Cell.Code, Cell.Code + i32[Cell.ChosenEnd] - chosen),
    always: i32.slice(always, i32[Cell.AlwaysEnd]),
  };
  MEMORIES.giveBack(instance);
  return waits;
}
