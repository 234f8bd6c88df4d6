// Installs the package as users do, outside the checkout. It builds re2 several times, so it is slow.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { copyFileSync, existsSync } from 'node:fs';
import test from 'node:test';
import { pathToFileURL } from 'node:url';
import { ROOT } from '../support/command.js';
import { folderWith } from '../support/files.js';

function run(cwd, command, ...args) {
  const { status, stdout, stderr } = spawnSync(command, args, { cwd, encoding: 'utf8' });
  assert.equal(status, 0, `${command} ${args.join(' ')}\n${stdout}${stderr}`);
  return stdout.trim();
}

function newProject() {
  return folderWith({
    'package.json': '{ "type": "module" }',
    'patterns.txt': 'cat\n',
    'documents.txt': 'a cat\n',
    'import.js': `
      import { joinAsync } from 'resieve';
      import { readDocuments } from 'resieve/io';
      for await (const row of joinAsync(readDocuments('documents.txt'), ['(c)at'], { workers: 1, detail: 'all' })) {
        console.log(row.matches[0].captures[0]);
      }`,
    'require.cjs':
      "console.log(require('resieve').compile(['cat']).test('cat'), typeof require('resieve/io').readPatterns);",
  });
}

function checkInstall(path) {
  assert.equal(run(path(), process.execPath, 'import.js'), 'c');
  assert.equal(run(path(), process.execPath, 'require.cjs'), 'true function');
  const rows = run(
    path(),
    path('node_modules/.bin/resieve'),
    'join',
    'patterns.txt',
    'documents.txt',
    '--workers',
    '1',
  );
  assert.equal(rows, '{"document_id":1,"pattern_id":1,"pattern":"cat"}');
  copyFileSync(`${ROOT}test/install/consumer.ts`, path('consumer.ts'));
  run(path(), `${ROOT}node_modules/.bin/tsc`, '--noEmit', '--strict', '--module', 'nodenext', 'consumer.ts');
  for (const name of ['pyproject.toml', 'resieve_spark/__init__.py', 'resieve_spark/py.typed']) {
    assert.ok(existsSync(path(`node_modules/resieve/src/spark/${name}`)), name);
  }
}

test('from npm pack, after following the advice for an re2 that was never built', () => {
  const path = newProject();
  const tarball = run(ROOT, 'npm', 'pack', '--silent', '--pack-destination', path()).split('\n').at(-1);
  run(path(), 'npm', 'install', '--ignore-scripts', path(tarball));
  const { status, stderr } = spawnSync(path('node_modules/.bin/resieve'), ['explain', path('patterns.txt')], {
    encoding: 'utf8',
  });
  assert.equal(status, 2);
  run(path(), ...stderr.match(/Run "(npm rebuild [^"]*)"/)[1].split(' '));
  checkInstall(path);
});

test('from a git URL, which takes the last commit', () => {
  const path = newProject();
  run(path(), 'npm', 'install', `git+${pathToFileURL(ROOT)}`);
  checkInstall(path);
});
