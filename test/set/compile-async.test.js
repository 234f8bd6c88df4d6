import assert from 'node:assert/strict';
import test from 'node:test';
import { CompileError, compile, compileAsync } from 'resieve';

const patterns = Array.from({ length: 20_000 }, (_, n) => `w${n.toString(36)}x\\d`);

test('compileAsync makes the set that compile makes, and lets other work run meanwhile', async () => {
  let turns = 0;
  const timer = setInterval(() => turns++, 0);
  const set = await compileAsync(patterns).finally(() => clearInterval(timer));
  assert.ok(turns >= 3, `${turns} turns`);
  assert.deepEqual(set.match('a w10x7'), [36]);
  assert.ok(Buffer.from(set.save()).equals(compile(patterns).save()));
});

test('it rejects on a bad pattern, and on an abort before or during its work', async () => {
  await assert.rejects(compileAsync(['(']), CompileError);
  await assert.rejects(compileAsync(['a'], { signal: AbortSignal.abort('early') }), /early/);
  const controller = new AbortController();
  const compiling = compileAsync(patterns, { signal: controller.signal });
  controller.abort(new Error('late'));
  await assert.rejects(compiling, /late/);
});
