import assert from 'node:assert/strict';
import test from 'node:test';
import fc from 'fast-check';
import { Random } from '../../build/corpus/generate.js';
import { check, seeds } from '../support/property.js';
import { checkRewriting, checkWaysIn } from '../support/rewriting.js';

test("a rewritten file reads as the library's replace of each text, and keeps every other byte", async () => {
  const runs = 3000;
  let done = 0;
  await check(
    fc.asyncProperty(seeds, async (seed) => {
      done += Number(await checkRewriting(new Random(seed)));
    }),
    runs,
  );
  assert.ok(done > 0.9 * runs, `only ${done} were not refused`);
});

test('results are the same with and without threads, and from a file, a pipe or a folder', () =>
  check(
    fc.asyncProperty(seeds, (seed) => checkWaysIn(new Random(seed))),
    80,
  ));
