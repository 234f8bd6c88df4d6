import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import test from 'node:test';
import { ROOT } from '../support/command.js';

const sourcesIn = (folder) =>
  readdirSync(ROOT + folder, { recursive: true })
    .filter((name) => name.endsWith('.ts'))
    .map((name) => join(folder, name));

const read = (file) => readFileSync(ROOT + file, 'utf8');

const importsOf = (file) =>
  [...read(file).matchAll(/from '(\.[^']+)\.js'/g)].map(([, path]) =>
    join(dirname(file), `${path.replace('/dist/', '/src/')}.ts`),
  );

test('no folder of src/ holds more than a dozen files', () => {
  const folders = sourcesIn('src').map(dirname);
  for (const folder of new Set(folders))
    assert.ok(folders.filter((other) => other === folder).length <= 12, folder);
});

test('one file loads re2', () => {
  assert.deepEqual(
    sourcesIn('src').filter((file) => read(file).includes("from 're2'")),
    ['src/engine/re2.ts'],
  );
});

test('a folder imports only from those above it in the table of docs/architecture.md', () => {
  const layers = [...read('docs/architecture.md').matchAll(/^\| `(\w+)\/` /gm)].map(([, folder]) => folder);
  const layerOf = (file) => layers.indexOf(file.split('/')[1]);
  for (const file of sourcesIn('src').filter((name) => name !== 'src/index.ts')) {
    assert.ok(layerOf(file) >= 0, `${file} is in no layer`);
    for (const other of importsOf(file))
      assert.ok(layerOf(other) <= layerOf(file), `${file} imports ${other}`);
  }
});

test('no file imports in a circle', () => {
  const done = new Set();
  const visit = (file, trail) => {
    assert.ok(!trail.includes(file), [...trail, file].join(' > '));
    if (!done.has(file)) for (const next of importsOf(file)) visit(next, [...trail, file]);
    done.add(file);
  };
  for (const file of [...sourcesIn('src'), ...sourcesIn('bench')]) visit(file, []);
});

test('each file of src/ opens with a line on its job', () => {
  for (const file of sourcesIn('src')) assert.match(read(file), /^(?:#!.*\n)?\/\/ \S/, file);
});
