import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import test from 'node:test';

// These count what is held, each in a process of its own.

function run(script) {
  const preamble = `
    import { compile } from 'resieve';
    const heldBytes = () => {
      for (let i = 0; i < 3; i++) gc();
      return process.memoryUsage().arrayBuffers;
    };`;
  const { stdout, stderr } = spawnSync(
    process.execPath,
    ['--expose-gc', '--input-type=module', '-e', preamble + script],
    { encoding: 'utf8' },
  );
  assert.equal(stderr, '');
  return JSON.parse(stdout);
}

test('sets keep nothing of the size of their last text', () => {
  const held = run(`
    const asks = [
      () => compile(['a']).count,
      () => compile(['a']).extract,
      () => compile(['e'], { ignoreAccents: true }).count,
      () => compile(['a.{0,90}zq', 'é.{0,90}qz']).match,
    ].flatMap((make) => [make(), make(), make()]);
    const before = heldBytes();
    (() => {
      const text = Buffer.from('é a zq qz '.repeat(5e5));
      for (const ask of asks) ask(text);
    })();
    console.log(JSON.stringify([heldBytes() - before, asks.length]));`);
  assert.ok(held[0] < 10e6, `${held[0]} bytes are held`);
});
