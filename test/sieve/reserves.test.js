import assert from 'node:assert/strict';
import test from 'node:test';
import fc from 'fast-check';
import { DEFAULT_TUNING } from '../../dist/plan/tuning.js';
import { buildSet } from '../../dist/set/build-set.js';
import { naive } from '../support/oracle.js';
import { check } from '../support/property.js';

const LINES = Array.from({ length: 4000 }, (_, n) => `job ${n} was sent to the depot`);

const planned = (patterns, tuning, options = { sample: LINES }) =>
  buildSet(patterns, options, {
    ...DEFAULT_TUNING,
    warmUpBytes: 0,
    patience: Infinity,
    loopAllowance: Infinity,
    ...tuning,
  });

test('a companion is a reserve in brief documents, but not on behalf of RegExp', () => {
  const omits = (pattern, sample) =>
    planned([pattern], {}, { sample, backtracking: true }).runner.plan.omitsReserves;
  assert.deepEqual(
    [
      omits('kestrel.*ox', LINES),
      omits('kestrel.*ox', [LINES.join('\n')]),
      omits('(?<!x)kestrel.*ox', LINES),
    ],
    [true, false, false],
  );
});

for (const start of ['(?s)zqx.*', 'zqx.*', '(?i)kestrel.*', '(?:zqx|zqy|zqz).*']) {
  test(`a plan for brief texts takes one long line without an engine run for each ${start}WORD`, (t) => {
    const words = Array.from({ length: 200 }, (_, n) => `crowbar${n}x`);
    const set = planned(words.map((word) => start + word));
    const engines = t.mock.method(set.runner.engines, 'of');
    const line = `${' hay'.repeat(100_000)} ${words.join(' ')} zqx kestrel crowbar7x`;
    assert.deepEqual([set.runner.plan.omitsReserves, set.match(line)], [true, [7]]);
    assert.ok(engines.mock.callCount() < words.length / 10);
  });
}

test('a long document among brief ones is the only one that is walked', () => {
  const set = planned(['kestrel.*ox', 'lantern.*elk'], { heldGear: 1 });
  const documents = LINES.with(2000, ' hay'.repeat(2000));
  const offsets = [0];
  for (const { length } of documents) offsets.push(offsets.at(-1) + length);
  set.matchBatch(Buffer.from(documents.join('')), Int32Array.from(offsets));
  assert.equal(offsets.at(-1) - set.runner.sieve.tenant.home.scanners[0].skipped, 8000);
});

test('with reserves, brief and long documents give the answers of the naive loop, in every gear', () => {
  const patterns = [
    'kestrel.*ox',
    '(?i)ox.*crowbar',
    '(?s)é.*harbour',
    'lantern.{0,70}elk',
    'lantern.*kestrel',
    '(?i)elk[^"]*marmot',
  ];
  const oracle = naive(patterns);
  const words = 'kestrel ox OX crowbar é harbour lantern elk EL\u212a marmot " \n'.split(' ');
  const texts = fc.array(
    fc
      .array(fc.constantFrom(...words, ' ', ' hay'.repeat(15)), { maxLength: 8 })
      .map((parts) => parts.join('') + ' '.repeat(60)),
    { minLength: 1, maxLength: 5 },
  );
  for (const heldGear of [0, 1, 2, 3, 4]) {
    const set = planned(patterns, { heldGear, reserveBytes: 150 });
    assert.ok(set.runner.plan.omitsReserves);
    check(
      fc.property(texts, (documents) => {
        const offsets = [0];
        for (const text of documents) offsets.push(offsets.at(-1) + Buffer.byteLength(text));
        const found = set.matchBatch(Buffer.from(documents.join('')), Int32Array.from(offsets));
        const expected = documents.map((text) => oracle.match(text));
        assert.deepEqual(
          documents.map((_, i) => [...found.indices.subarray(found.offsets[i], found.offsets[i + 1])]),
          expected,
        );
        assert.deepEqual(
          documents.map((text) => set.match(text)),
          expected,
        );
      }),
      300,
    );
    assert.equal(set.runner.sieve.tenant.home.scanners[0].skipped > 0, heldGear > 0);
  }
});
