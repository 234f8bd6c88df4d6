import assert from 'node:assert/strict';

import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import test from 'node:test';
import { inShell, ROOT, resieve } from '../support/command.js';
import { testExamplesOf } from '../support/examples.js';

const pages = [
  'README.md',
  ...readdirSync(`${ROOT}docs`)
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

for (const page of pages) testExamplesOf(page);

test('every export has a doc comment', () => {
  for (const index of ['src/index.ts', 'src/io/index.ts']) {
    for (const [, names, from] of readFileSync(ROOT + index, 'utf8').matchAll(
      /\{([^}]*)\} from '(.*)\.js'/g,
    )) {
      const source = readFileSync(join(ROOT, dirname(index), `${from}.ts`), 'utf8');
      for (const [name] of names.replaceAll('type ', '').matchAll(/\w+/g))
        assert.ok(new RegExp(String.raw`\*/\nexport (?:async )?\w+\*? ${name}\b`).test(source), name);
    }
  }
});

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

test('a command that a page shows with its output prints those lines', () => {
  const shown = pages.flatMap((page) => [
    ...readFileSync(ROOT + page, 'utf8').matchAll(/^```sh\n(resieve .*)\n```\n\n```text\n([^`]*)```/gm),
  ]);
  assert.ok(shown.length >= 3);
  for (const [, command, output] of shown) {
    const { stdout, stderr } = inShell(command, { cwd: ROOT });
    const lines = output.trimEnd().split('\n');
    assert.deepEqual([lines.filter((line) => !stdout.split('\n').includes(line)), stderr], [[], ''], stdout);
  }
});
