import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import test from 'node:test';
import { Worker } from 'node:worker_threads';
import { ROOT } from '../support/command.js';

test('near the limit of a small heap, compile gives a set or an error, and never aborts', () => {
  for (const gap of [' ', '\\\\s+']) {
    const script = `
      import { compile } from 'resieve';
      const word = (n) => (n * 7919).toString(36);
      const set = compile(Array.from({ length: 155000 }, (_, n) => word(n) + '${gap}' + word(n + 1)));
      console.log(set.test(word(5) + ' ' + word(6)));`;
    const args = ['--max-old-space-size=128', '--input-type=module', '-e', script];
    const { stdout, stderr } = spawnSync(process.execPath, args, { encoding: 'utf8', cwd: ROOT });
    assert.match(stdout + stderr, /^true\n$|RangeError: the patterns up to index/);
  }
});

test('a worker with a heap of 32 MB compiles a few thousand patterns', async () => {
  const script = `import(${JSON.stringify(import.meta.resolve('resieve'))}).then(({ compile }) =>
    require('node:worker_threads').parentPort.postMessage(
      compile(Array.from({ length: 3000 }, (_, n) => 'a' + n + 'b+')).match('a7bb')))`;
  const worker = new Worker(script, { eval: true, resourceLimits: { maxOldGenerationSizeMb: 32 } });
  assert.deepEqual(await once(worker, 'message'), [[7]]);
});
