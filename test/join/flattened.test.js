import assert from 'node:assert/strict';
import test from 'node:test';
import { setImmediate as nextTurn } from 'node:timers/promises';
import fc from 'fast-check';
import { Flattened } from '../../dist/join/flattened.js';
import { check } from '../support/property.js';

const FAILS = 0;

function* itemsOf(numbers, log) {
  for (const number of numbers) {
    log.push(number);
    if (number === FAILS) throw 'a part failed';
    yield number;
  }
}

/** Yields the parts themselves, or if `flat` their items. A null is a failure between two parts. */
async function* generate(parts, flat, log) {
  try {
    for (const part of parts) {
      if (part === null) throw 'the parts failed';
      await nextTurn();
      if (!flat) yield itemsOf(part, log);
      else for (const item of itemsOf(part, log)) yield item;
    }
  } finally {
    await nextTurn();
    log.push('cleaned up');
  }
}

/** Makes the calls, and after each may wait for the answer to the oldest that it has not waited for. */
async function answers(iterator, calls) {
  const all = [];
  let waitedFor = 0;
  for (const [method, waits] of calls) {
    all.push(iterator[method](`given to ${method}`).catch((error) => ({ error })));
    if (waits) await all[waitedFor++];
  }
  return Promise.all(all);
}

test('any calls, also overlapping ones, get the answers of an async generator and do the same work', () => {
  const parts = fc.array(fc.option(fc.array(fc.nat(20), { maxLength: 4 }), { freq: 12 }));
  const method = fc.constantFrom(...Array(12).fill('next'), 'return', 'throw');
  const calls = fc.array(fc.tuple(method, fc.boolean()), { size: 'medium', maxLength: 25 });
  return check(
    fc.asyncProperty(parts, calls, async (parts, calls) => {
      const [log, expectedLog] = [[], []];
      assert.deepEqual(
        await answers(new Flattened(generate(parts, false, log), async () => {}), calls),
        await answers(generate(parts, true, expectedLog), calls),
      );
      assert.deepEqual(log, expectedLog);
    }),
    2000,
  );
});
