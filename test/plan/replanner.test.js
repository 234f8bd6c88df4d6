import assert from 'node:assert/strict';
import test from 'node:test';
import { REPLAN_BASE } from '../../dist/plan/costs.js';
import { Replanner } from '../../dist/plan/replanner.js';

const batch = {
  bytes: Buffer.alloc(1000, 'a'),
  starts: Int32Array.of(0),
  ends: Int32Array.of(1000),
  count: 1,
};

/** The documents after which it plans again, given the work that each takes. */
function replansOver(count, workOf) {
  const replanner = new Replanner(1, 1);
  const replans = [];
  for (let i = 1; i <= count; i++) {
    replanner.observe(batch, 1000, workOf(i), 0);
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
    replansOver(1200, () => 2 * REPLAN_BASE),
    [1, 33, 1057],
  );
});

test('a change of text is noticed within a round, however long the plan has lasted', () => {
  const replans = replansOver(3000, (i) => (i < 2000 ? 0.11 : 2) * REPLAN_BASE);
  assert.deepEqual(replans, [10, 330, 2001]);
});
