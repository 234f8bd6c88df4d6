import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import test from 'node:test';
import fc from 'fast-check';
import { finish } from '../../dist/common/steps.js';
import { compile } from '../../dist/index.js';
import { NEVER } from '../../dist/rules/rarest.js';
import { chooseWaits } from '../../dist/rules/waits.js';
import { ROOT } from '../support/command.js';
import { check } from '../support/property.js';

const WORDS = Array.from({ length: 8 }, (_, leaf) => `word${leaf}`);

const { condition } = fc.letrec((tie) => {
  const parts = fc.array(tie('condition'), { maxLength: 5 });
  return {
    condition: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom(...WORDS),
      fc.record({ not: tie('condition') }),
      fc.record({ all: parts }),
      fc.tuple(parts, fc.nat()).map(([any, n]) => ({ any, atLeast: 1 + (n % any.length) || undefined })),
    ),
  };
});

/** The cheapest leaves without which it cannot hold, or cannot fail. Of two parts alike, the first is taken. */
function rarest(when, fails, rates) {
  if (when.not) return rarest(when.not, !fails, rates);
  const leaf = WORDS.indexOf(when);
  if (leaf >= 0) return { cost: fails || rates[leaf] === NEVER ? Infinity : rates[leaf], leaves: [leaf] };
  const parts = (when.all ?? when.any).map((part) => rarest(part, fails, rates));
  const needed = when.all?.length ?? when.atLeast ?? 1;
  const watched = fails ? needed : parts.length - needed + 1;
  const cheapest = parts.sort((a, b) => a.cost - b.cost || 0).slice(0, watched);
  const total = cheapest.reduce((sum, { cost }) => sum + cost, watched > parts.length ? Infinity : 0);
  return {
    cost: total === Infinity ? total : Math.min(NEVER - 1, total),
    leaves: cheapest.flatMap(({ leaves }) => leaves),
  };
}

test('each rule waits for its rarest leaves', () =>
  check(
    fc.property(
      fc.array(condition, { maxLength: 6 }),
      fc.array(fc.constantFrom(1, 2, 3, 64, 1000, NEVER - 1, NEVER), { minLength: 8, maxLength: 8 }),
      (conditions, rates) => {
        const all = [{ any: WORDS }, ...conditions];
        const { rules } = compile(all.map((when) => ({ when }))).runner;
        const waits = finish(chooseWaits(rules, Int32Array.from(rates)));
        const expected = all.map((when) => rarest(when, false, rates));
        assert.deepEqual(
          [...waits.always],
          expected.flatMap(({ cost }, rule) => (cost === Infinity ? rule : [])),
        );
        assert.deepEqual(
          WORDS.map((_, leaf) => [...waits.rules.subarray(waits.starts[leaf], waits.starts[leaf + 1])]),
          WORDS.map((_, leaf) =>
            expected.flatMap(({ cost, leaves }, rule) =>
              cost === Infinity ? [] : leaves.filter((own) => own === leaf).map(() => rule),
            ),
          ),
        );
      },
    ),
    1000,
  ));

test('without WebAssembly, two sets can take turns to choose', () => {
  const script = `
    import { compile } from './dist/index.js';
    import { chooseWaits } from './dist/rules/waits.js';
    delete globalThis.WebAssembly;
    const { rules } = compile(Array(20_000).fill({ when: 'a AND b' })).runner;
    const works = [[1, 2], [2, 1]].map((rates) => chooseWaits(rules, Int32Array.from(rates)));
    let [steps, turns] = [[], 0];
    for (; !steps[0]?.done; turns++) steps = works.map((work) => work.next());
    console.log(turns > 2, steps.map(({ value }) => value.starts.join()).join(' '));`;
  const { stdout } = spawnSync(process.execPath, ['--input-type=module', '-e', script], {
    encoding: 'utf8',
    cwd: ROOT,
  });
  assert.equal(stdout, 'true 0,20000,20000 0,0,20000\n');
});
