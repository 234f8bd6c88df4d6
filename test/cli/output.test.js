import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { chmodSync, closeSync, openSync, readdirSync, readFileSync, statSync, writeSync } from 'node:fs';
import test from 'node:test';
import { inShell, resieve, started } from '../support/command.js';
import { folderWith } from '../support/files.js';

const ROW = '{"document_id":1,"pattern_id":1,"pattern":"cat"}\n';
const onLinux = { skip: process.platform !== 'linux', timeout: 60_000 };

/** Runs `line` in a new folder. */
function run(line, files = {}) {
  const path = folderWith({ 'd.txt': 'cat\n', log: 'old\n', ...files });
  return { ...inShell(line, { cwd: path() }), path, read: (name) => readFileSync(path(name), 'utf8') };
}

test('a cell that is only a number is left alone, and all else that a spreadsheet would run is guarded', () => {
  const numbers = [
    '-8,99',
    '-1.234.567,8',
    '-1,23,45,678',
    '-1,23,456.7891',
    '-1,207.00',
    '-$5.00',
    '-1.207,00 €',
    "-1'207",
    '+5',
    '-.5',
    '-3%',
    '-1e-7',
  ];
  const formulas = [
    '-1+2',
    '-1-2',
    '+49 30 1234',
    '+33.6.12.34',
    '+1.555.1234',
    '=5',
    '-A1',
    '-1E',
    '-$A$1',
    '+5*2',
    '@5',
    '-',
    '-1,SUM(A1)',
    ' =1',
  ];
  const { stdout } = resieve(['-e', '.', '--document-columns', 'text', '--format', 'tsv'], {
    input: [...numbers, ...formulas].join('\n'),
  });
  const cells = stdout.split('\n').map((line) => line.split('\t')[1]);
  assert.deepEqual(cells.slice(1, -1), [...numbers, ...formulas.map((text) => `'${text}`)]);
});

test('a short write is an error', onLinux, () => {
  for (const command of ['join -e cat', 'replace -e cat --replacement dog']) {
    for (const to of ['>', '-o']) {
      const { status, stderr } = run(`ulimit -f 1; resieve ${command} d.txt ${to} out`, {
        'd.txt': 'cat\n'.repeat(900),
      });
      assert.equal(status, 2);
      assert.match(stderr, /cannot write .*EFBIG/);
    }
  }
});

test('a standard error that cannot be written changes neither the rows nor the status', onLinux, () => {
  for (const [flags, status, stdout] of [
    ['-e cat', 0, ROW],
    ['-e cat -e /x/i', 0, ROW],
    ['-q -e cat', 0, ''],
    ['-q -e dog', 1, ''],
    ['-e "("', 2, ''],
  ]) {
    const result = run(`resieve ${flags} d.txt 2>/dev/full`);
    assert.deepEqual([result.status, result.stdout], [status, stdout], flags);
  }
});

test('--format json writes one array, and a .json file without it gets a warning', () => {
  assert.match(run('resieve -e cat d.txt -o o.json').stderr, /o\.json gets JSON Lines.*--format json/);
  assert.match(run('resieve explain -e cat -o o.json').stderr, /o\.json gets text.*--format json/);
  const files = { 'd.txt': 'é cat\n'.repeat(200_000) };
  for (const flags of ['-e cat --document-columns text', '-e dog', '-e cat --totals']) {
    const { stderr, read, path } = run(`resieve ${flags} d.txt --format json -o o.json`, files);
    assert.equal(stderr, '');
    assert.deepEqual(JSON.parse(read('o.json')), resieve([...flags.split(' '), path('d.txt')]).rows);
  }
  const cut = run('resieve -e cat d.jsonl --format json', { 'd.jsonl': '{"text":"cat"}\n{' });
  assert.deepEqual([cut.status, cut.stdout], [2, `[\n${ROW}`]);
});

test('an input is not written to, by any way', () => {
  for (const line of [
    'resieve -e cat -o d.txt < d.txt',
    'resieve replace -e cat --replacement X -o d.txt < d.txt',
    'resieve join - log -o d.txt < d.txt',
    'resieve -e cat d.txt >> d.txt',
    'resieve replace -e cat --replacement X < d.txt >> d.txt',
  ]) {
    const { status, stderr, read } = run(line);
    assert.deepEqual([status, read('d.txt')], [2, 'cat\n'], line);
    assert.match(stderr, /would destroy an input/);
  }
});

test('an output that the shell has opened is appended to', onLinux, () => {
  for (const to of ['/dev/stdout >>', '/dev/stderr 2>>', '/dev/fd/3 3>>', 'log >>'])
    assert.equal(run(`resieve -e cat d.txt -o ${to} log`).read('log'), `old\n${ROW}`, to);
});

test('--output leaves a read-only file, and keeps a mode and a link', () => {
  const { path, read, status, stderr } = run('chmod 444 log; resieve -e cat d.txt -o log');
  assert.deepEqual([status, read('log')], [2, 'old\n']);
  assert.match(stderr, /cannot write log: it is read-only/);
  chmodSync(path('log'), 0o640);
  inShell('ln -s log a; ln -s new b; for to in a b; do resieve -e cat d.txt -o $to; done', { cwd: path() });
  assert.deepEqual([read('log'), read('new'), statSync(path('log')).mode & 0o777], [ROW, ROW, 0o640]);
});

test('-q and errors do not wait for the writer of a pipe', onLinux, async () => {
  for (const [flags, text, status] of [
    ['-q', 'cat\n', 0],
    ['--workers=0', '{"text":"a"}\n{\n', 2],
  ]) {
    for (const workers of ['0', '2']) {
      const fifo = folderWith()('fifo');
      spawnSync('mkfifo', [fifo]);
      const writer = openSync(fifo, 'r+');
      writeSync(writer, text);
      assert.equal((await started(['-e', 'cat', flags, '--workers', workers, fifo]).ended).status, status);
      closeSync(writer);
    }
  }
});

test('a pipe is read whole, whether its writer is early or late', onLinux, () => {
  for (const line of [
    'resieve -e cat <(echo cat)',
    'resieve -f <(echo cat) <(sleep 1; echo cat)',
    'echo cat | resieve -e cat /dev/stdin',
    'mkfifo f; echo cat > f & resieve -e cat /dev/stdin < f',
    'mkfifo f; (sleep 1; echo cat > f) & resieve -e cat f',
  ])
    assert.equal(run(line).stdout, ROW, line);
  assert.match(run('resieve -e cat < .').stderr, /standard input: it is a folder/);
});

test('a signal ends a match that would never end, and says what became of --output', onLinux, async () => {
  for (const signal of ['SIGINT', 'SIGTERM']) {
    const path = folderWith({ log: 'old\n' });
    const { child, ended, said } = started(['--backtracking', '-e', '^(?=(a+)+$)', '-o', path('log')]);
    // The odd byte's warning comes just before the match.
    child.stdin.write(Buffer.from(`${'a'.repeat(80)}\xe9\n`, 'latin1'));
    await said(/Windows-1252/);
    child.kill(signal);
    const end = await ended;
    assert.equal(end.signal, signal);
    assert.match(end.stderr, /results are dropped and .*log is unchanged/);
    assert.deepEqual([readdirSync(path()), readFileSync(path('log'), 'utf8')], [['log'], 'old\n']);
  }
});
