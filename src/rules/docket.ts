// The rules that the current document touches, and those of them that hold.
import { type IntList, NONE } from '../common/int-list.js';
import { advance, finish, type Steps } from '../common/steps.js';
import type { Catalog } from '../patterns/catalog.js';
import type { Question } from '../verify/answers.js';
import type { Rules } from './code.js';
import { Judge, Truth } from './judge.js';
import { NEVER } from './rarest.js';
import { chooseWaits, type Waits } from './waits.js';

/** Judging a rule in vain costs about as much as choosing again for so many words of code. */
const WORDS_PER_JUDGMENT = 4;

/** Each choice of waits lasts this many times as long as the last, up to a limit. */
const BACKOFF = 8;
const MAX_PATIENCE = 512;

/** A new choice gets this long before each batch, and a share of what that batch's predecessor has wasted. */
const SLICE_MS = 1;
const MS_PER_JUDGMENT = 1e-4;

/** A leaf's rate grows by this for each document that it matches. The guess before any is less. */
const PER_MATCH = 64;

/** A longer pattern is taken to be rarer, and a regex to be commoner than a word. */
function guessRates(catalog: Catalog, deferred: Uint8Array): Int32Array {
  const { sources, firstIndices, nextIndices } = catalog.data;
  const rates = new Int32Array(deferred.length);
  for (let pattern = 0, start = 0; pattern < catalog.size; start = sources.ends[pattern++]) {
    const length = (sources.ends[pattern] - start) >> (catalog.isWord(pattern) ? 0 : 1);
    for (let leaf = firstIndices[pattern]; leaf !== NONE; leaf = nextIndices[leaf])
      rates[leaf] = deferred[leaf] ? NEVER : Math.ceil(PER_MATCH / (1 + length));
  }
  return rates;
}

export class Docket {
  readonly judge: Judge;
  /** By leaf: a guess, and the documents that it has matched, of which earlier ones count less. */
  private readonly rates: Int32Array;
  private chosen: Waits | undefined;
  private choosing: Steps<Waits> | undefined;
  /** Waits for none of the leaves that were ever deferred. */
  private fallback: Waits | undefined;
  /** By rule: the latest epoch in which it was judged. */
  private readonly judged: Float64Array;
  /** Judgments in vain under the waits in use, and of those since the last batch began. */
  private wasted = 0;
  private wastedBefore = 0;
  private rounds = 1;

  /** `patience` is as in plan/tuning. */
  constructor(
    private readonly rules: Rules,
    catalog: Catalog,
    deferred: Uint8Array,
    run: (leaf: number) => boolean,
    private readonly patience: number,
  ) {
    this.judge = new Judge(rules, deferred, run);
    this.rates = guessRates(catalog, deferred);
    this.judged = new Float64Array(rules.roots.length);
  }

  get waits(): Waits {
    if (!this.chosen) finish(this.chooseFirst());
    return this.chosen as Waits;
  }

  *chooseFirst(): Steps<void> {
    this.chosen ??= yield* chooseWaits(this.rules, this.rates);
  }

  /** Once rules have been judged in vain for as long as that takes, it lets them wait for the leaves that have proved rare. */
  review(): void {
    const { rules, rates } = this;
    const lately = this.wasted - this.wastedBefore;
    this.wastedBefore = this.wasted;
    if (WORDS_PER_JUDGMENT * this.wasted <= this.patience * this.rounds * rules.code.length) return;
    this.choosing ??= chooseWaits(rules, rates);
    const made = advance(this.choosing, SLICE_MS + MS_PER_JUDGMENT * lately);
    if (!made) return;
    this.chosen = made.value;
    this.choosing = undefined;
    this.wasted = 0;
    this.wastedBefore = 0;
    this.rounds = Math.min(MAX_PATIENCE, BACKOFF * this.rounds);
    for (let leaf = 0; leaf < rates.length; leaf++)
      if (rates[leaf] > PER_MATCH && rates[leaf] !== NEVER) rates[leaf] >>= 1;
  }

  /** These deferred leaves will be noted from the next document on, so rules may come to wait for them. */
  undefer(leaves: readonly number[]): void {
    this.fallback ??= this.waits;
    this.judge.setDeferred(leaves, false);
    for (const leaf of leaves) this.rates[leaf] = PER_MATCH;
    this.rounds = 1;
  }

  /** Undoes that. No rule may go on waiting for them. */
  defer(leaves: readonly number[]): void {
    this.judge.setDeferred(leaves, true);
    for (const leaf of leaves) this.rates[leaf] = NEVER;
    this.chosen = this.fallback;
    this.choosing = undefined;
    this.rounds = 1;
  }

  note(leaf: number): void {
    if (this.judge.note(leaf)) this.rates[leaf] = Math.min(NEVER - 1, this.rates[leaf] + PER_MATCH);
  }

  /** Appends the rules that hold, ascending: all of them, the first, any one, or all that may hold. */
  decide(pick: Question['pick'], holding: IntList): void {
    const { judge, judged } = this;
    const { matched } = judge;
    const { starts, rules, always } = this.waits;
    const { roots } = this.rules;
    const first = holding.length;
    let limit = roots.length;
    for (let i = 0; i <= matched.length; i++) {
      const isLast = i === matched.length;
      const list = isLast ? always : rules;
      const end = isLast ? always.length : starts[matched.values[i] + 1];
      for (let at = isLast ? 0 : starts[matched.values[i]]; at < end && list[at] < limit; at++) {
        const rule = list[at];
        if (judged[rule] === judge.epoch) continue;
        judged[rule] = judge.epoch;
        if (!(pick === 'candidates' ? judge.truthAt(roots[rule]) !== Truth.No : judge.holds(roots[rule]))) {
          if (!isLast) this.wasted++;
          continue;
        }
        if (pick === 'first' || pick === 'any') {
          holding.length = first;
          limit = pick === 'first' ? rule : 0;
        }
        holding.push(rule);
      }
    }
    holding.sortFrom(first);
  }
}
