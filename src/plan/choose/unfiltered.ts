// Chooses the patterns that had better run on every document than wait for their hits.

import { bulkOf } from '../../analysis/bulk.js';
import { crossesWords, extentOf, extentOfSequence } from '../../analysis/extent.js';
import { SHAPES, type Symbols } from '../../analysis/symbols.js';
import type { ParsedPattern } from '../../syntax/parse.js';
import { ASSERTIONS, partsOf, type Sequence, someNode } from '../../syntax/tree.js';
import { ENGINE_BYTE, SWEEP_BYTE } from '../costs.js';
import { Why } from '../strategies.js';
import type { Waiting } from './triggers.js';

/** What is decided for a pattern that is no word. */
export interface Decision {
  why: Why;
  waiting: Waiting;
  symbols: Symbols;
  heft: number;
}

/** Per byte: a pattern's share of a team that is not quite full. In a long document its hits must cost more, since they also say where it matches. */
const SHARE = SWEEP_BYTE / 40;
const IN_LONG_TEXTS = ENGINE_BYTE / 8;

/** In texts of up to this mean length, few patterns are hit twice. */
const SHORT_BYTES = 1000;

const FEW_WORDS = 8;

/** So many turns of a counted gap are taken to add as many states as there were. */
const TURNS_TO_DOUBLE = 16;

/** The most characters of the patterns in a group of the sweep, with their repeats written out. Its program then seldom needs to be cut short. */
export const MAX_GROUP_CHARS = 6000;

/** The sweep goes from character to character, and so misses an empty match of `\B` inside one. */
export function canSweep({ engine, tree }: ParsedPattern): boolean {
  return (
    engine === 're2' &&
    !someNode(tree, (node) => node.kind === 'opaque' || node === ASSERTIONS.unknown) &&
    !(someNode(tree, (node) => node === ASSERTIONS.notBoundary) && extentOfSequence(tree).canBeEmpty) &&
    bulkOf(tree).chars <= MAX_GROUP_CHARS
  );
}

/** How it multiplies the states of its group. Those must tell whether it is in a gap, and how far. */
function growthOf(sequence: Sequence): number {
  let growth = 1;
  for (const node of sequence) {
    growth *= partsOf(node).reduce((most, part) => Math.max(most, growthOf(part)), 1);
    if (node.kind === 'repeat' && node.max > 1 && crossesWords(extentOf(node)))
      growth *= node.max === Infinity ? 2 : 1 + node.max / TURNS_TO_DOUBLE;
  }
  return growth;
}

/** In a long document a few common words soon match, and then cost no more. A finite pattern of classes may not. */
function mayGoOn({ why, waiting, symbols }: Decision): boolean {
  if (waiting.triggers[0].openings) return false;
  return (
    why === Why.Bounded ||
    (why === Why.Finite &&
      (symbols === SHAPES || waiting.triggers.some(({ literals }) => literals.length > FEW_WORDS)))
  );
}

/** It changes their `why`, if together they save more than a team of the sweep costs, at its `price`. Returns what they save. */
export function unfilterWeak(
  decisions: ReadonlyMap<number, Decision>,
  parsed: (pattern: number) => ParsedPattern,
  meanTextBytes: number,
  price: number,
): number {
  const inShortTexts = meanTextBytes < SHORT_BYTES;
  const weak: Decision[] = [];
  let [saved, hasTeam] = [0, false];
  for (const [pattern, decision] of decisions) {
    const { why, heft } = decision;
    const cost = decision.waiting.cost / price;
    hasTeam ||= why === Why.NoLiteral && canSweep(parsed(pattern));
    const least = inShortTexts ? SHARE : IN_LONG_TEXTS;
    if (why >= Why.OnRegExp || cost <= least || !(inShortTexts || mayGoOn(decision))) continue;
    const swept = canSweep(parsed(pattern)) ? SHARE * growthOf(parsed(pattern).tree) : Infinity;
    if (cost <= Math.min(ENGINE_BYTE, Math.max(least, swept)) * 2 ** heft) continue;
    weak.push(decision);
    saved += decision.waiting.cost;
  }
  if (saved <= price * SWEEP_BYTE && !(hasTeam && inShortTexts)) return 0;
  for (const decision of weak) decision.why = Why.CommonLiterals;
  return saved;
}
