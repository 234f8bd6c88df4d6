import { requireCollection } from '../common/options.js';
import type { Match, PatternSet, Problem, Text } from '../common/types.js';
import { describePlan } from '../explain/describe.js';
import { observe } from '../explain/observe.js';
import type { Plan } from '../explain/report.js';
import type { Catalog, CatalogOptions } from '../patterns/catalog.js';
import { type Spec, sourceOf } from '../patterns/spec.js';
import { Frequencies } from '../plan/frequencies.js';
import type { Tuning } from '../sieve/tuning.js';
import { Subject } from '../text/subject.js';
import { Matcher } from './matcher.js';

/** Enough to compile the same set on another thread. */
export interface Recipe {
  readonly specs: readonly (Spec | null)[];
  readonly options: CatalogOptions;
  readonly tuning: Tuning;
  readonly sample: Uint8Array | undefined;
}

/** Below this length, sorting in place beats a call of `sort`. */
const SHORT_LIST = 24;

function ascending(numbers: number[]): number[] {
  if (numbers.length > SHORT_LIST) {
    const sorted = new Int32Array(numbers).sort();
    for (let i = 0; i < sorted.length; i++) numbers[i] = sorted[i];
    return numbers;
  }
  for (let i = 1; i < numbers.length; i++) {
    const value = numbers[i];
    let at = i;
    for (; at > 0 && numbers[at - 1] > value; at--) numbers[at] = numbers[at - 1];
    numbers[at] = value;
  }
  return numbers;
}

/** Gives the matcher's answers under the user's own indices. */
export class CompiledSet<P> implements PatternSet<P> {
  readonly problems: readonly Problem[];
  readonly #catalog: Catalog;
  readonly #recipe: Recipe;
  #planned: Matcher | undefined;
  #compileMs: number;

  /** It has no plan yet. `catalogMs` is the time that compiling has taken so far. */
  constructor(
    readonly patterns: readonly P[],
    catalog: Catalog,
    recipe: Recipe,
    catalogMs = 0,
  ) {
    this.problems = catalog.problems;
    this.#catalog = catalog;
    this.#recipe = recipe;
    this.#compileMs = catalogMs;
  }

  get recipe(): Recipe {
    return this.#recipe;
  }

  get compileMs(): number {
    return this.#compileMs;
  }

  /** Makes the first plan, which the first text would otherwise wait for. */
  plan(): Matcher {
    if (this.#planned) return this.#planned;
    const start = performance.now();
    const { sample, tuning } = this.#recipe;
    const frequencies = new Frequencies(sample && new Subject(sample).bytes);
    this.#planned = new Matcher(this.#catalog.distinct, frequencies, tuning);
    this.#compileMs += performance.now() - start;
    return this.#planned;
  }

  match(text: Text): number[] {
    return this.#indicesOf(this.plan().decide(new Subject(text), 'all'));
  }

  test(text: Text): boolean {
    return this.plan().decide(new Subject(text), 'any').length > 0;
  }

  first(text: Text): number {
    const lowest = this.plan().decide(new Subject(text), 'lowest').at(-1);
    return lowest === undefined ? -1 : this.#catalog.indices[lowest][0];
  }

  candidates(text: Text): number[] {
    return this.#indicesOf(this.plan().decide(new Subject(text), 'candidates'));
  }

  find(text: Text): Match[] {
    return this.#matches(text, 'first').sort((a, b) => a.patternIndex - b.patternIndex);
  }

  findAll(text: Text): Match[] {
    return this.#matches(text, 'all').sort((a, b) => a.start - b.start || a.patternIndex - b.patternIndex);
  }

  count(text: Text): Map<number, number> {
    const counts: [number, number][] = [];
    for (const [pattern, { count }] of this.plan().locate(new Subject(text), 'count')) {
      for (const index of this.#catalog.indices[pattern]) counts.push([index, count]);
    }
    return new Map(counts.sort((a, b) => a[0] - b[0]));
  }

  explain(texts?: Iterable<Text>): Plan {
    if (texts !== undefined) requireCollection('texts', texts);
    const { distinct, indices, problems } = this.#catalog;
    const observed = texts && observe(this.plan(), texts);
    const { machine, replans } = this.plan();
    const sources = this.patterns.map(sourceOf);
    return describePlan({ plan: machine.plan, distinct, indices, sources, problems, replans, observed });
  }

  #indicesOf(found: number[]): number[] {
    const { oneToOne, indices } = this.#catalog;
    if (oneToOne) return ascending(found);
    const all: number[] = [];
    for (const pattern of found) for (const index of indices[pattern]) all.push(index);
    return ascending(all);
  }

  #matches(text: Text, detail: 'first' | 'all'): Match[] {
    const all: Match[] = [];
    for (const [pattern, { matches }] of this.plan().locate(new Subject(text), detail)) {
      const [first, ...others] = this.#catalog.indices[pattern];
      for (const match of matches ?? []) {
        match.patternIndex = first;
        all.push(match);
        for (const patternIndex of others) {
          all.push({ ...match, patternIndex, captures: [...match.captures], groups: { ...match.groups } });
        }
      }
    }
    return all;
  }
}
