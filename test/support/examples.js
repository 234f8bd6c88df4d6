import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import test from 'node:test';
import { ROOT } from './command.js';

/** Makes a test of each JavaScript example of a page. A line that ends in `// => value` must give that value. */
export function testExamplesOf(page) {
  const examples = [...readFileSync(ROOT + page, 'utf8').matchAll(/^```js\n([\s\S]*?)^```/gm)];
  for (const [n, [, example]] of examples.entries()) {
    test(`example ${n + 1} of ${page} gives the values that it shows`, () => {
      const checked = example.replace(/^(.*); \/\/ => (.*)$/gm, 'assert.deepEqual($1, $2);');
      assert.notEqual(checked, example);
      const input = `import assert from 'node:assert/strict';\n${checked}`;
      const options = { input, cwd: ROOT, encoding: 'utf8' };
      const { status, stderr } = spawnSync(process.execPath, ['--input-type=module'], options);
      assert.equal(status, 0, stderr);
    });
  }
  return examples.length;
}
