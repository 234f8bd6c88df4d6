import assert from 'node:assert/strict';
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import test from 'node:test';
import { gzipSync } from 'node:zlib';
import { MAIN, ROOT, resieve, started } from '../support/command.js';
import { folderWith } from '../support/files.js';

const path = folderWith({
  'p.csv': 'id,pattern,Topic\ncat,\\bcats?\\b,pets\n,\\d+,numbers\nowl,owl,birds\n',
  'd.jsonl': '{"id":12,"title":"One","text":"cats, a cat and 42"}\n{"title":"Two","text":"nothing"}\n',
  'bad.txt': 'fine\n\n(oops\na(?=b)\n',
  'any.txt': '.+\n',
  'cut.jsonl': '{"text":"cat"}\n{"text":"ca',
  'hostile.jsonl': `${JSON.stringify({ id: '=1+1', text: '@SUM(A1)\x1b[2J\x9b\u202e' })}\n`,
  'd.txt.bz2': 'BZh91AY&SY',
});
const run = (line, options) => resieve(line.split(' '), { cwd: path(), ...options });
const start = (line) => spawn(process.execPath, [MAIN, ...line.split(' ')], { cwd: path() });

test('a piped row is one JSON line, with ids or numbers, and standard error stays empty', () => {
  const { stdout, stderr, status } = run('join p.csv d.jsonl --how full');
  assert.deepEqual([status, stderr], [0, '']);
  assert.deepEqual(stdout.split('\n'), [
    '{"document_id":12,"pattern_id":"cat","pattern":"\\\\bcats?\\\\b"}',
    '{"document_id":12,"pattern_id":2,"pattern":"\\\\d+"}',
    '{"document_id":2,"pattern_id":null,"pattern":null}',
    '{"document_id":null,"pattern_id":"owl","pattern":"owl"}',
    '',
  ]);
});

test('rows carry columns, counts and matched text', () => {
  const [row] = run(
    'join p.csv d.jsonl --document-columns title --pattern-columns topic --detail count',
  ).rows;
  assert.deepEqual([row.document_title, row.pattern_topic, row.count], ['One', 'pets', 2]);
  assert.equal(run('join p.csv d.jsonl --detail first').rows[0].match, 'cats');
  assert.deepEqual(run('join p.csv d.jsonl --detail all --workers 2').rows[0].matches, ['cats', 'cat']);
});

test('--group gives one row a document', () => {
  assert.deepEqual(run('join p.csv d.jsonl --how left --group --detail count').rows, [
    { document_id: 12, pattern_ids: ['cat', 2], patterns: ['\\bcats?\\b', '\\d+'], counts: [2, 1] },
    { document_id: 2, pattern_ids: [], patterns: [], counts: [] },
  ]);
});

test('flags reach the library', () => {
  const ids = (options, input) => run(`join ${options}`, { input }).rows.map((row) => row.document_id);
  assert.deepEqual(ids('p.csv --flags i --anchor both', 'an owl\nOWL\n'), [2]);
  assert.deepEqual(ids('any.txt - --literal', 'ab\n.+\n'), [2]);
  assert.deepEqual(ids('p.csv --text body', '{"body":"owl"}\n'), [1]);
  assert.deepEqual(ids('p.csv --sample d.jsonl --pattern-column topic', 'pets\n'), [1]);
  assert.deepEqual(ids('bad.txt --backtracking --on-invalid skip', 'ac\nab\n'), [2]);
});

test('a table is aligned, also with wide characters', () => {
  const { stdout } = run('join any.txt --format table --document-columns text', { input: '漢字\né\n' });
  assert.deepEqual(stdout.split('\n').slice(2), [
    '1            漢字           1           .+',
    '2            é              1           .+',
    '',
  ]);
});

