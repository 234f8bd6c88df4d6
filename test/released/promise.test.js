// Programs that were written against a released version keep working.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import test from 'node:test';
import { VERSION } from '../../dist/common/version.js';
import { ROOT } from '../support/command.js';
import { testExamplesOf } from '../support/examples.js';

assert.ok(testExamplesOf('test/released/0.1.0/examples.md') > 0);

test('the TypeScript consumer of 0.1.0 type-checks', () => {
  const args = ['--ignoreConfig', '--noEmit', '--strict', '--module', 'nodenext', 'consumer.ts'];
  const options = { cwd: `${ROOT}test/released/0.1.0`, encoding: 'utf8' };
  const { status, stdout } = spawnSync(`${ROOT}node_modules/.bin/tsc`, args, options);
  assert.deepEqual([status, stdout], [0, '']);
});

test('the code, both packages and the changelog name one version', () => {
  for (const [file, line] of [
    ['package.json', `"version": "${VERSION}"`],
    ['src/spark/pyproject.toml', `version = "${VERSION}"`],
    ['CHANGELOG.md', `## ${VERSION}`],
  ])
    assert.ok(readFileSync(ROOT + file, 'utf8').includes(line), file);
});
