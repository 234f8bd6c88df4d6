import assert from 'node:assert/strict';
import { inspect } from 'node:util';
import { budget } from '../../dist/engine/cache-budget.js';
import { join } from '../../dist/index.js';
import { buildSet } from '../../dist/set/build-set.js';
import { load } from '../../dist/set/compile.js';
import { byStart, expand, naive } from './oracle.js';

const BUDGET_BYTES = budget.bytes;
const TEMPLATE = '<$2$1|$&|$$1|$<n0>$<none>|$01$10$0$>';

function checkIndices(set, text, expected) {
  assert.deepEqual(set.match(text), expected, 'match');
  assert.equal(set.test(text), expected.length > 0, 'test');
  assert.equal(set.first(text), expected[0] ?? -1, 'first');
  const candidates = set.candidates(text).filter((index) => expected.includes(index));
  assert.deepEqual(candidates, expected, 'candidates');
}

function checkSpans(set, oracle, text, prefer) {
  const lists = oracle.byPattern(text);
  const firsts = lists.map(([first]) => first);
  assert.deepEqual(set.find(text), firsts, 'find');
  assert.deepEqual(set.findFirst(text), firsts[0], 'findFirst');
  assert.deepEqual(set.findAll(text), lists.flat().sort(byStart), 'findAll');
  const counts = lists.map((list) => [list[0].patternIndex, list.length]);
  assert.deepEqual([...set.count(text)], counts, 'count');
  const extracted = oracle.extract(text, prefer);
  assert.deepEqual(set.extract(text, { prefer }), extracted, `extract, ${prefer}`);
  // In bytes, a group is copied as it is, and the oracle has only what it decodes to.
  const exact =
    typeof text === 'string' || !extracted.some((match) => JSON.stringify(match).includes('\ufffd'));
  const change = (match) => (exact ? expand(TEMPLATE, match) : `<${match.patternIndex}>`);
  const replaced = set.replace(text, exact ? TEMPLATE : change, { prefer });
  assert.deepEqual(replaced, oracle.replace(text, change, prefer), 'replace');
}

/** The texts end to end, and then the same bytes cut at other places: inside literals and characters too. */
function checkBatches(set, oracle, texts, expected) {
  const parts = texts.map((text) => Buffer.from(text));
  const bytes = Buffer.concat([Buffer.from('ab'), ...parts, Buffer.from('ab')]);
  const offsets = [2];
  for (const { length } of parts) offsets.push(offsets.at(-1) + length);
  const listsFor = (cuts) => {
    const result = set.matchBatch(bytes, Int32Array.from(cuts));
    return cuts
      .slice(1)
      .map((_, i) => [...result.indices.subarray(result.offsets[i], result.offsets[i + 1])]);
  };
  assert.deepEqual(listsFor(offsets), expected, 'matchBatch');
  const inner = parts
    .slice(0, 12)
    .flatMap(({ length }, i) => [length >> 2, length >> 1, length >> 1].map((at) => offsets[i] + at));
  const cuts = [0, ...offsets.slice(0, 13), ...inner].sort((a, b) => a - b);
  const pieces = cuts.slice(1).map((end, i) => oracle.match(bytes.subarray(cuts[i], end)));
  assert.deepEqual(listsFor(cuts), pieces, 'matchBatch on cut texts');
}

/** Has the set plan again from some texts, as it would once their hits had cost enough. */
function replan({ runner, match }, texts) {
  const { replans } = runner;
  const bytes = Buffer.concat(texts.map((text) => Buffer.from(text)));
  runner.replanner.sampler = {
    sample: {
      bytes,
      meanBytes: bytes.length % 2 === 0 ? 100 : Infinity,
      bytesAroundHit: bytes.length % 3 === 0 ? 100 : Infinity,
    },
    add() {},
  };
  runner.replanner.due = true;
  while (runner.replans === replans) match('');
}

