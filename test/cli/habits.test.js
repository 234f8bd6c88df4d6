import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import test from 'node:test';
import { gunzipSync } from 'node:zlib';
import { MAIN, resieve } from '../support/command.js';
import { folderWith } from '../support/files.js';

const path = folderWith({
  'd.txt': 'A Cat\n\nconcat\n-x.\ncafé dog\n',
  'p.csv': 'id,pattern,flags\nc,cat,m\nd,dog,\nz,zebra,\n',
  'p.txt': 'dog\n',
  'd.jsonl': '{"key":"k","title":"cat","text":"dog","line":9}\n{"title":"ca","text":"t"}\n',
  'bad.txt': Array.from({ length: 1000 }, (_, n) => (n % 2 ? `a${n}(?=b)` : `(a${n}`)).join('\n'),
  'many.txt': Array.from({ length: 500 }, (_, n) => `\\bé${n}`).join('\n'),
});
const run = (line, options) => resieve(line.split(' '), { cwd: path(), ...options });
const pairs = (line) =>
  run(line)
    .rows.map((row) => `${row.document_id}${row.pattern_id ?? ''}`)
    .join(' ');

test("grep's flags", () => {
  const expected = {
    'join -e cat -e -x d.txt': '21 32',
    '-e cat -f p.txt d.txt': '21 42',
    'join -i p.csv d.txt': '1c 2c 4d',
    'join -iw p.csv d.txt': '1c 4d',
    'join -F -e . d.txt': '31',
    'join -x -e con.at -e dog d.txt': '21',
    'join -v p.csv d.txt': '1 3',
    'join --ignore-accents -w -e cafe d.txt': '41',
    'join -e dog -e caf --pick first d.txt': '41',
    'join -e con -e concat --pick longest d.txt': '22',
  };
  for (const [line, rows] of Object.entries(expected)) assert.equal(pairs(line), rows, line);
  const quiet = ['-e cat', '-e zebra', '-v -e .', '-e ('].map((flags) => run(`join -q ${flags} d.txt`));
  assert.deepEqual(
    quiet.map(({ status, stdout }) => [status, stdout]),
    [
      [0, ''],
      [1, ''],
      [1, ''],
      [2, ''],
    ],
  );
  assert.match(run('join p.csv --ignorecase').stderr, /did you mean --ignore-case\?/);
  assert.match(run('join p.csv --fromat csv').stderr, /did you mean --format\?/);
});

test('any document has a file and a line, and --id names its id', () => {
  const cells = (line) => run(line).rows.map((row) => Object.values(row).slice(0, 3));
  assert.deepEqual(cells('join p.txt d.txt --document-columns file,line'), [[4, 'd.txt', 5]]);
  assert.deepEqual(cells('join -e . d.jsonl --id key --document-columns file,line'), [
    ['k', 'd.jsonl', 9],
    [2, 'd.jsonl', 2],
  ]);
  assert.match(run('join -e . d.jsonl --id nope').stderr, /no document has the field "nope"/);
});

test('each --text is searched, and no match spans two', () => {
  assert.equal(pairs('join p.csv d.jsonl --text title --text text'), '1c 1d');
});

test('--detail spans gives offsets and groups', () => {
  assert.deepEqual(run('join -e (?<n>d)(x)?og d.txt --detail spans').rows[0].spans, [
    { start: 5, end: 8, text: 'dog', captures: ['d', null], groups: { n: 'd' } },
  ]);
});

test('--format lines, and --totals', () => {
  assert.equal(run('join p.csv d.txt --format lines').stdout, 'd.txt:3:c:concat\nd.txt:5:d:café dog\n');
  assert.equal(run('join -v p.csv d.txt --format lines').stdout, 'd.txt:1:A Cat\nd.txt:2:\nd.txt:4:-x.\n');
  assert.equal(
    run('join -i p.csv d.txt --totals --format csv').stdout,
    'pattern_id,pattern,documents\nc,cat,2\nd,dog,1\nz,zebra,0\n',
  );
});

test('--output writes what its name says, or refuses it, and never destroys an input', () => {
  const written = (name) => run(`join p.txt d.txt -o ${name}`).status === 0 && readFileSync(path(name));
  assert.equal(String(written('out.tsv')), 'document_id\tpattern_id\tpattern\n4\t1\tdog\n');
  assert.equal(String(gunzipSync(written('out.csv.gz'))), 'document_id,pattern_id,pattern\n4,1,dog\n');
  assert.equal(String(written('out.json')), '{"document_id":4,"pattern_id":1,"pattern":"dog"}\n');
  for (const name of ['out.xlsx', 'out.parquet'])
    assert.match(run(`join p.txt d.txt -o ${name}`).stderr, /cannot write a \.\w+ file/);
  for (const line of ['d.txt -o ./d.txt', 'd.txt -o p.txt', '. -o d.txt'])
    assert.match(run(`join p.txt ${line}`).stderr, /would destroy an input/);
  assert.equal(readFileSync(path('p.txt'), 'utf8'), 'dog\n');
});

