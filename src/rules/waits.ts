// Chooses the leaves that each rule *waits for*: it cannot hold unless one of them matches.
import { IntList } from '../common/int-list.js';
import type { Steps } from '../common/steps.js';
import { Before, partsAt, previous, type Rules, Term } from './code.js';

export interface Waits {
  /** The rules that wait for leaf n are `rules[starts[n] .. starts[n + 1])`, ascending, perhaps with repeats. */
  readonly starts: Int32Array;
  readonly rules: Int32Array;
  /** Those that hold when nothing matches, and so wait for nothing. */
  readonly always: Int32Array;
}

const WORDS_PER_STEP = 4096;

class Chooser {
  readonly chosen = new IntList();
  /** By address: what waiting for its term costs. */
  private readonly costs: Float32Array;

  constructor(
    private readonly code: Int32Array,
    private readonly rates: Float32Array,
  ) {
    this.costs = new Float32Array(code.length);
  }

  /** The least sum of the rates of leaves without which the term cannot hold, or with `toFail` cannot fail. */
  weigh(at: number, toFail: number): number {
    const { code, costs } = this;
    const fails = toFail ^ (code[at] & Term.Negated);
    if (!(code[at] & Term.Junction)) {
      costs[at] = fails ? Infinity : this.rates[code[at] >> Term.Shift];
      return costs[at];
    }
    let sum = 0;
    let least = Infinity;
    for (let part = at - Before.LastPart; part >= code[at - Before.Start]; part = previous(code, part)) {
      const cost = this.weigh(part, fails);
      sum += cost;
      if (cost < least) least = cost;
    }
    const [count, watched] = [code[at - Before.Count], this.watched(at, fails)];
    if (watched > count) costs[at] = Infinity;
    else if (watched === count) costs[at] = sum;
    else if (watched === 1) costs[at] = least;
    else costs[at] = this.cheapest(at, watched).reduce((all, part) => all + costs[part], 0);
    return costs[at];
  }

  /** Adds those leaves to `chosen`, once the term has been weighed. */
  choose(at: number, toFail: number): void {
    const { code, costs } = this;
    if (!(code[at] & Term.Junction)) return void this.chosen.push(code[at] >> Term.Shift);
    const fails = toFail ^ (code[at] & Term.Negated);
    const watched = this.watched(at, fails);
    if (watched !== 1) {
      const parts = watched === code[at - Before.Count] ? partsAt(code, at) : this.cheapest(at, watched);
      for (const part of parts) this.choose(part, fails);
      return;
    }
    let best = at - Before.LastPart;
    for (let part = best; part >= code[at - Before.Start]; part = previous(code, part))
      if (costs[part] <= costs[best]) best = part;
    this.choose(best, fails);
  }

  /** Of any so many parts, one must hold for the junction to hold, or must fail for it to fail. */
  private watched(at: number, fails: number): number {
    const needed = this.code[at] >> Term.Shift;
    return fails ? needed : this.code[at - Before.Count] - needed + 1;
  }

  private cheapest(at: number, count: number): number[] {
    const { costs } = this;
    return partsAt(this.code, at)
      .sort((a, b) => costs[a] - costs[b] || 0)
      .slice(0, count);
  }
}

/** `rates` says how often each leaf matches, and is infinite for one that is deferred. They change no answer. */
export function* chooseWaits({ code, roots }: Rules, rates: Float32Array): Steps<Waits> {
  const chooser = new Chooser(code, rates);
  const { chosen } = chooser;
  const [always, ends] = [new IntList(), new Int32Array(roots.length)];
  chosen.reserve(roots.length);
  for (let rule = 0, pause = 0; rule < roots.length; rule++) {
    if (chooser.weigh(roots[rule], 0) === Infinity) always.push(rule);
    else chooser.choose(roots[rule], 0);
    ends[rule] = chosen.length;
    if (roots[rule] < pause) continue;
    pause = roots[rule] + WORDS_PER_STEP;
    yield;
  }
  return { ...byLeaf(chosen, ends, rates.length), always: always.copy() };
}

/** Rule n has chosen the leaves up to `ends[n]`. */
function byLeaf({ values, length }: IntList, ends: Int32Array, leaves: number): Omit<Waits, 'always'> {
  const [starts, rules] = [new Int32Array(leaves + 1), new Int32Array(length)];
  for (let i = 0; i < length; i++) starts[values[i]]++;
  for (let leaf = 0; leaf < leaves; leaf++) starts[leaf + 1] += starts[leaf];
  for (let i = length - 1, rule = ends.length - 1; i >= 0; i--) {
    while (rule > 0 && ends[rule - 1] > i) rule--;
    rules[--starts[values[i]]] = rule;
  }
  return { starts, rules };
}
