import assert from 'node:assert/strict';
import test from 'node:test';
import { Sampler } from '../../dist/sample/sampler.js';

test('a sample has both kinds of document where they take turns', () => {
  const offsets = Int32Array.from({ length: 2001 }, (_, i) => 1100 * (i >> 1) + 100 * (i & 1));
  const bytes = Buffer.alloc(offsets.at(-1), 'a');
  const sampler = new Sampler(1);
  sampler.add({ bytes, starts: offsets, ends: offsets.subarray(1), count: 2000 });
  assert.ok(Math.abs(sampler.sample.meanBytes - 550) < 100, `a mean of ${sampler.sample.meanBytes}`);
});
