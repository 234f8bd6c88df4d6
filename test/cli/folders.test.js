import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import test from 'node:test';
import { gzipSync } from 'node:zlib';
import { readDocuments } from 'resieve/io';
import { inShell, resieve } from '../support/command.js';
import { folderWith } from '../support/files.js';

const runIn = (path, line) => resieve(line.split(' '), { cwd: path() });
const idsOf = ({ rows }) => rows.map((row) => row.document_id);

test('what a folder leaves out is counted, with the reason', () => {
  const path = folderWith({ 'd/.env': 'cat', 'd/a/.git/x': '', 'd/a/.git/y/z': '', 'd/b.bin': 'dog\0' });
  spawnSync('mkfifo', [path('d/pipe')]);
  const { status, stdout, stderr } = runIn(path, '-q -e cat d');
  assert.deepEqual([status, stdout], [1, '']);
  assert.match(stderr, /d: 3 files are left out for a name that starts with a dot \(\.env, a\/\.git\)/);
  assert.match(stderr, /1 file is left out as a pipe.*\(pipe\)/);
  assert.match(stderr, /1 file is not text.*\(b\.bin\)/);
  assert.deepEqual(idsOf(runIn(path, '-e cat d/.env')), [1]);
});

test("a run's own output is not read", () => {
  const path = folderWith({ a: 'cat' });
  assert.equal(runIn(path, '-e cat . -o rows.jsonl').stderr, '');
  const { stderr } = inShell('resieve -e cat . >> rows.jsonl', { cwd: path() });
  assert.match(stderr, /1 file is left out as the output/);
  assert.equal(readFileSync(path('rows.jsonl'), 'utf8').split('\n').length, 3);
});

test('a file that cannot be read is reported, the others are read, and the status is 2', async () => {
  const path = folderWith({
    'd/b.bin': '\0cat',
    'd/c.gz': gzipSync('dog').subarray(0, 12),
    'd/z.txt': 'cat',
  });
  symlinkSync('nowhere', path('d/a'));
  for (const [flags, ids] of [
    ['--workers 0', ['b.bin', 'z.txt']],
    ['--workers 2', ['b.bin', 'z.txt']],
    ['--input-format lines', [1]],
  ]) {
    const run = runIn(path, `-e cat d ${flags}`);
    assert.deepEqual([run.status, idsOf(run)], [2, ids]);
    assert.match(run.stderr, /d\/a: it is a link that leads nowhere[\s\S]*d\/c\.gz.*cut off/);
  }
  assert.match(runIn(path, '-e cat d --input-format lines').stderr, /d\/b\.bin, line 1: it has a NUL byte/);
  assert.deepEqual([runIn(path, '-q -e cat d').status, runIn(path, '-q -e owl d').status], [0, 2]);
  assert.equal(runIn(path, '-e cat d --totals -o t.csv').status, 2);
  assert.match(readFileSync(path('t.csv'), 'utf8'), /1,cat,2/);

  const ids = [];
  await assert.rejects(async () => {
    for await (const { id } of readDocuments(path('d'), { onWarning() {} })) ids.push(id);
  }, /leads nowhere/);
  assert.deepEqual(ids, ['b.bin', 'z.txt']);
});

test('a file whose name is not UTF-8 is read', { skip: process.platform !== 'linux' }, () => {
  const path = folderWith({ z: 'cat' });
  for (const name of ['caf\xe9', 'caf\xe8']) writeFileSync(Buffer.from(path(name), 'latin1'), 'cat');
  const run = runIn(path, '-e cat .');
  assert.deepEqual([run.status, idsOf(run)], [0, ['caf\\xe8', 'caf\\xe9', 'z']]);
  assert.match(run.stderr, /2 files are named in an encoding other than UTF-8/);
});

