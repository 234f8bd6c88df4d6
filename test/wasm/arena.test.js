import assert from 'node:assert/strict';
import test from 'node:test';
import { Arenas, MAX_ARENAS } from '../../dist/wasm/arena.js';

const MB = 1 << 20;

/** Its memories are only lengths. */
function arenasOf() {
  const arenas = new Arenas(0, (length) => ({ memory: { u8: { length } } }));
  const claim = (home, bytes) =>
    arenas.claim(bytes, true, (plot) => {
      plot.take(bytes);
      return home;
    });
  return { arenas, claim };
}

test('owners that take turns each get their own home', () => {
  const { arenas, claim } = arenasOf();
  const tickets = [claim('a', 64), claim('b', 20 * MB), claim('c', 64)];
  const homes = [0, 0, 1, 0, 2, 2, 1, 1, 0].map((i) => arenas.homeOf(tickets[i]));
  assert.equal(homes.join(''), 'aabaccbba');
});

test('the home that was asked for last is gone with its arena', () => {
  const { arenas, claim } = arenasOf();
  const ticket = claim('a', 64);
  assert.equal(arenas.homeOf(ticket), 'a');
  for (let i = 0; i < MAX_ARENAS; i++) claim('large', 20 * MB);
  assert.equal(arenas.homeOf(ticket), undefined);
});

test('an owner that is used in every round keeps its arena, and an idle one loses it', () => {
  for (const isUsed of [true, false]) {
    const { arenas, claim } = arenasOf();
    const [ticket] = [claim('a', 8 * MB), claim('b', MB)];
    assert.equal(arenas.homeOf(ticket), 'a');
    for (let round = 0; round < 4; round++) {
      claim('large', 40 * MB);
      if (isUsed) arenas.homeOf(ticket);
    }
    assert.equal(arenas.homeOf(ticket), isUsed ? 'a' : undefined);
  }
});
