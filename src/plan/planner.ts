// Makes a plan: decides for each pattern what the scan waits for, or that it runs on every document.
import { branchesOf } from '../analysis/bulk.js';
import { LETTERS, SHAPES } from '../analysis/symbols.js';
import { IntList } from '../common/int-list.js';
import type { Steps } from '../common/steps.js';
import type { Catalog } from '../patterns/catalog.js';
import { Frequencies } from '../sample/frequencies.js';
import type { Sample } from '../sample/sampler.js';
import { chooseTriggers } from './choose/triggers.js';
import { type Decision, unfilterWeak } from './choose/unfiltered.js';
import { WordLiterals } from './choose/word-literals.js';
import { ENGINE_BYTE, heftOf } from './costs.js';
import { DispatchBuilder } from './dispatch.js';
import { EntryBit, type SetPlan } from './plan.js';
import { strategyWithHits, Why } from './strategies.js';
import type { Tuning } from './tuning.js';
import { buildWholeTexts, isWholeText } from './whole-texts.js';

/** A pattern whose literals cost more than this may do better with its shape. A guess must be clearer. */
const SHAPE_WORTHY = { sampled: 0.02, guessed: 0.2 };

const WORDS_PER_STEP = 256;

export function* makePlan(catalog: Catalog, sample: Sample, tuning: Tuning): Steps<SetPlan> {
  const { words } = catalog.data;
  const frequencies = yield* Frequencies.of(LETTERS, sample.bytes);
  const decisions = new Map<number, Decision>();
  let wholeCount = 0;
  for (let pattern = 0; pattern < catalog.size; pattern++) {
    if (catalog.isWord(pattern)) wholeCount += Number(isWholeText(words.bits[pattern]));
    else {
      decisions.set(pattern, decide(catalog, pattern, frequencies, sample));
      yield;
    }
  }
  yield* useShapes(decisions, catalog, sample, tuning);
  const spared = unfilterWeak(decisions, catalog.parsed, sample.meanBytes, tuning.sweepPrice);

  const builder = new DispatchBuilder(catalog.size);
  const literals = new WordLiterals(words, frequencies);
  const reasons = new Uint8Array(catalog.size).fill(Why.Word);
  const [unfiltered, whole] = [new IntList(), new IntList()];
  let firstWaiting = catalog.size;
  for (let pattern = 0; pattern < catalog.size; pattern++) {
    const decision = catalog.isWord(pattern) ? undefined : decisions.get(pattern);
    if (decision) {
      reasons[pattern] = decision.why;
      if (decision.why >= Why.NoLiteral) unfiltered.push(pattern);
      else builder.addTriggers(pattern, decision.waiting, decision.symbols, bitsOf(decision));
      decisions.delete(pattern);
    } else if (wholeCount >= tuning.minWholeTexts && isWholeText(words.bits[pattern])) {
      reasons[pattern] = Why.WholeText;
      whole.push(pattern);
    } else {
      literals.choose(pattern);
      builder.addWord(pattern, words, literals);
    }
    if (unfiltered.length + whole.length <= pattern) firstWaiting = Math.min(firstWaiting, pattern);
    if (decision || pattern % WORDS_PER_STEP === 0) yield;
  }
  return {
    sampled: sample.bytes.length > 0,
    adaptable: literals.chose || reasons.some((why) => why >= Why.Finite),
    reasons,
    unfiltered: unfiltered.copy(),
    waiting: catalog.size - unfiltered.length - whole.length,
    firstWaiting,
    spared,
    wholeTexts: yield* buildWholeTexts(words, whole.copy()),
    ...(yield* builder.build()),
  };
}

function decide(catalog: Catalog, pattern: number, frequencies: Frequencies, sample: Sample): Decision {
  const parsed = catalog.parsed(pattern);
  const waiting = chooseTriggers(parsed, frequencies, sample.bytesAroundHit);
  const why = waiting.cost === Infinity ? Why.NoLiteral : strategyWithHits(parsed);
  const heft = parsed.engine === 're2' ? heftOf(branchesOf(parsed.tree)) : 0;
  return { why, waiting, symbols: frequencies.symbols, heft };
}

const bitsOf = ({ why, heft }: Decision): number =>
  (why === Why.OnRegExp ? EntryBit.OnRegExp : 0) | (heft << EntryBit.HeftShift);

/** Gives patterns their shapes in place of their literals, if that saves more in all than a second scan costs. */
function* useShapes(
  decisions: Map<number, Decision>,
  catalog: Catalog,
  sample: Sample,
  tuning: Tuning,
): Steps<void> {
  const costOf = ({ waiting }: Decision): number => Math.min(waiting.cost, ENGINE_BYTE);
  const worthy = sample.bytes.length > 0 ? SHAPE_WORTHY.sampled : SHAPE_WORTHY.guessed;
  const costly = [...decisions].filter(([, decision]) => costOf(decision) > worthy);
  if (costly.reduce((sum, [, decision]) => sum + costOf(decision), 0) <= tuning.shapeScanCost) return;
  const frequencies = yield* Frequencies.of(SHAPES, sample.bytes);
  const better = new Map<number, Decision>();
  let saved = 0;
  for (const [pattern, inLetters] of costly) {
    const inShapes = decide(catalog, pattern, frequencies, sample);
    if (costOf(inShapes) < costOf(inLetters) / 2) {
      better.set(pattern, inShapes);
      saved += costOf(inLetters) - costOf(inShapes);
    }
    yield;
  }
  if (saved > tuning.shapeScanCost)
    for (const [pattern, decision] of better) decisions.set(pattern, decision);
}