test("--format lines prints a folder's lines with their numbers", () => {
  const path = folderWith({ 'd/a': 'x\r\ndog, cat, cat\r\n\r\né dog', 'd/b': '\0\ncat\n', 'd/c': 'x\n' });
  const expected = {
    '-e cat -e dog': 'd/a:2:1:dog, cat, cat\nd/a:2:2:dog, cat, cat\nd/a:4:2:é dog\nd/b:2:1:cat\n',
    '-e cat -e dog --how semi': 'd/a:2:dog, cat, cat\nd/a:4:é dog\nd/b:2:cat\n',
    '-e x\\ndog': 'd/a:1:1:x\nd/a:2:1:dog, cat, cat\n',
    '-e z|x\\ndog': 'd/a:1:1:x\nd/a:2:1:dog, cat, cat\n',
    '-e [^,]+,': 'd/a:2:1:dog, cat, cat\n',
    '-e x\\n': 'd/a:1:1:x\nd/c:1:1:x\n',
    '-e cat -e dog -v': 'd/a:1:x\nd/a:3:\nd/b:1:\0\nd/c:1:x\n',
    '-e ^$ -e ^cat': 'd/a:3:1:\nd/b:2:2:cat\n',
    '-e [^\\x00\\x20-~]': 'd/a:4:1:é dog\n',
    '-e x[\\s\\S]*?dog': 'd/a:1:1:x\nd/a:2:1:dog, cat, cat\n',
    '-e x -e dog -e cat -v --pick first': 'd/a:3:\nd/b:1:\0\n',
    '-e cat -e dog --pick first': 'd/a:2:1:dog, cat, cat\nd/a:4:2:é dog\nd/b:2:1:cat\n',
    '-e é -e owl --how right': 'd/a:4:1:é dog\n::2:\n',
  };
  for (const [flags, lines] of Object.entries(expected))
    for (const workers of [0, 2])
      assert.equal(runIn(path, `${flags} d --format lines --workers ${workers}`).stdout, lines, flags);
  assert.equal(runIn(path, '-q -v -e x -e cat d --format lines').status, 0);
  assert.match(
    runIn(path, '-e x\\s+dog d --format lines').stderr,
    /d\/a, line 1: .*spans lines.*passes over/,
  );
  assert.match(runIn(path, '-e ^x\\ndog d --format lines').stderr, /anchor is for the whole file/);
  for (const flags of ['-e ^dog', '-q -e cat$', '-x -e cat'])
    assert.match(runIn(path, `${flags} d`).stderr, /anchor.*--format lines/);
});

test('--format lines gives the lines that grep does, for a file and for its folder', () => {
  const path = folderWith({ 'd/a': '\ncat\n \n\ndog \n\t' });
  for (const flags of [
    '-e ^$',
    '-v -e cat',
    '-v -e .',
    '-e [[:space:]]$',
    '-v -e [[:space:]]',
    '-x -e dog.',
    '-e [^a-z]',
    '-v -e ^[^g]*g',
  ]) {
    const { stdout } = spawnSync('grep', ['-Hn', ...flags.split(' '), 'd/a'], {
      cwd: path(),
      encoding: 'utf8',
    });
    const how = flags.includes('-v') ? '' : ' --how semi';
    for (const input of ['d/a', 'd'])
      assert.equal(runIn(path, `${flags} ${input} --format lines${how}`).stdout, stdout, flags);
  }
});

test('links lead where the system has them lead, and not to an input that is overwritten', () => {
  const path = folderWith({ 'real/sub/x': '', 'real/d/a': 'cat', 'd/a': 'dog', target: 'cat' });
  symlinkSync('real/sub', path('link'));
  assert.deepEqual(idsOf(runIn(path, '-e cat link/../d')), ['a']);
  symlinkSync('../target', path('d/b'));
  assert.match(
    runIn(path, '-e cat d -o target').stderr,
    /d\/b: it is an input, which --output would destroy/,
  );
  assert.equal(readFileSync(path('target'), 'utf8'), 'cat');
});

test("a key's block that --format lines passes over gets a warning, also after a match in one line", () => {
  const path = folderWith({ 'k/a': 'cat\n--BEGIN--\nkey\n--END--\n' });
  const pattern = 'cat|--BEGIN--[^-]+--END--';
  assert.match(runIn(path, `-e ${pattern} k --format lines`).stderr, /block from BEGIN to END/);
  assert.equal(runIn(path, `-e ${pattern} k`).stderr, '');
});

test('a pattern that lines cannot satisfy gets a warning, and only on lines', () => {
  const path = folderWith({ 'a.txt': 'a\n\nb\n', 'a.jsonl': '{"text":"a"}' });
  for (const [pattern, warning] of [
    ['a\\nb', /across lines/],
    ['a\nb', /across lines/],
    ['a(?:[\\r\\n]+|\\n\\t)b', /across lines/],
    ['(?s)a.*b', /across lines too/],
    ['a[\\s\\S]{2,}?b', /across lines too/],
    ['a(?:.*\\n)*b', /across lines too/],
    ['a[a-z\\s\\n]+b', /across lines too/],
    ['a(\\s|\\S)*?b', /across lines too/],
    ['a(?:.+|\\s)*b', /across lines too/],
    ['(?m)a$\\s+^b', /only match across lines/],
    ['a[^\\n]*b|\\\\n\\s|(?m)a$\\s*', /^$/],
    ['(?m)a\\s+^b', /only match across lines/],
    ['(?m)a$\\s*(?:b|cd)', /only match across lines/],
    ['a[a-z\\n]+b', /across lines too/],
    ['z|a(?:.|\\s)b', /across lines too/],
    ['a[^c]*b|a.*b|[^\\t]+x|«[^»]*»|[\\x00-\\x7f]z|[^\\r]y', /^$/],
    ['--BEGIN[^-]+--[a-z\\s]+--END--', /block from BEGIN to END/],
    ['(?i)(-{5}begin\\x20(RSA|EC)-{5})[^-]*(?:-{5}end|$)', /block from BEGIN to END/],
    ['BEGIN\\sRSA\\sKEY.*END', /block from BEGIN to END/],
    ['--(BEGIN|END)\\s', /^$/],
    ['BEGIN\\s+TRAN|END\\s+TRAN', /^$/],
    ['BEGIN_KEY=|FRONTEND=', /^$/],
    ['\\-\\-BEGIN[^-]+[-]{5}END', /block from BEGIN to END/],
    ['(?i)begin\\x20key\\s+\\w+\\s+end', /block from BEGIN to END/],
    ['x|--BEGIN.KEY--|--END.KEY--', /^$/],
    ['--BEGIN--.*--END--', /block from BEGIN to END/],
    ['[a-z]+\\.begin\\(\\),\\s*[a-z]+\\.end', /^$/],
    ['^$', /blank line/],
    ['\u00a0', /blank line/],
    ['[^\\x00-\\x7f]', /blank line/],
    ['\\s+$', /blank line/],
    ['a\\s+b|a\\r?$', /^$/],
  ]) {
    assert.match(runIn(path, `-e ${pattern} a.txt`).stderr, warning);
    assert.match(
      runIn(path, `-e ${pattern} a.jsonl`).stderr,
      pattern.includes('\n') ? /line break in -e/ : /^$/,
    );
  }
});

