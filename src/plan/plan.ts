import type { Automaton } from '../automaton/automaton.js';
import { buildAutomaton } from '../automaton/build.js';
import { possibleFolding } from '../chars/case-folding.js';
import type { ParsedPattern } from '../syntax/parse.js';
import { ENGINE_BYTE } from './costs.js';
import type { Frequencies } from './frequencies.js';
import { type Choice, COMMON_LITERALS, NO_LITERAL, strategyWithLiterals } from './strategies.js';
import { chooseTriggers, type Trigger } from './triggers.js';

export interface PatternPlan {
  readonly choice: Choice;
  /** Empty if the pattern is unfiltered, or can match nothing. */
  readonly triggers: readonly Trigger[];
}

/** How a set of patterns is run. It changes speed, and never an answer. */
export interface SetPlan {
  readonly patterns: readonly PatternPlan[];
  /** The automaton's number for each literal of a trigger or a companion. */
  readonly literalIds: ReadonlyMap<string, number>;
  readonly automaton: Automaton;
}

/** Unfiltered patterns run in groups, so one of them costs only a part of an engine run. */
const WEAK_COST = ENGINE_BYTE / 8;

export function makePlan(
  parsed: readonly ParsedPattern[],
  frequencies: Frequencies,
  denseBytes: number,
): SetPlan {
  const patterns: PatternPlan[] = [];
  const weak: number[] = [];
  let weakCost = 0;
  parsed.forEach((pattern, index) => {
    const { triggers, cost } = chooseTriggers(pattern, frequencies);
    const choice = cost === Infinity ? NO_LITERAL : strategyWithLiterals(pattern);
    patterns.push({ choice, triggers: cost === Infinity ? [] : triggers });
    if (choice.strategy === 'window' && cost > WEAK_COST) {
      weak.push(index);
      weakCost += cost;
    }
  });
  if (weakCost > ENGINE_BYTE)
    for (const index of weak) patterns[index] = { choice: COMMON_LITERALS, triggers: [] };
  const literalIds = numberLiterals(patterns);
  const automaton = buildAutomaton(
    [...literalIds.keys()],
    (char) => possibleFolding.spellings(char),
    denseBytes,
  );
  return { patterns, literalIds, automaton };
}

function numberLiterals(patterns: readonly PatternPlan[]): Map<string, number> {
  const ids = new Map<string, number>();
  const add = (literal: string): void => {
    if (!ids.has(literal)) ids.set(literal, ids.size);
  };
  for (const { triggers } of patterns) {
    for (const { literals, companion } of triggers) {
      literals.forEach(add);
      companion?.literals.forEach(add);
    }
  }
  return ids;
}