test('join warns of patterns that do not mean what they seem to', () => {
  const warnings = {
    '\\bthé\\b': /\\b is ASCII only.*-w/,
    '\\R(?=a)': /\\R is just the letter R/,
    'a.{,9}b': /write \{0,n\}/,
    '\bcat': /a backspace/,
    '\\<cat\\>': /no edges of a word.*-w/,
    'a.\\<(cat|dog)\\>,': /no edges of a word/,
    '\\<key=': /no edges of a word/,
    '/cat/i': /slashes/,
    '\\x89PNG': /matches no single byte/,
    '(?:^|\\PL)мир(?:\\PL|$)': /takes up the neighbour/,
    'a*': /matches every document/,
  };
  for (const [pattern, warning] of Object.entries(warnings))
    assert.match(run(`join --backtracking -e ${pattern} d.txt`).stderr, warning);
  assert.equal(run('join -e /usr/bin -e caf\\xe9 -e [^\\x80-\\xff]x -e \\{,9} d.txt').stderr, '');
  assert.match(
    run('join many.txt d.txt').stderr,
    /^[^\n]*many\.txt, line 1[^\n]*\n[^\n]*499 more like that\n$/,
  );
});

test('many patterns give few lines, unless all are asked for', () => {
  const lines = (text) => text.split('\n').length;
  const { stderr } = run('join bad.txt d.txt');
  assert.ok(lines(stderr) < 12, stderr);
  assert.match(stderr, /line 1: .*missing \)[\s\S]*497 more[\s\S]*line 2: .*--backtracking[\s\S]*497 more/);
  assert.ok(lines(run('explain many.txt d.txt').stdout) < 100);
  assert.ok(lines(run('explain many.txt --all').stdout) > 1500);
  assert.match(
    run('explain many.txt').stdout,
    /\nnot listed: [\d,]+ patterns, [\d,]+ of them with warnings: --all lists each\n$/,
  );
});

test('on a terminal, the table and the help fit, and matches have colour', {
  skip: spawnSync('script', ['--version']).status !== 0,
}, () => {
  const shown = (line, env) =>
    spawnSync(
      'script',
      ['-qec', `stty cols 44; "${process.execPath}" "${MAIN}" ${line} 2>/dev/null`, '/dev/null'],
      {
        cwd: path(),
        encoding: 'utf8',
        env: { ...process.env, TERM: 'xterm', NO_COLOR: '', ...env },
      },
    ).stdout;
  for (const line of [
    '--help',
    `join -e ${'dog'.padEnd(90, '?x').replace('dog?', 'dogx?')} -e dog d.txt --document-columns text,file`,
  ]) {
    const widths = shown(line)
      .split('\r\n')
      .map(({ length }) => length);
    assert.ok(widths.length > 3 && Math.max(...widths) <= 44 && Math.max(...widths) > 36, line);
  }
  assert.ok(shown('join p.txt d.txt --format lines').includes('café \x1b[1;31mdog\x1b[m'));
  assert.equal(shown('join p.txt d.txt --format lines', { NO_COLOR: '1' }), 'd.txt:5:1:café dog\r\n');
});

test('a saved set serves wherever patterns do', () => {
  assert.equal(run('compile -iw p.csv -o p.set').status, 0);
  assert.deepEqual(run('join p.set d.txt --workers 1').rows, run('join -iw p.csv d.txt').rows);
  assert.equal(run('replace p.set d.txt --replacement X').stdout, 'A X\n\nconcat\n-x.\ncafé X\n');
  assert.match(run('explain p.set').stdout, /^patterns: 3/);
  assert.match(run('join -w p.set d.txt').stderr, /--whole-words cannot change the saved set/);
  const cut = folderWith({ 'cut.set': readFileSync(path('p.set')).subarray(0, 99) })('cut.set');
  assert.match(run(`join ${cut} d.txt`).stderr, /cut\.set: the saved set is cut off/);
});

test('a letter that is composed on one side and decomposed on the other gets a warning', () => {
  const said = (flags, input) => run(`join ${flags}`, { input }).stderr;
  assert.match(said('-e café', 'cafe\u0301\n'), /standard input: it has "é" as a letter and a mark/);
  assert.match(said('-e café', '{"text":"cafe\\u0301"}\n'), /it has "é"/);
  for (const pattern of ['-i -e CAFÉ', '-e caf\\xe9'])
    assert.match(said(pattern, 'cafe\u0301\n'), /it has "é"/);
  assert.match(said('-e 한', '한\n'.normalize('NFD')), /it has "한"/);
  assert.match(said('-e cafe\u0301', 'café\n'), /a pattern has "é" as a letter and a mark/);
  assert.equal(said('-e café --ignore-accents', 'cafe\u0301\n') + said('-e café', 'café a\u0301\n'), '');
});
