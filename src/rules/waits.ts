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

/** The rate of a leaf that cannot be waited for, and so of what has nothing else. It is a small integer, as all rates are. */
export const NEVER = 2 ** 29;

const add = (a: number, b: number): number =>
  a === NEVER || b === NEVER ? NEVER : Math.min(NEVER - 1, a + b);

class Chooser {
  /** Rule n waits for the leaves up to `ends[n]`. */
  readonly chosen = new IntList();
  readonly always = new IntList();

  constructor(
    private readonly code: Int32Array,
    private readonly rates: Int32Array,
    readonly ends: Int32Array,
  ) {}

  /** Takes the rules from `first` on for a while, and returns the next. A plain function is optimised sooner than a generator. */
  takeSome(roots: Int32Array, first: number): number {
    const pause = roots[first] + WORDS_PER_STEP;
    let rule = first;
    for (; rule < roots.length && roots[rule] <= pause; rule++) {
      if (this.choose(roots[rule], 0) === NEVER) this.always.push(rule);
      this.ends[rule] = this.chosen.length;
    }
    return rule;
  }

  /** Adds the rarest leaves without which the term cannot hold, or with `toFail` cannot fail. Returns the sum of their rates. */
  private choose(at: number, toFail: number): number {
    const { code, chosen } = this;
    const fails = toFail ^ (code[at] & Term.Negated);
    if (!(code[at] & Term.Junction)) {
      const rate = fails ? NEVER : this.rates[code[at] >> Term.Shift];
      if (rate !== NEVER) chosen.push(code[at] >> Term.Shift);
      return rate;
    }
    const watched = this.watched(at, fails);
    if (watched !== 1 && watched !== code[at - Before.Count]) return this.chooseSome(at, fails, watched);
    const start = chosen.length;
    let cost = watched === 1 ? NEVER : 0;
    for (let part = at - Before.LastPart; part >= code[at - Before.Start]; part = previous(code, part)) {
      const end = chosen.length;
      const own = this.choose(part, fails);
      if (watched !== 1) cost = add(cost, own);
      else if (own > cost) chosen.length = end;
      else {
        cost = own;
        for (let from = end; from < chosen.length; from++)
          chosen.values[start + from - end] = chosen.values[from];
        chosen.length -= end - start;
      }
    }
    if (cost === NEVER) chosen.length = start;
    return cost;
  }

  private chooseSome(at: number, fails: number, watched: number): number {
    const { chosen } = this;
    const start = chosen.length;
    const parts = partsAt(this.code, at).map((part) => {
      const cost = this.choose(part, fails);
      const leaves = chosen.values.slice(start, chosen.length);
      chosen.length = start;
      return { cost, leaves };
    });
    const cheapest = parts.sort((a, b) => a.cost - b.cost).slice(0, watched);
    const cost = cheapest.length < watched ? NEVER : cheapest.reduce((sum, part) => add(sum, part.cost), 0);
    for (const { leaves } of cost === NEVER ? [] : cheapest) for (const leaf of leaves) chosen.push(leaf);
    return cost;
  }

  /** Of any so many parts, one must hold for the junction to hold, or must fail for it to fail. */
  private watched(at: number, fails: number): number {
    const needed = this.code[at] >> Term.Shift;
    return fails ? needed : this.code[at - Before.Count] - needed + 1;
  }
}

/** `rates` says how often each leaf matches, in any unit. They change no answer. */
export function* chooseWaits({ code, roots }: Rules, rates: Int32Array): Steps<Waits> {
  const chooser = new Chooser(code, rates, new Int32Array(roots.length));
  chooser.chosen.reserve(2 * roots.length);
  for (let next = 0; next < roots.length; yield) next = chooser.takeSome(roots, next);
  return { ...byLeaf(chooser.chosen, chooser.ends, rates.length), always: chooser.always.copy() };
}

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
