import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import test from 'node:test';
import { ROOT, resieve } from '../support/command.js';

const pages = [
  'README.md',
  ...readdirSync(`${ROOT}docs`)
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

for (const page of pages) {
  const text = readFileSync(ROOT + page, 'utf8');

  for (const [n, [, example]] of [...text.matchAll(/^```js\n([\s\S]*?)^```/gm)].entries()) {
    test(`example ${n + 1} of ${page} gives the values that it shows`, () => {
      const checked = example.replace(/^(.*); \/\/ => (.*)$/gm, 'assert.deepEqual($1, $2);');
      assert.notEqual(checked, example);
      const input = `import assert from 'node:assert/strict';\n${checked}`;
      const { status, stderr } = spawnSync(process.execPath, ['--input-type=module'], {
        input,
        cwd: ROOT,
        encoding: 'utf8',
      });
      assert.equal(status, 0, stderr);
    });
  }
}

test('links between the pages lead somewhere', () => {
  for (const page of pages) {
    for (const [, target, anchor] of readFileSync(ROOT + page, 'utf8').matchAll(
      /\]\(([\w./-]*)(?:#([\w-]+))?\)/g,
    )) {
      const path = target ? join(ROOT, dirname(page), target) : ROOT + page;
      assert.ok(existsSync(path), `${page}: ${target}`);
      if (anchor)
        assert.match(readFileSync(path, 'utf8'), new RegExp(`^#+ ${anchor.replaceAll('-', ' ')}$`, 'im'));
    }
  }
});

test("the README's rows are those of npm start", () => {
  const { scripts } = JSON.parse(readFileSync(`${ROOT}package.json`));
  const printed = resieve(scripts.start.split(' ').slice(2), { cwd: ROOT }).stdout.split('\n');
  const shown = readFileSync(`${ROOT}README.md`, 'utf8')
    .match(/^```text\n([\s\S]*?)\n```/m)[1]
    .split('\n');
  assert.deepEqual(
    shown.filter((line) => !printed.includes(line)),
    ['...'],
  );
});
