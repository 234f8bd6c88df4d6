import assert from 'node:assert/strict';
import test from 'node:test';
import { compile } from 'resieve';
import { Replanner } from '../../dist/plan/replanner.js';

const PLANNING = 20e6;

const batch = {
  bytes: Buffer.alloc(1000, 'a'),
  starts: Int32Array.of(0),
  ends: Int32Array.of(1000),
  count: 1,
};

/** The documents after which it plans again, given the work that each takes. */
function replansOver(count, workOf) {
  const replanner = new Replanner(1, 1, 1);
  const replans = [];
  for (let i = 1; i <= count; i++) {
    replanner.observe(batch, 1000, workOf(i), PLANNING);
    if (replanner.due && replanner.restart()) replans.push(i);
  }
  return replans;
}

test('a plan with little work beyond the scan is left alone', () => {
  assert.deepEqual(
    replansOver(200_000, () => 200),
    [],
  );
});

test('on steady text, plans last ever longer', () => {
  assert.deepEqual(
    replansOver(1200, () => 1.5 * PLANNING),
    [1, 33, 1057],
  );
});

test('a document with the work of many rounds counts as so many', () => {
  assert.deepEqual(
    replansOver(40, () => 100.5 * PLANNING),
    [1, 2, 13, 24, 35],
  );
});

test('a change of text is noticed within a round, however long the plan has lasted', () => {
  const replans = replansOver(3000, (i) => (i < 2000 ? 0.11 : 2) * PLANNING);
  assert.deepEqual(replans, [10, 330, 2001]);
});

test('a poor plan is replaced within one large batch', () => {
  const patterns = Array.from({ length: 100 }, (_, n) => `zqxjzqxj-${n}[a-z]+ tease`);
  const line = `${patterns.map((_, n) => `zqxjzqxj-${n}x`).join(' ')} zqxjzqxj-7x tease`;
  const count = 20_000;
  const set = compile(patterns);
  const offsets = Int32Array.from({ length: count + 1 }, (_, i) => i * line.length);
  const found = set.matchBatch(Buffer.from(line.repeat(count)), offsets);
  assert.deepEqual(found, { offsets: offsets.map((_, i) => i), indices: new Int32Array(count).fill(7) });
  assert.ok(set.explain().replans > 0);
});
