import assert from 'node:assert/strict';
import test from 'node:test';
import fc from 'fast-check';
import { Random } from '../../build/corpus/generate.js';
import { makeCase } from '../support/cases.js';
import { checkCase, shrinkAndDescribe } from '../support/differential.js';
import { check, seeds } from '../support/property.js';

test('every method equals the naive loop, on generated patterns and texts', () => {
  const seen = {};
  const note = (what, count = 1) => {
    seen[what] = (seen[what] ?? 0) + count;
  };
  const property = fc.property(seeds, (seed) => {
    const random = new Random(seed);
    const testCase = makeCase(random, random.pick([1, 6, 25]), 30);
    let result;
    try {
      result = checkCase(testCase);
    } catch {
      assert.fail(shrinkAndDescribe(testCase));
    }
    const { patterns, automaton, replans, analysis } = result.set.explain(testCase.texts);
    note('pairs', result.pairs);
    note('matches', result.matched);
    note('candidates', analysis.candidates);
    note('replans', replans);
    note('compact', automaton.compactStates);
    for (const { index, matches, engineCalls } of analysis.patterns) {
      const { strategy, requires, runs } = patterns[index];
      note(`${strategy} matches`, matches);
      note(`${strategy} calls`, engineCalls);
      if (requires.some((clauses) => clauses.length > 1)) note('companion matches', matches);
      if (runs.length > 0) note('run matches', matches);
    }
    note('refused', result.set.problems.length);
  });
  check(property, 300);

  const reached = ['literal', 'window', 'document', 'unfiltered', 'companion', 'run'].map(
    (kind) => `${kind} matches`,
  );
  for (const what of [...reached, 'window calls', 'document calls', 'replans', 'compact', 'refused']) {
    assert.ok(seen[what] >= 20, `the generators reach too few ${what}: ${seen[what]}`);
  }
  assert.ok(
    seen.matches > 0.05 * seen.pairs && seen.matches < 0.5 * seen.pairs,
    'matches are common but not the rule',
  );
  assert.ok(seen.candidates < 0.6 * seen.pairs, 'the filter filters');
});
