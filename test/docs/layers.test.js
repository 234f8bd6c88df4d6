import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import test from 'node:test';
import { ROOT } from '../support/command.js';

const LAYERS = ['syntax', 'analysis', 'automaton', 'plan', 'match', 'join'];

const MAY_IMPORT = {
  ...Object.fromEntries(
    LAYERS.map((layer, i) => [layer, [...LAYERS.slice(0, i), 'limits.js', 'display.js']]),
  ),
  automaton: [],
  io: ['index.js'],
  cli: ['index.js', 'io/index.js', 'display.js'],
};

test('imports follow the layers of docs/architecture.md', () => {
  for (const [folder, allowed] of Object.entries(MAY_IMPORT)) {
    for (const name of readdirSync(`${ROOT}src/${folder}`)) {
      const source = readFileSync(`${ROOT}src/${folder}/${name}`, 'utf8');
      for (const [, path] of source.matchAll(/from '\.\.\/([^']+)'/g)) {
        assert.ok(
          allowed.includes(path) || allowed.includes(path.split('/')[0]),
          `${folder}/${name} imports ${path}`,
        );
      }
      assert.equal(source.includes("from 're2'"), `${folder}/${name}` === 'match/re2.ts');
    }
  }
});
