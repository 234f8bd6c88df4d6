import assert from 'node:assert/strict';
import { syncBuiltinESMExports } from 'node:module';
import os from 'node:os';
import test from 'node:test';
import { joinAsync } from 'resieve';
import { readDocuments } from 'resieve/io';
import { Language, Random } from '../../build/corpus/generate.js';
import { compile } from '../../dist/index.js';
import { documentPieces } from '../../dist/io/document-pieces.js';
import { pieceCrew } from '../../dist/jobs/dispatch.js';
import { FileJoin } from '../../dist/jobs/file-join.js';
import { resieve } from '../support/command.js';
import { collect, folderWith } from '../support/files.js';
import { naive } from '../support/oracle.js';

// Files of several pieces, so that records lie across the edges of chunks and go to different threads.

const language = new Language('greek', new Random(3));
const patterns = [
  ...language.topics(12),
  { pattern: '^Τ' },
  { pattern: '" &$' },
  { pattern: '\\.\\s*Ν' },
  { pattern: 'never' },
];
const texts = language.documents(9000, 14).map((text, i) => (i % 7 ? text : `${text}<\\\t" &`));
const oneLine = texts.map((text) => text.replaceAll('\n', ' '));

const FILES = {
  'd.txt': [oneLine, oneLine.map((text, i) => `${text}\n${i % 9 ? '' : ' \n'}`).join('')],
  'd.jsonl': [texts, texts.map((text) => `${JSON.stringify({ text })}\n`).join('')],
  'd.json': [
    texts,
    JSON.stringify(
      texts.map((text) => ({ text })),
      null,
      1,
    ),
  ],
  'd.csv': [texts, `n,text\r\n${texts.map((text) => `0,"${text.replaceAll('"', '""')}"\r\n`).join('')}`],
  'd.xml': [
    texts,
    `<mediawiki>${texts.map((text) => `<page><revision><text>${text.replaceAll('&', '&amp;').replaceAll('<', '&lt;')}</text></revision></page>\n`).join('')}</mediawiki>`,
  ],
};
const path = folderWith({
  ...Object.fromEntries(Object.entries(FILES).map(([name, [, content]]) => [name, content])),
  'p.jsonl': patterns.map((pattern) => JSON.stringify(pattern)).join('\n'),
  'bad.jsonl': `${FILES['d.jsonl'][1]}{"text":"Τ\n${FILES['d.jsonl'][1]}`,
  'all.txt': '.\n'.repeat(40),
});
const run = (line) => resieve(['join', ...line.split(' ')], { cwd: path() });
const { match } = naive(patterns);

for (const [name, [documents]] of Object.entries(FILES)) {
  const pairs = documents.flatMap((text, i) => match(text).map((pattern) => [i, pattern, text]));

  test(`the rows of ${name} are those of the naive loop, with and without workers`, async () => {
    assert.ok(pairs.length > 1000);
    for (const workers of [0, 2]) {
      const { rows } = run(`p.jsonl ${name} --how right --document-columns text --workers ${workers}`);
      const cells = rows.map((row) => [row.document_id - 1, row.pattern_id - 1, row.document_text]);
      assert.deepEqual(cells.slice(0, pairs.length), pairs);
      assert.deepEqual(rows.at(-1), {
        document_id: null,
        document_text: null,
        pattern_id: patterns.length,
        pattern: 'never',
      });
      const joined = await collect(joinAsync(readDocuments(path(name)), patterns, { workers }));
      assert.deepEqual(
        joined.map((row) => [row.documentIndex, row.patternIndex, row.document.text]),
        pairs,
      );
    }
  });
}

test('a malformed record is reported with its line, after the rows before it', async () => {
  const before = texts.flatMap(match).length;
  for (const workers of [0, 2]) {
    const { rows, stderr } = run(`p.jsonl bad.jsonl --workers ${workers}`);
    assert.equal(rows.length, before);
    assert.match(stderr, /bad\.jsonl, line 9001: this is not valid JSON/);
    let count = 0;
    await assert.rejects(async () => {
      for await (const _ of joinAsync(readDocuments(path('bad.jsonl')), patterns, { workers })) count++;
    }, /line 9001/);
    assert.equal(count, before);
  }
});

test('numbers and lines go on across pieces and files, and rows across buffers', () => {
  const { stdout } = run('all.txt d.txt d.txt --workers 2 --format csv --document-columns line,text');
  const rows = stdout.split('\n').slice(1, -1);
  assert.equal(rows.length, 2 * 40 * texts.length);
  const wrong = rows.findIndex((row, i) => {
    const [document, inFile] = [Math.floor(i / 40), Math.floor(i / 40) % texts.length];
    return (
      !row.startsWith(`${document + 1},${inFile + 1 + Math.ceil(inFile / 9)},`) ||
      !row.endsWith(`,${(i % 40) + 1},.`)
    );
  });
  assert.equal(wrong, -1);
});

test('the rows are the same if threads are taken in the middle of a large file', async () => {
  const [lines, content] = FILES['d.txt'];
  const copies = Math.ceil(9e6 / Buffer.byteLength(content));
  const large = folderWith({ 'd.txt': content.repeat(copies) });
  const crew = pieceCrew('auto');
  let tasks = 0;
  crew.timed = (work) => {
    if (++tasks === 5) crew.hire();
    return work();
  };
  const shape = {
    kind: { how: 'semi', pick: 'all', fields: [] },
    format: 'jsonl',
    idField: 'id',
    documentColumns: ['text'],
    patternColumns: [],
  };
  let output = '';
  for await (const bytes of new FileJoin(compile(patterns), shape, crew).rows(
    documentPieces([large('d.txt')], {}),
  ))
    output += Buffer.from(bytes);
  await crew.close();
  const matching = lines.filter((line) => match(line).length > 0);
  assert.deepEqual(
    output
      .trimEnd()
      .split('\n')
      .map((row) => JSON.parse(row).document_text),
    Array(copies).fill(matching).flat(),
  );
});

test('a job of known length takes threads only if the rest of it is long', (t) => {
  let now = 0;
  t.mock.method(performance, 'now', () => now);
  const hiredAt = (pieces, msEach) => {
    const crew = pieceCrew('auto', pieces * 1e6);
    let [piece, hired] = [0, undefined];
    crew.hire = () => {
      hired ??= piece;
    };
    for (; piece < pieces; piece++) {
      crew.foresee(1e6);
      // The first also makes the plan.
      crew.timed(() => {
        now += piece === 0 ? 200 : msEach;
      });
    }
    return hired;
  };
  assert.deepEqual([hiredAt(300, 0.5), hiredAt(300, 4), hiredAt(5, 1000)], [undefined, 5, 2]);
});

test('a job that seemed short, as a packed file does, may still grow to a thread for each core', (t) => {
  let now = 0;
  t.mock.method(performance, 'now', () => now);
  const cores = t.mock.method(os, 'availableParallelism', () => 8);
  syncBuiltinESMExports();
  t.after(() => {
    cores.mock.restore();
    syncBuiltinESMExports();
  });
  const crew = pieceCrew('auto', 20e6);
  crew.addThread = () => crew.threads.push({ load: 1, hasSetup: true, ready: false });
  for (let piece = 0; piece < 3; piece++) {
    crew.foresee(1e6);
    crew.timed(() => {
      now += 20;
    });
  }
  const atFirst = crew.threads.length;
  for (let task = 0; task < 20; task++) crew.start({}, () => [].values());
  assert.deepEqual([atFirst, crew.threads.length], [1, 7]);
});

test('a dozen threads bring no warning of Node', () => {
  const large = folderWith({ 'd.txt': FILES['d.txt'][1].repeat(10) });
  const { stderr, status } = resieve(['join', '-e', 'Τ', large('d.txt'), '--workers', '12']);
  assert.deepEqual([stderr, status], ['', 0]);
});

test('a line keeps its own text where a second text field is named', () => {
  const folder = folderWith({
    'd.log': Array.from({ length: 300_000 }, (_, n) => `line ${n + 1}\n`).join(''),
  });
  const fields = ['--text', 'text', '--text', 'other', '--document-columns', 'text'];
  const { rows, status } = resieve(['join', '-e', 'line 3$', folder('d.log'), ...fields]);
  assert.deepEqual([rows.map((row) => row.document_text), status], [['line 3'], 2]);
});
