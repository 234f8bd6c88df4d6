import assert from 'node:assert/strict';
import test from 'node:test';
import fc from 'fast-check';
import { Random } from '../../build/corpus/generate.js';
import { check, seeds } from '../support/property.js';
import { makeRuleCase } from '../support/rule-cases.js';
import { checkRuleCase, describeRuleFailure, RULE_PATHS } from '../support/rule-checks.js';

// Generated records lack fields, which is warned of.
process.removeAllListeners('warning');

function holdsForCases(seen, workers) {
  return fc.asyncProperty(seeds, async (seed) => {
    const random = new Random(seed);
    const testCase = makeRuleCase(random, random.pick([1, 4, 15]), 15);
    await checkRuleCase(testCase, seen, workers).catch(async (error) =>
      assert.fail(await describeRuleFailure(testCase, error)),
    );
  });
}

test('every method and join equals the plain evaluation, on generated rules and records', async () => {
  const seen = {};
  await check(holdsForCases(seen, 0), 300);
  for (const path of RULE_PATHS)
    assert.ok(seen[path] >= 15, `the generators reach too few ${path}: ${seen[path]}`);
});

test('so do joins on threads', () => check(holdsForCases({}, 1), 25));
