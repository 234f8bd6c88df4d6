import type { Match, PatternSet, Text } from '../common/types.js';
import type { Detail, How } from './types.js';

/** What a join needs to know of each text. */
export interface Question {
  readonly how: How;
  readonly detail: Detail | undefined;
}

/** The answer for one text. */
export interface Outcome {
  /** The patterns that match, ascending. A semi or anti join has a single stand-in for them all. */
  readonly patterns: readonly number[];
  /** For each of `patterns`, if the question has that detail. */
  readonly counts?: readonly number[];
  readonly matches?: readonly Match[][];
}

export const NO_MATCH: Outcome = { patterns: [] };
const STAND_IN = [0];

export function evaluate(set: PatternSet<unknown>, text: Text | null, { how, detail }: Question): Outcome {
  if (text === null) return NO_MATCH;
  if (how === 'anti' || (how === 'semi' && !detail))
    return set.test(text) ? { patterns: STAND_IN } : NO_MATCH;
  if (!detail) return { patterns: set.match(text) };
  if (detail === 'count') {
    const counted = set.count(text);
    const counts = [...counted.values()];
    if (how !== 'semi' || counts.length === 0) return { patterns: [...counted.keys()], counts };
    return { patterns: STAND_IN, counts: [counts.reduce((a, b) => a + b)] };
  }
  const matches = detail === 'first' ? set.find(text) : set.findAll(text);
  return how === 'semi' && matches.length > 0
    ? { patterns: STAND_IN, matches: [matches] }
    : byPattern(matches);
}

function byPattern(matches: readonly Match[]): Outcome {
  const groups: Match[][] = [];
  for (const match of matches.toSorted((a, b) => a.patternIndex - b.patternIndex)) {
    const last = groups.at(-1);
    if (last?.[0].patternIndex === match.patternIndex) last.push(match);
    else groups.push([match]);
  }
  return { patterns: groups.map(([match]) => match.patternIndex), matches: groups };
}