test('a field that is named for a folder of records gets a warning', () => {
  const path = folderWith({ 'part-0': '{"body":"a"}', 'b.txt': 'a\n\ufeffb' });
  assert.match(runIn(path, '-e a . --text body').stderr, /1 file is likely to hold records.*--input-format/);
  assert.equal(runIn(path, '-e a .').stderr, '');
  assert.match(runIn(path, '-e a b.txt --text text').stderr, /read as lines.*no field "text"/);
  assert.match(runIn(path, '-e ^b . --format lines').stderr, /b\.txt, line 2: .*byte-order mark/);
});

test("a folder's paths can be the texts, and a CR inside a line is reported", () => {
  const path = folderWith({ 'a.txt': 'cat\rdog\r\n', b: 'a.txt' });
  assert.deepEqual(idsOf(runIn(path, '-e txt . --text id')), ['a.txt']);
  assert.deepEqual(idsOf(runIn(path, '-e txt . --text path --text text')), ['a.txt', 'b']);
  assert.match(runIn(path, '-e txt . --text id --format lines').stdout, /^\S*a\.txt:1:\S*:a\.txt\n$/);
  assert.equal(runIn(path, '-e t$ . --text id').stderr, '');
  const both = '-e ^b$ -e dog . --text text --text id --format lines';
  assert.match(runIn(path, both).stdout, /^\S*a\.txt:1:2:cat\rdog\n\S*b:1:1:a\.txt\n$/);
  assert.equal(runIn(path, `${both} -v`).stdout, '');
  assert.match(runIn(path, '-e a . b --id path').stderr, /b: its first documents lack the field "path"/);
  assert.match(runIn(path, '-x -e dog . --format lines').stderr, /a\.txt, line 1: a CR/);
});

test("a file's name is picked from as any text, and an empty file has a row only by its name", () => {
  const path = folderWith({ catalog: '', other: '' });
  const flags = '-e cat -e catalog . --text id --text text --format lines';
  assert.match(runIn(path, `${flags} --pick longest`).stdout, /^\S*catalog:1:2:\n$/);
  assert.equal(runIn(path, `${flags} -v`).stdout, '');
});

test('files whose numbers differ only beyond a double are told apart', () => {
  const mock = `import fs from 'node:fs';
    for (const name of ['statSync', 'fstatSync']) {
      const real = fs[name];
      fs[name] = (...args) => {
        const stats = real(...args);
        if (stats) stats.ino += typeof stats.ino === 'bigint' ? 2n ** 90n : 2 ** 90;
        return stats;
      };
    }`;
  const path = folderWith({ 'mock.mjs': mock, 'd/a/b/f': 'cat', out: 'old' });
  const line = 'NODE_OPTIONS="--import ./mock.mjs" resieve join -e cat d -o out > log';
  assert.equal(inShell(line, { cwd: path() }).stderr, '');
  assert.equal(JSON.parse(readFileSync(path('out'))).document_id, 'a/b/f');
});

test('a file that only seems to announce an encoding is searched as bytes', () => {
  const path = folderWith({ a: '\x01\0\x02\0 cat', b: '<?xml version="1.0" encoding="ANSI"?>cat' });
  assert.deepEqual(idsOf(runIn(path, '-e cat .')), ['a', 'b']);
});

test('a JSON log that is searched as by grep, or was rotated, says that only its text counts', () => {
  const log = '{"level":"ERROR","text":"a"}\n';
  const path = folderWith({ 'app.log.1': log, app: log });
  for (const input of ['app.log.1', 'app --format lines'])
    assert.match(runIn(path, `-e ERROR ${input}`).stderr, /only the field "text" counts/);
  assert.match(
    resieve(['join', '-e', 'b', '--format', 'lines'], { input: 'id,text\n1,a\n' }).stderr,
    /read as a table/,
  );
  assert.equal(runIn(path, '-e ERROR app').stderr, '');
});
