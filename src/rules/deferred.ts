// Chooses the leaves that are left out of the scan, and run only for a document whose rule still depends on them.
import { LETTERS } from '../analysis/symbols.js';
import { sizeOf } from '../chars/ranges.js';
import type { Steps } from '../common/steps.js';
import type { Catalog } from '../patterns/catalog.js';
import { chooseTriggers } from '../plan/choose/triggers.js';
import { SCAN_BYTE } from '../plan/costs.js';
import { Frequencies } from '../sample/frequencies.js';
import { NO_SAMPLE } from '../sample/sampler.js';
import type { Sequence } from '../syntax/tree.js';
import type { Rules } from './code.js';
import { Judge } from './judge.js';

/** A leaf has no good literal if its hits would cost more than this for each byte. */
const MAX_COST = SCAN_BYTE / 4;

/** So many letters in a row, each in a few spellings, are good without an estimate, which takes as long as planning. */
const GOOD_LENGTH = 4;
const MAX_SPELLINGS = 4;

const RULES_PER_STEP = 256;

function hasGoodLiteral(sequence: Sequence): boolean {
  let length = 0;
  return sequence.some((node) => {
    length = node.kind === 'char' && sizeOf(node.set.possible) <= MAX_SPELLINGS ? length + 1 : 0;
    return length === GOOD_LENGTH || (node.kind === 'choice' && node.branches.every(hasGoodLiteral));
  });
}

/**
 * By leaf, 1 if it is deferred. The catalog's indices are the leaves. One that would be run even where nothing
 * matches stays in the scan, whose sweep runs many such side by side.
 */
export function* chooseDeferred(rules: Rules, catalog: Catalog): Steps<Uint8Array> {
  const weak = new Uint8Array(rules.leafFields.length);
  let frequencies: Frequencies | undefined;
  for (let pattern = 0; pattern < catalog.size; pattern++) {
    if (catalog.isWord(pattern) || hasGoodLiteral(catalog.parsed(pattern).tree)) continue;
    frequencies ??= yield* Frequencies.of(LETTERS, NO_SAMPLE.bytes);
    if (chooseTriggers(catalog.parsed(pattern), frequencies, Infinity).cost > MAX_COST)
      for (const leaf of catalog.indicesOf(pattern)) weak[leaf] = 1;
    yield;
  }
  if (!weak.includes(1)) return weak;
  const deferred = weak.slice();
  const judge = new Judge(rules, weak, (leaf) => {
    deferred[leaf] = 0;
    return false;
  });
  judge.nextDocument();
  for (let index = 0; index < rules.roots.length; index++) {
    judge.holds(rules.roots[index]);
    if (index % RULES_PER_STEP === 0) yield;
  }
  return deferred;
}
