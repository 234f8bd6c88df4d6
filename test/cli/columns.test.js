import assert from 'node:assert/strict';
import test from 'node:test';
import { resieve } from '../support/command.js';
import { folderWith } from '../support/files.js';

const NUMBERS = '"a":1.10,"b":1e400,"u":{"id":1234567890123456789,"l":[-0, 0.1234567890123456789]}';
const path = folderWith({
  'n.jsonl': `{"id":1.0,"text":"cat",${NUMBERS}}\n`.repeat(100),
  'p.jsonl': `{"id":2.50,"pattern":"cat",${NUMBERS}}\n`,
  'd.csv': 'id,url,"Amount, EUR",text\n2,u,-5,cat\n,v,6,cat\n',
  'p.csv': 'id,pattern,"Rate, %",ids\n2,cat,1,x\n,ca,2,y\n,c,3,z\n',
  'one.jsonl': '{"ID":5,"pattern":"a"}\n',
  'two.jsonl': '{"id":6,"ID":6,"pattern":"a"}\n',
  'by-ids.json': '{"a":{"regex":"cat","w":1.10}}',
  'both.csv': 'pattern,regex\nfoo,cat\n',
  'mixed.jsonl': '{"id":2,"text":"cat"}\n{"text":"cat"}\n{"id":null,"text":"cat"}\n',
});
const run = (...args) => resieve(['join', ...args], { cwd: path() });
const firstLines = ({ stdout }, count) => stdout.split('\n').slice(0, count).join('\n');

test('numbers reach the rows as they are written', () => {
  const cells = (side) =>
    `"${side}_a":1.10,"${side}_b":1e400,"${side}_u.id":"1234567890123456789","${side}_u.l":[-0,0.1234567890123456789]`;
  const flags = [
    'p.jsonl',
    'n.jsonl',
    '--document-columns',
    'a,b,u.id,u.l',
    '--pattern-columns',
    'a,b,u.id,u.l',
  ];
  for (const workers of ['0', '2'])
    assert.equal(
      firstLines(run(...flags, '--workers', workers), 1),
      `{"document_id":1.0,${cells('document')},"pattern_id":2.50,"pattern":"cat",${cells('pattern')}}`,
    );
  assert.match(run(...flags, '--format', 'csv').stdout, /\n1\.0,1\.10,1e400,1234567890123456789,/);
  assert.match(run(...flags, '--format', 'table').stdout, /\n1\.0 +1\.10 +1e400 +1234567890123456789 /);
  assert.match(
    run(...flags, '--group').stdout,
    /"pattern_ids":\[2\.50\],"patterns":\["cat"\],"pattern_a":\[1\.10\]/,
  );
});

test('a long file has its numbers spelled as a short one has', () => {
  const ids = ['1', '-0', '-7', '1.0', '1.5', '1E2', '123456789012345', '9007199254740991', '1e400'];
  const input = [...ids, '9007199254740993'].map((id) => `{"id":${id},"text":"cat"}\n`).join('');
  for (const copies of [1, 100]) {
    const { stdout } = resieve(['-e', 'cat'], { input: input.repeat(copies) });
    const written = Array.from(stdout.matchAll(/"document_id":([^,]*)/g), ([, id]) => id);
    assert.deepEqual(
      written,
      Array(copies)
        .fill([...ids, '"9007199254740993"'])
        .flat(),
    );
  }
});

test('a carried field is never dropped for its name', () => {
  const [row] = run(
    'p.csv',
    'd.csv',
    '--id',
    'url',
    '--document-columns',
    'id',
    '--pattern-columns',
    'ids',
    '--group',
  ).rows;
  assert.deepEqual([row.document_id, row.document_id_2, row.pattern_ids_2], ['u', '2', ['x', 'y', 'z']]);
});

test("a column's name may hold a comma", () => {
  for (const name of ['Amount, EUR', '"Amount, EUR"'])
    assert.equal(
      firstLines(
        run(
          'p.csv',
          'd.csv',
          '--document-columns',
          `${name},url`,
          '--pattern-columns',
          'Rate, %',
          '--format',
          'csv',
        ),
        2,
      ),
      'document_id,"document_Amount, EUR",document_url,pattern_id,pattern,"pattern_Rate, %"\n2,-5,u,2,cat,1',
    );
});

test("a number does not pass for another record's id", () => {
  assert.deepEqual(
    run('p.csv', 'd.csv', '--group').rows.map((row) => [row.document_id, ...row.pattern_ids]),
    [
      ['2', '2', '#2', 3],
      ['', '2', '#2', 3],
    ],
  );
  const { rows, stderr } = run('-e', 'cat', 'mixed.jsonl');
  assert.deepEqual(
    rows.map((row) => row.document_id),
    [2, 2, null],
  );
  assert.match(stderr, /goes by its number, which another may have as its id/);
  const other = folderWith({ 'd.jsonl': '{"id":2,"text":"dog"}\n{"text":"cat"}\n' })('d.jsonl');
  assert.match(run('-e', 'cat', other).stderr, /goes by its number/);
});

test('a field ID is carried only where it is not the id', () => {
  const flags = ['--document-columns', 'ID', '--pattern-columns', 'ID'];
  const rowOf = (file) => run(file, file, '--text', 'pattern', ...flags).rows[0];
  assert.deepEqual(rowOf('one.jsonl'), { document_id: 5, pattern_id: 5, pattern: 'a' });
  assert.deepEqual([rowOf('two.jsonl').document_ID, rowOf('two.jsonl').pattern_ID], [6, 6]);
});

test('patterns that stand by their ids keep their numbers', () => {
  assert.match(run('by-ids.json', 'd.csv', '--pattern-columns', 'w').stdout, /"pattern_w":1\.10}/);
});

test('a field that only some files have, or that the pattern hides, gets a warning', () => {
  for (const files of [
    ['d.csv', 'n.jsonl'],
    ['n.jsonl', 'd.csv'],
  ])
    assert.match(
      run('p.csv', ...files, '--id', 'url').stderr,
      /n\.jsonl: its first documents lack the field "url"/,
    );
  assert.equal(run('-e', 'a', 'd.csv', 'd.csv', '--id', 'url').stderr, '');
  const { stderr } = run('both.csv', 'd.csv', '--pattern-column', 'regex', '--pattern-columns', 'pattern');
  assert.match(stderr, /"pattern" is the pattern, from "regex"/);
});

test('a missing column is an error until more than 1,000 documents lack it', () => {
  const statusOf = (count) =>
    resieve(['join', '-e', 'b', '--id', 'url'], { input: '{"text":"a"}\n'.repeat(count) }).status;
  assert.deepEqual([1000, 1001].map(statusOf), [2, 0]);
});
