import assert from 'node:assert/strict';
import { inspect } from 'node:util';
import { buildSet } from '../../dist/set/build-set.js';
import { byStart, naive } from './oracle.js';

/** Holds every method equal to the naive loop on one case. Spans are checked on every `spansEvery`th text. */
export function checkCase({ patterns, texts, options, tuning }, spansEvery = 1) {
  const oracle = naive(patterns, options);
  const set = buildSet(patterns, options, tuning);
  const refused = set.problems.map(({ index }) => index);
  assert.deepEqual(refused, oracle.refused, 'compile refuses exactly what the engines refuse');
  let matched = 0;
  texts.forEach((text, i) => {
    const expected = oracle.match(text);
    matched += expected.length;
    assert.deepEqual(set.match(text), expected, 'match');
    assert.equal(set.test(text), expected.length > 0, 'test');
    assert.equal(set.first(text), expected[0] ?? -1, 'first');
    const candidates = set.candidates(text);
    assert.deepEqual(
      candidates.filter((index) => expected.includes(index)),
      expected,
      'candidates',
    );
    if (i % spansEvery !== 0) return;
    const lists = oracle.byPattern(text);
    assert.deepEqual(
      set.find(text),
      lists.map(([first]) => first),
      'find',
    );
    assert.deepEqual(set.findAll(text), lists.flat().sort(byStart), 'findAll');
    assert.deepEqual(
      [...set.count(text)],
      lists.map((list) => [list[0].patternIndex, list.length]),
      'count',
    );
  });
  return { set, matched, pairs: (patterns.length - refused.length) * texts.length };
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
function* cuts(items) {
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
