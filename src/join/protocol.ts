import type { Match } from '../common/types.js';
import type { Recipe } from '../set/pattern-set.js';
import type { Outcome, Question } from './outcome.js';

/** A worker starts with this, and then answers each request in turn. */
export interface Setup {
  readonly recipe: Recipe;
  readonly question: Question;
}

export interface Request {
  /**
   * The texts, end to end. The buffer is shared and used again, because a thread that has ever moved one
   * away has V8 check each access to a typed array, which slows matching. Only an outsize one is moved,
   * and never back: the garbage collector would be slow to free it if it were shared.
   */
  readonly buffer: ArrayBufferLike;
  readonly lengths: readonly number[];
  /** For each text, whether the user gave a string, whose offsets count UTF-16 units. */
  readonly strings: readonly boolean[];
}

/** Outcomes, flat, since the cost of a message lies in its number of objects. */
export interface Reply {
  /** For each text: n, its n patterns, and then their n counts if counts were asked for. */
  readonly numbers: Int32Array;
  /** For each pattern of each text, if matches were asked for. */
  readonly matches: readonly Match[][];
}

export function pack(outcomes: readonly Outcome[], { detail }: Question): Reply {
  const numbers: number[] = [];
  for (const { patterns, counts } of outcomes) {
    numbers.push(patterns.length);
    for (const pattern of patterns) numbers.push(pattern);
    if (detail === 'count') for (let i = 0; i < patterns.length; i++) numbers.push(counts?.[i] ?? 0);
  }
  return {
    numbers: new Int32Array(numbers),
    matches: outcomes.flatMap(({ matches }) => matches ?? []),
  };
}

export function unpack({ numbers, matches }: Reply, { detail }: Question): Outcome[] {
  const outcomes: Outcome[] = [];
  let at = 0;
  let pairs = 0;
  const take = (n: number): number[] => {
    const taken: number[] = [];
    while (taken.length < n) taken.push(numbers[at++]);
    return taken;
  };
  while (at < numbers.length) {
    const n = numbers[at++];
    const patterns = take(n);
    if (detail === 'count') outcomes.push({ patterns, counts: take(n) });
    else outcomes.push(detail ? { patterns, matches: matches.slice(pairs, pairs + n) } : { patterns });
    pairs += n;
  }
  return outcomes;
}
