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
  [...read(file).matchAll(/from '(\.[^']+)\.js'/g)].map(([, path]) => join(dirname(file), `${path}.ts`));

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

test('no file of src/ imports in a circle', () => {
  const done = new Set();
  const visit = (file, trail) => {
    assert.ok(!trail.includes(file), [...trail, file].join(' > '));
    if (!done.has(file)) for (const next of importsOf(file)) visit(next, [...trail, file]);
    done.add(file);
  };
  for (const file of sourcesIn('src')) visit(file, []);
});
