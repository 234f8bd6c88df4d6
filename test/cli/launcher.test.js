import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import test from 'node:test';
import { ROOT } from '../support/command.js';
import { folderWith } from '../support/files.js';

/** It says whether V8 has taken the bytecode. */
const SPY = `const vm = require('vm');
vm.Script = class extends vm.Script {
  constructor(...args) { super(...args); console.error(this.cachedDataRejected === false); }
};`;

const path = folderWith({ 'spy.cjs': SPY, 'package.json': '{"type":"module"}' });
cpSync(`${ROOT}dist`, path('dist'), { recursive: true });
symlinkSync(path('dist/cli/main.js'), path('linked.js'));

function help(main, ...flags) {
  const args = [...flags, '--require', path('spy.cjs'), path(main), '--help'];
  const { stdout, stderr } = spawnSync(process.execPath, args, { encoding: 'utf8' });
  return [stdout.split(' ')[0], stderr.trim()];
}

test('the command runs from its bytecode, and from its source where that is edited or the bytecode is gone', () => {
  assert.deepEqual(help('dist/cli/main.js'), ['resieve', 'true']);
  assert.equal(help('linked.js', '--preserve-symlinks-main')[0], 'resieve');
  const source = readFileSync(path('dist/command.js'), 'utf8');
  writeFileSync(path('dist/command.js'), source.replace('resieve joins', 'RESIEVE joins'));
  assert.deepEqual(help('dist/cli/main.js'), ['RESIEVE', 'false']);
  writeFileSync(path('dist/command.js'), source);
  for (const name of readdirSync(path('dist'))) if (name.endsWith('.bytecode')) rmSync(path(`dist/${name}`));
  assert.deepEqual(help('dist/cli/main.js'), ['resieve', 'false']);
});
