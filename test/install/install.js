// Installs the package as users do, outside the checkout. It builds re2 twice, so it is slow.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { copyFileSync, cpSync, existsSync, readFileSync, realpathSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import test from 'node:test';
import { pathToFileURL } from 'node:url';
import { ROOT } from '../support/command.js';
import { folderWith } from '../support/files.js';

function run(cwd, command, ...args) {
  const { status, stdout, stderr } = spawnSync(command, args, { cwd, encoding: 'utf8' });
  assert.equal(status, 0, `${command} ${args.join(' ')}\n${stdout}${stderr}`);
  return stdout.trim();
}

const tools = folderWith({ 'package.json': '{}' });
run(tools(), 'npm', 'install', 'esbuild', 'jest', 'pnpm', 'yarn@1', 'typescript@5');
const tool = (name) => tools(`node_modules/.bin/${name}`);
const tarball = tools(run(ROOT, 'npm', 'pack', '--silent', '--pack-destination', tools()).split('\n').at(-1));
const registry = run(ROOT, 'npm', 'config', 'get', 'registry');

const LONG_JOB = `
  import { joinAsync } from 'resieve';
  import 'resieve/io';
  async function count(workers) {
    const until = Date.now() + 1500;
    function* documents() {
      while (Date.now() < until) yield 'a cat and hay '.repeat(1000);
    }
    let rows = 0;
    for await (const row of joinAsync(documents(), ['(c)at'], { workers, detail: 'all' })) rows++;
    return rows > 0;
  }
  count('auto').then(console.log).then(() => count(1)).catch((error) => console.log(error.message));`;

const UNDER_JEST = `
  test('errors, RegExps and arrays of this realm are understood', async () => {
    const { compile, join, load } = await import('resieve');
    expect(compile(['a(?=b)'], { backtracking: true }).test('ab')).toBe(true);
    expect(compile(['(', /B/i], { onInvalid: 'skip' }).first(Buffer.from('b'))).toBe(1);
    const set = load(compile([{ pattern: 'a', tags: [{}] }]).save());
    expect(set.matchBatch(new Uint8Array([97]), new Int32Array([0, 1])).indices.length).toBe(1);
    expect([...join([{ text: 'a' }], set)].length).toBe(1);
    const { readPatterns } = await import('resieve/io');
    await expect(readPatterns('missing.txt')).rejects.toThrow(/no such file/i);
  });`;

function newProject(manifest = {}) {
  return folderWith({
    'package.json': JSON.stringify({ type: 'module', ...manifest }),
    'long-job.js': LONG_JOB,
    'realm.test.cjs': UNDER_JEST,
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
  copyFileSync(`${ROOT}test/released/0.1.0/consumer.ts`, path('released.ts'));
  const typeCheck = ['--noEmit', '--strict', 'consumer.ts', 'released.ts'];
  run(path(), `${ROOT}node_modules/.bin/tsc`, ...typeCheck, '--module', 'nodenext');
  run(
    path(),
    tool('tsc'),
    ...typeCheck,
    ...'--target es2022 --module es2022 --moduleResolution node10'.split(' '),
  );
  for (const name of ['pyproject.toml', 'resieve_spark/__init__.py', 'resieve_spark/py.typed']) {
    assert.ok(existsSync(path(`node_modules/resieve/src/spark/${name}`)), name);
  }
}

/** Gives a project's re2 the binary of this checkout, which spares it a build. They must be of one version. */
function borrowBinary(path) {
  const manifest = createRequire(realpathSync(path('node_modules/resieve/package.json'))).resolve(
    're2/package.json',
  );
  const versionIn = (file) => JSON.parse(readFileSync(file)).version;
  assert.equal(versionIn(manifest), versionIn(`${ROOT}node_modules/re2/package.json`));
  cpSync(`${ROOT}node_modules/re2/build/Release/re2.node`, `${dirname(manifest)}/build/Release/re2.node`);
}

const PINNED = { resolutions: { re2: '1.24.0' } };

for (const [name, manifest, ...args] of [
  ['pnpm', {}, 'add', '--allow-build=re2', 're2@1.24.0'],
  ['yarn', PINNED, 'add'],
]) {
  test(`with ${name}, as the README says`, () => {
    const path = newProject(manifest);
    run(path(), tool(name), ...args, tarball, '--ignore-scripts', '--registry', registry);
    borrowBinary(path);
    checkInstall(path);
  });
}

test('in bundles and under jest', () => {
  const path = newProject();
  run(path(), 'npm', 'install', '--ignore-scripts', 're2@1.24.0', tarball);
  borrowBinary(path);
  for (const [format, file] of [
    ['esm', 'out/job.mjs'],
    ['cjs', 'out/job.cjs'],
  ]) {
    const settings = ['--bundle', '--platform=node', '--external:re2', `--format=${format}`];
    run(path(), tool('esbuild'), 'long-job.js', ...settings, `--outfile=${file}`);
    assert.match(run(path(), process.execPath, file), /^true\n.*leave resieve external/);
  }
  run(path(), process.execPath, '--experimental-vm-modules', tool('jest'), '--testRegex', 'realm');
});

test('from npm pack, after following the advice for an re2 that was never built', () => {
  const path = newProject();
  run(path(), 'npm', 'install', '--ignore-scripts', tarball);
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
