import assert from 'node:assert/strict';
import test from 'node:test';
import fc from 'fast-check';
import { Random } from '../../build/corpus/generate.js';
import { makeCase } from '../support/cases.js';
import { checkCase, shrinkAndDescribe } from '../support/differential.js';
import { notePaths, PATHS } from '../support/paths.js';
import { check, seeds } from '../support/property.js';

test('every method equals the naive loop, on generated patterns and texts', () => {
  const seen = {};
  const total = { pairs: 0, matches: 0, candidates: 0 };
  const property = fc.property(seeds, (seed) => {
    const random = new Random(seed);
    const testCase = makeCase(random, random.pick([1, 6, 25]), 30);
    let result;
    try {
      result = checkCase(testCase);
    } catch {
      assert.fail(shrinkAndDescribe(testCase));
    }
    notePaths(seen, result, testCase);
    total.pairs += result.pairs;
    total.matches += result.matched;
    total.candidates += testCase.texts.flatMap(result.set.candidates).length;
  });
  check(property, 600);

  for (const path of PATHS)
    assert.ok(seen[path] >= 20, `the generators reach too few ${path}: ${seen[path]}`);
  assert.ok(
    total.matches > 0.05 * total.pairs && total.matches < 0.5 * total.pairs,
    'matches are common but not the rule',
  );
  assert.ok(total.candidates < 0.6 * total.pairs, 'the filter filters');
});