/** A new plan comes between two rows of a join, and between two calls of a replacement. Returns how often each did. */
function checkReplanning(set, oracle, texts) {
  const replans = { join: 0, callback: 0 };
  const rows = [];
  for (const { documentIndex, patternIndex, count } of join(texts, set, { detail: 'count' })) {
    if (rows.push([documentIndex, patternIndex, count]) !== 2) continue;
    replan(set, texts);
    replans.join++;
  }
  const expected = texts.flatMap((text, i) =>
    oracle.byPattern(text).map((list) => [i, list[0].patternIndex, list.length]),
  );
  assert.deepEqual(rows, expected, 'a join with a new plan in its middle');
  const text = texts[rows[0]?.[0]] ?? '';
  const change = ({ start, text: found }) => `<${start} ${found}>`;
  const replaced = set.replace(text, (match) => {
    if (replans.callback === 0) replan(set, texts.slice(-1));
    replans.callback = 1;
    set.findAll(texts.at(-1) ?? '');
    return change(match);
  });
  assert.deepEqual(replaced, oracle.replace(text, change), 'a replace with a new plan in its middle');
  return replans;
}

/** Holds every method equal to the naive loop on one case. Spans are checked on every `spansEvery`th text. */
export function checkCase({ patterns, texts, options, tuning }, spansEvery = 1) {
  Object.assign(budget, { bytes: tuning.cacheBytes ?? BUDGET_BYTES, drops: 0 });
  const oracle = naive(patterns, options);
  const set = buildSet(patterns, options, tuning);
  const refused = set.problems.map(({ index }) => index);
  assert.deepEqual(refused, oracle.refused, 'compile refuses exactly what the engines refuse');
  const expected = texts.map(oracle.match);
  texts.forEach((text, i) => {
    checkIndices(set, text, expected[i]);
    if (i % spansEvery === 0)
      checkSpans(set, oracle, text, Buffer.byteLength(text) % 2 ? 'order' : 'longest');
  });
  checkBatches(set, oracle, texts, expected);
  const loaded = load(set.save());
  assert.deepEqual(texts.slice(0, 30).map(loaded.match), expected.slice(0, 30), 'a saved set');
  if (texts.length > 0) checkSpans(loaded, oracle, texts[0], 'longest');
  const replans = checkReplanning(loaded, oracle, texts.slice(1, 5));
  return {
    set,
    replans,
    matched: expected.flat().length,
    pairs: (patterns.length - refused.length) * texts.length,
  };
}

function failureOf(testCase) {
  try {
    checkCase(testCase);
    return undefined;
  } catch (error) {
    return error;
  }
}

/** `items` without one stretch, for ever shorter stretches. */
export function* cuts(items) {
  for (let size = Math.ceil(items.length / 2); size > 0; size = size > 8 ? Math.ceil(size / 2) : size - 1) {
    for (let at = 0; at < items.length; at += size > 8 ? size : 1) yield items.toSpliced(at, size);
  }
}

function* smallerCases(testCase) {
  const { patterns, texts } = testCase;
  for (const fewer of cuts(patterns)) yield { ...testCase, patterns: fewer };
  for (const fewer of cuts(texts)) yield { ...testCase, texts: fewer };
  for (const [i, text] of texts.entries()) {
    const rebuild = typeof text === 'string' ? (chars) => chars.join('') : Buffer.from;
    for (const shorter of cuts([...text])) yield { ...testCase, texts: texts.with(i, rebuild(shorter)) };
  }
  for (const [i, { pattern, plain = pattern, flags }] of patterns.entries()) {
    if (plain !== pattern) yield { ...testCase, patterns: patterns.with(i, { pattern: plain, flags }) };
    else
      for (const chars of cuts([...pattern]))
        yield { ...testCase, patterns: patterns.with(i, { pattern: chars.join(''), flags }) };
  }
}

const SHRINK_MS = 20_000;

/** Describes the smallest case that it can find that still fails. */
export function shrinkAndDescribe(failing) {
  let smallest = failing;
  const deadline = Date.now() + SHRINK_MS;
  for (let shrunk = true; shrunk; ) {
    shrunk = false;
    for (const smaller of smallerCases(smallest)) {
      if (Date.now() > deadline) break;
      shrunk = failureOf(smaller) !== undefined;
      if (shrunk) smallest = smaller;
      if (shrunk) break;
    }
  }
  const error = failureOf(smallest);
  const { message, actual, expected } = error ?? {};
  return inspect({ ...smallest, failure: error?.code ? { message, actual, expected } : error }, { depth: 6 });
}