test("users' text stays text in a CSV cell and in a table", () => {
  const cells = run('join any.txt hostile.jsonl --detail first --format csv').stdout.split('\n')[1];
  assert.ok(cells.startsWith("'=1+1,1,.+,'@SUM(A1)"));
  assert.match(
    run('join any.txt hostile.jsonl --detail first --format table').stdout,
    /@SUM\(A1\)\\u001b\[2J\\u009b\\u202e\n$/,
  );
  assert.equal(run('join any.txt --format csv', { input: '' }).stdout, 'document_id,pattern_id,pattern\n');
});

const hasScript = spawnSync('script', ['--version']).status === 0;

test('a terminal gets a table, a summary, and no control sequence of the data', { skip: !hasScript }, () => {
  const onTerminal = (line) =>
    spawnSync('script', ['-qec', `"${process.execPath}" "${MAIN}" ${line}`, '/dev/null'], {
      cwd: path(),
      encoding: 'utf8',
    }).stdout;
  assert.match(
    onTerminal('join p.csv d.jsonl'),
    /document_id {2}pattern_id[\s\S]*3 patterns, 2 documents .*, 2 rows/,
  );
  assert.match(
    onTerminal('replace -e cat --replacement X --text text d.jsonl -o /dev/null'),
    /1 pattern, 2 records, 2 replacements in/,
  );
  for (const format of ['table', 'csv', 'jsonl']) {
    const shown = onTerminal(`join any.txt hostile.jsonl --detail first --format ${format}`);
    assert.ok(
      shown.includes('@SUM') && !['\x1b[2J', '\x9b', '\u202e'].some((text) => shown.includes(text)),
      format,
    );
  }
});

test('errors name the place and the cause, and the status is 2', () => {
  const failures = {
    'join bad.txt d.jsonl':
      /bad\.txt, line 3: \/\(oops\/: missing \)[\s\S]*line 4: .*lookahead.*--backtracking/,
    'join p.csv cut.jsonl': /cut\.jsonl, line 2: this is not valid JSON/,
    'join p.csv missing.jsonl': /missing\.jsonl: there is no such file/,
    'join p.csv d.jsonl --text body': /no record has the field "body"/,
    'join p.csv d.jsonl --how sideways': /--how must be one of/,
    'join p.csv d.jsonl --workers many': /--workers must be/,
    'join p.csv d.jsonl --pattern-columns nope': /no pattern has the field "nope"/,
    'join p.csv d.jsonl --document-columns nope': /no document has the field "nope"/,
    'join p.csv d.jsonl -o no/where.csv': /cannot write no\/where\.csv/,
    'join p.csv --nope': /Unknown option '--nope'/,
    'join /dev/stdin': /standard input can be read only once/,
    'join -': /standard input can be read only once/,
    'join p.csv --sample -': /standard input can be read only once/,
    'compile - --sample - -o s.resieve': /standard input can be read only once/,
    join: /the file of patterns is missing/,
    frob: /unknown command "frob"/,
  };
  for (const [line, message] of Object.entries(failures)) {
    const { status, stderr } = run(line);
    assert.match(stderr, message);
    assert.doesNotMatch(stderr, /\n\s+at /);
    assert.equal(status, 2, line);
  }
  assert.match(run('join p.csv d.txt.bz2', { env: { PATH: '' } }).stderr, /needs the program bzip2/);
});

test('--output is replaced only by a run that succeeds', async () => {
  const out = folderWith({ 'rows.csv': 'precious' });
  const state = () => [readdirSync(out()), readFileSync(out('rows.csv'), 'utf8')];
  assert.equal(run(`join p.csv cut.jsonl -o ${out('rows.csv')}`).status, 2);
  assert.deepEqual(state(), [['rows.csv'], 'precious']);

  const child = start(`join p.csv -o ${out('rows.csv')}`);
  // More than a pipe holds, so the write ends only once the command is reading.
  await new Promise((resolve) => child.stdin.write('cat\n'.repeat(100_000), resolve));
  child.kill('SIGINT');
  await once(child, 'close');
  assert.deepEqual(state(), [['rows.csv'], 'precious']);

  assert.equal(run(`join p.csv d.jsonl --how anti -o ${out('rows.csv')}`).status, 0);
  assert.deepEqual(state(), [['rows.csv'], 'document_id,pattern_id,pattern\n2,,\n']);
});

test('rows flow while the input is open, and a closed pipe ends the run quietly', async () => {
  const child = start('join any.txt');
  let stderr = '';
  child.stderr.on('data', (text) => {
    stderr += text;
  });
  child.stdin.on('error', () => {}).write('first\n');
  assert.match(String(await once(child.stdout, 'data')), /"document_id":1/);
  child.stdout.destroy();
  child.stdin.write('more\n'.repeat(50_000));
  assert.deepEqual([await once(child, 'close'), stderr], [[0, null], '']);
});

// The last resort fails the test, but waits long enough for a busy machine.
const preload = folderWith({
  'no-exit.cjs': `process.exit = () => process.reallyExit(9);
    const wait = setTimeout;
    setTimeout = (work, ms, ...rest) => wait(work, /process\\.exit/.test(work) ? 20_000 : ms, ...rest);`,
});
const WITHOUT_EXIT = { ...process.env, NODE_OPTIONS: `--require ${JSON.stringify(preload('no-exit.cjs'))}` };

test('a run ends by itself, since process.exit can hang on Node 24', () => {
  const lines = [
    'p.csv d.jsonl',
    'p.csv d.jsonl --workers 2',
    'p.csv',
    '-q p.csv',
    '-q -e zebra d.jsonl',
    '-e ( d.jsonl',
  ];
  assert.deepEqual(
    lines.map((line) => run(`join ${line}`, { env: WITHOUT_EXIT, input: 'owl\n' }).status),
    [0, 0, 0, 0, 1, 2],
  );
});

test('so does one whose input is still open, and what it has read ahead changes nothing', async () => {
  const own = folderWith({ 'later/a.gz': Buffer.from('\x1f\x8b\x08junk', 'latin1') });
  for (const workers of ['0', '2']) {
    const args = ['join', '-q', '-e', 'owl', '--workers', workers, '-', own('later')];
    const { child, ended } = started(args, { env: WITHOUT_EXIT });
    child.stdin.write('owl\n');
    assert.deepEqual(await ended, { status: 0, signal: null, stderr: '' });
  }
});

test('so does one that meets a bad record in a sample from an open pipe', async () => {
  for (const line of ['explain p.csv -', 'join p.csv d.jsonl --sample -']) {
    const { child, ended } = started(line.split(' '), { cwd: path(), env: WITHOUT_EXIT });
    // To unpack is to read ahead.
    child.stdin.write(gzipSync('{"text":"a"}\n{"text":"b"}\n{"text":\n'));
    const { status, stderr } = await ended;
    assert.equal(status, 2);
    assert.match(stderr, /standard input, line 3/);
  }
});

test('explain shows the plan, and with documents what happened', () => {
  assert.match(run('explain p.csv').stdout, /\n#2 \/\\d\+\/\n[\s\S]*\nowl \/owl\/\n {4}literal/);
  assert.equal(run('explain p.csv d.jsonl --format json').rows[0].analysis.matches, 2);
});

test('--help has examples, and --version is that of the package', () => {
  assert.match(run('--help').stdout, /Examples:\n {2}resieve join/);
  assert.equal(run('--version').stdout.trim(), JSON.parse(readFileSync(`${ROOT}package.json`)).version);
});

test('a file of blank lines has no documents, in any format', () => {
  const names = ['a.csv', 'a.tsv', 'a.txt', 'a.json', 'a.jsonl'];
  const path = folderWith(Object.fromEntries(names.map((name) => [name, '\t\n\n'.repeat(3000)])));
  const { status, stdout } = resieve(['join', '-e', 'cat', '--how', 'left', ...names], { cwd: path() });
  assert.deepEqual([status, stdout], [0, '']);
});

test('lines are counted through a long CSV file whose rows end in CR', () => {
  const path = folderWith({ 'mac.csv': `id,text\r1,"a\nb"\r${'2,"c\nd"\n3,e\r'.repeat(160_000)}4,"x"y\n` });
  assert.match(resieve(['join', '-e', 'cat', path('mac.csv')]).stderr, /line 480004: text follows/);
});
