import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import test from 'node:test';
import { gzipSync } from 'node:zlib';
import { joinAsync } from '../../dist/index.js';
import { readDocuments, readPatterns } from '../../dist/io/index.js';
import { MAIN, resieve, started } from '../support/command.js';
import { collect, folderWith } from '../support/files.js';

const STATEMENT =
  'Date;Payee;Memo\r\n1.1.;AMAZON;gift\r\n2.1.;Amazon;refund\r\n3.1.;Whole Foods;"a ""b"""\r\n';
const EVENTS = [
  '{"id":1,"level":"error","http":{"status":503},"tags":["db","é\\n"],"price":12.50}',
  '{"id":2,"Level":"error","http.status":404,"tags":[],"price":1e3}',
  '{"id":3,"level":null,"http":[{"status":200},{"status":500}],"tags":"db","big":12345678901234567890}',
].join('\n');

const path = folderWith({
  'statement.csv': `\ufeff${STATEMENT}`,
  'titled.csv': `My bank\r\n\r\n${STATEMENT}`,
  'other-bank.csv': 'Payee,Note\nAmazon,refund\n',
  'rules.csv':
    'category,When\nshop,Payee:amazon AND NOT Memo:refund\nfood,"Payee:""whole foods"" AND Memo:/""b/"\n',
  'mixed.csv': 'id,when,pattern,flags\nr,NOT cat\np,,C.T,i\nq,CAT AND NOT dog,,i\nboth,1999,dog\n',
  'named.csv': 'id,Rule\n1,cat AND NOT dog\n',
  'queries.txt': 'cat AND NOT dog\ndog\n',
  'trees.json': '{"rules":[{"id":"t","when":{"any":["cat","dog",{"pattern":"a"}],"atLeast":2}}]}',
  'bad.csv': 'id,when\n1,cat\n\n2,whole foods\n3,/(/\n',
  'blank.csv': 'id,when\n1,\n',
  'summary.csv':
    'Account,Currency,Amount,Date\n123,EUR,100.00,31.3.\n\nDate,Payee,Memo,Amount\n2.3.,Amazon,x,-1\n',
  'filtered.csv': 'Payee,All\nDate,Payee,Memo\n2.3.,Amazon,x\n',
  'long.csv': `Payee,Memo\n${'Amazon,refund\n'.repeat(2000)}`,
  'sparse.log': '{"pid":1}\n{"message":"ok"}\n',
  'map.json': '{"who":"cat","when":"d.g"}',
  'dated.json': '{"when":"2024","patterns":["cat"]}',
  'dated.csv': 'When,2024\n\nid,pattern,note\nc,cat,\n',
  words: 'when,cat\na cat\n',
  'words.csv': 'word\nwhen\nd.g\n',
  'when.csv': 'when\nd.g OR cat\n',
  'kinds.csv': 'kind,when\nregex,cat\n',
  'one.json': '{"when":"NOT cat"}',
  'one.jsonl': '{"when":"NOT cat","kind":"a"}\n',
  'in-pattern.csv': 'id,pattern\n1,NOT cat\n',
  'reply.json': '{"id":1,"items":[{"id":2,"msg":"bad"},{"id":3,"msg":"bad"}]}',
  'unread.jsonl': '{"u":{"bio":"x"}}\n{"u":"x"}\n{"u":{"bio":"y","Bio":"x"}}\n'.repeat(200),
  'prices.jsonl': '{"text":12.50}\n'.repeat(400),
  'wide.jsonl': `{"n":["first",${'"x",'.repeat(60_000)}"last"]}\n`.repeat(2),
  'spans/a.txt': 'foo\nbar\n',
  'spans/empty.md': '',
  'key.json': '{"when":"\\\\bd.g"}',
  'key.jsonl': '{"when":"d.g","who":"c.t"}\n',
  'title.csv': 'When\n\npattern,label\nd.g,x\n',
  'linked.csv': 'When,2024\n\npattern,link\nd.g,https://example.org/dog\nerror:4,cat OR dog\n',
  'plain.csv': 'when\nd.g\nDO NOT reply\n(?i:OWL)\n',
  'beside.json': '{"when":"d.g AND cat","who":"c.t"}',
  'scheduled.csv': 'When,every day\nid,pattern\n1,foo\n',
  'listed.json': '[{"when":"today","patterns":["cat"]}]',
  'listed-query.json': '[{"when":"cat AND a","patterns":["dog"]}]',
  'listed-leaf.json': '[{"when":{"pattern":"c.t"},"tags":["dog"]}]',
  'stamped.json': '[{"when":"2024-01-01T10:00:00Z","patterns":["cat"]}]',
  'links.csv': 'when\nhttps://example.org\nd.g\n',
  'today.csv': 'When,today\nid,regex\n1,foo\n',
  'times.csv': 'when\nd.g\n',
  'regex.csv': 'when,kind\ncat AND a,x\n\nzzz,regex\nyyy,x\n',
  'tagged.jsonl': '{"when":"NOT cat","tags":["cat"]}\n',
  'span.jsonl': '{"level":"error","spans":[{"level":"info","user":"b"}]}\n',
  'owners.csv': 'id,kind,note\n1,bug,x\n2,kind,owner\n3,bug,z\n',
  'leaf.json': '{"when":{"pattern":"dog","field":"text"},"tags":["cat"]}',
  'pets.txt': 'a cat\nthe dog\n',
  'events.jsonl': EVENTS,
  'events.log': EVENTS,
  'many.jsonl': `${EVENTS}\n`.repeat(20_000),
  'events.json.gz': gzipSync(`{"Records":[${EVENTS.replaceAll('\n{', ',{')}]}`),
  'twice.jsonl': '{"a":{"b":"x"},"a":{"c":"y"}}\n{"a":{"b":"x"}}\n'.repeat(200),
  'broken.jsonl': '{"level":"error"}\n{"level":{"name":"error"}}\n',
  'tree/a.js': 'key\nkey test\n',
  'tree/b.md': 'key\n',
});
const run = (...args) => resieve(args, { cwd: path() });
const pairs = ({ rows }) => rows.map((row) => `${row.document_id}:${row.pattern_id}`).join(' ');

function assertPairs(args, expected) {
  const result = run('join', ...args);
  assert.deepEqual([pairs(result), result.stderr, result.status], [expected, '', 0], args.join(' '));
}

test('a sheet of rules sorts a table that has no column "text"', () => {
  for (const file of ['statement.csv', 'titled.csv'])
    assertPairs(['-i', 'rules.csv', file, '--how', 'left'], '1:1 2:null 3:2');
  assert.equal(pairs(resieve(['join', '-i', path('rules.csv')], { input: STATEMENT })), '1:1 3:2');
  const [row] = run(
    'join',
    '-i',
    'rules.csv',
    'statement.csv',
    '--detail',
    'spans',
    '--pattern-columns',
    'category',
  ).rows;
  assert.deepEqual(
    [row.pattern, row.pattern_category, row.spans[0].field],
    ['Payee:amazon AND NOT Memo:refund', 'shop', 'Payee'],
  );
  assertPairs(
    ['--when', 'amazon AND NOT refund', '-i', '--text', 'Payee', '--text', 'Memo', 'statement.csv'],
    '1:1',
  );
});

test('a file may hold patterns and rules, queries alone, or trees', () => {
  const mixed = run('join', 'mixed.csv', 'pets.txt');
  assert.equal(pairs(mixed), '1:p 1:q 2:r 2:both');
  assert.match(mixed.stderr, /line 5: .* has both "pattern" and "when", and is a pattern/);
  assertPairs(['named.csv', 'pets.txt', '--when-column', 'rule'], '1:1');
  assertPairs(['queries.txt', 'pets.txt', '--when-column', 'when'], '1:1 2:2');
  assert.deepEqual(run('join', 'trees.json', 'pets.txt').rows, [
    { document_id: 1, pattern_id: 't', pattern: '{"any":["cat","dog",{"pattern":"a"}],"atLeast":2}' },
  ]);
});

test('a file that can be read as patterns is, though it has the word "when"', () => {
  for (const [args, expected] of [
    [['map.json'], '1:who 2:when'],
    [['dated.json'], '1:1'],
    [['dated.csv'], '1:c'],
    [['words'], '1:2'],
    [['key.json'], '2:when'],
    [['key.jsonl'], '1:who 2:when'],
    [['title.csv'], '2:1'],
    [['times.csv'], '2:1'],
    [['linked.csv'], '2:1'],
    [['listed.json'], '1:1'],
    [['stamped.json'], '1:1'],
    [['links.csv'], '2:2'],
    [['plain.csv'], '2:1'],
    [['beside.json', '--pattern-column', 'pattern'], '1:who'],
    [['words.csv'], '2:2'],
  ])
    assert.equal(pairs(run('join', args[0], 'pets.txt', ...args.slice(1))), expected, args[0]);
  assert.match(run('join', 'map.json', 'pets.txt').stderr, /if it is a rule, give --when-column when/);
  assert.match(run('join', 'words', 'pets.txt').stderr, /its first could be a header/);
  assert.equal(run('join', 'when.csv', 'pets.txt', '--no-header', '--totals').rows.length, 2);
  assertPairs(['kinds.csv', 'pets.txt', '--when-column', 'when'], '1:1');
  assert.match(
    run('join', 'today.csv', 'pets.txt').stderr,
    /line 2: .* remove what stands above it if it is/,
  );
  assert.match(
    run('join', 'listed-leaf.json', 'pets.txt').stderr,
    /if it is a rule, give --when-column when/,
  );
  assertPairs(['leaf.json', 'pets.txt'], '2:1');
  for (const file of ['one.json', 'tagged.jsonl'])
    assertPairs([file, 'pets.txt', '--when-column', 'when'], '2:1');
  for (const [file, expected] of [
    ['regex.csv', '1:1'],
    ['when.csv', '1:1'],
    ['scheduled.csv', ''],
    ['kinds.csv', '1:1'],
    ['listed-query.json', '1:1'],
    ['one.json', '2:1'],
    ['one.jsonl', '2:1'],
    ['tagged.jsonl', '2:1'],
    ['beside.json', ''],
  ]) {
    const result = run('join', file, 'pets.txt');
    assert.deepEqual(
      [pairs(result), /is read as (?:a rule|rules)/.test(result.stderr)],
      [expected, true],
      file,
    );
  }
  assertPairs(['in-pattern.csv', 'pets.txt', '--when-column', 'pattern'], '2:1');
});

test('a lone "when" is read as rules in an array or with any query, and a warning says which way was taken', () => {
  const said = (name, text) => {
    const own = folderWith({ [name]: text })(name);
    const result = run('join', own, 'pets.txt');
    return [pairs(result), result.stderr.replace(/.*\.(?:csv|json)/, '')];
  };
  for (const text of ['[{"when":"\\"a cat\\""}]', '[\n{"when":"cat","label":"dog"}\n]'])
    assert.deepEqual(said('r.json', text), ['1:1', '']);
  for (const query of ['a\xa0AND\xa0cat', '(a)AND(cat)', 'NOT(dog)', '"""text"":cat"'])
    assert.match(said('r.csv', `when\n${query}\n`).join(), /^1:1,, line 2: .* read as rules/, query);
  assert.match(
    said('r.csv', 'when\nc.t\n/tmp/\n')[1],
    /^, line 3: .* read as rules, .* --pattern-column.*\n$/,
  );
  assert.match(said('r.csv', 'when\nc.t\n')[1], /header of a list of patterns: .* --when-column/);
  assert.deepEqual(said('r.csv', 'id,when\n1,cat\n2,NOT a\n'), ['1:1 2:2', '']);
});

test('a long value under a lone "when" is judged too, and a group with flags is no field', async () => {
  const keysOf = async (value) => {
    const file = folderWith({ 'r.csv': `when\n${value}\n` })('r.csv');
    return (await readPatterns(file, { onWarning() {} })).flatMap(Object.keys);
  };
  const long = `北${'a'.repeat(1_000_000)}`;
  for (const value of [long, `(?i:${long})`, '(?Ui:a+)']) assert.deepEqual(await keysOf(value), ['pattern']);
  assert.deepEqual(await keysOf(`${long}:a`), ['when']);
});

test('--all lists every bad rule, however many causes they have', () => {
  const queries = ['a b', '"a', '/a', '//', '""', ':a', 'a)', '(a', 'a AND', 'a:b:c', '/a/x', 'a*'];
  const args = ['join', ...queries.flatMap((query) => ['--when', query]), 'pets.txt', '--on-invalid', 'skip'];
  assert.match(run(...args).stderr, /\nresieve: skipped 2 more with other causes\n$/);
  assert.equal(run(...args, '--all').stderr.match(/skipped --when/g).length, queries.length);
});

test("the list in a lone object is read as the records if it has more of the rules' fields", () => {
  assert.equal(pairs(run('join', '--when', 'msg:bad AND NOT id:2', 'reply.json')), '3:1');
  assert.equal(pairs(run('join', '--when', 'level:error AND NOT user:b', 'span.jsonl')), '1:1');
  assertPairs(['--when', 'id:1 AND items.msg:bad', 'reply.json'], '1:1');
});

test('a bad rule is reported with its line, its place and its cause', () => {
  const { stderr, status } = run('join', 'bad.csv', 'pets.txt');
  assert.equal(status, 2);
  assert.match(stderr, /bad.csv, line 4: whole foods: at character 7 \(foods\): two terms/);
  assert.match(stderr, /bad.csv, line 5: \/\(\/: at character 1 .*missing \)/);
  assert.equal(
    pairs(run('join', 'bad.csv', 'pets.txt', '--on-invalid', 'skip', '--how', 'right')),
    '1:1 null:2 null:3',
  );
  assert.match(run('join', 'blank.csv', 'pets.txt').stderr, /line 2: this record has nothing in "when"/);
});

const ON_EVENTS = [
  'level:error AND http.status:/^5/',
  'http.status:/^[45]/ AND NOT tags:db',
  'tags:db AND NOT level:/.*/ AND big:/^12345678901234567890$/',
  'price:/^12\\.50$/ OR price:1e3 AND tags:/./ OR tags:/^é\\n$/',
].flatMap((query) => ['--when', query]);

test('JSON is read by paths, through lists, and with numbers as they are written', () => {
  assertPairs([...ON_EVENTS, 'events.jsonl'], '1:1 1:4 2:2 3:3');
  assertPairs([...ON_EVENTS, 'events.log'], '1:1 1:4 2:2 3:3');
  assert.equal(pairs(run('join', ...ON_EVENTS, 'events.json.gz')), '1:1 1:4 2:2 3:3');
  const { stdout } = run('join', ...ON_EVENTS, 'events.jsonl', '--detail', 'spans');
  for (const workers of ['0', '2']) {
    const many = run('join', ...ON_EVENTS, 'many.jsonl', '--detail', 'spans', '--workers', workers);
    assert.ok(many.stdout === stdout.repeat(20_000), `with ${workers} workers`);
  }
});

test('the quick ways to read records lose nothing', () => {
  assertPairs(['--when', 'Memo:/^a "b"$/', 'statement.csv'], '3:1');
  assertPairs(['--when', 'n:first AND n:last', 'wide.jsonl'], '1:1 2:1');
  assert.match(
    run('join', '--when', '"12.50"', 'prices.jsonl', '--document-columns', 'text').stdout,
    /:12\.50,.*\n$/,
  );
  const { stderr } = run('join', '--when', 'NOT u.bio:x', 'unread.jsonl');
  assert.match(stderr, /line 2: .* "u" is a string, so "u.bio" is not read/);
  assert.match(stderr, /line 3: .* "u.bio" could mean two fields/);
});

test('of a name that stands twice the last counts, with a warning', () => {
  const result = run('join', '--when', 'a.b:x', 'twice.jsonl', '--totals');
  assert.equal(result.rows[0].documents, 200);
  assert.match(result.stderr, /has the field "a" twice/);
});

test('an object in place of a text is an error in its place among the rows', () => {
  const result = run('join', '--when', 'level:error', 'broken.jsonl');
  assert.deepEqual([pairs(result), result.status], ['1:1', 2]);
  assert.match(result.stderr, /broken.jsonl, line 2: the field "level" holds an object/);
});

test('a field may be a text in one record and an object in the next, if its rules name both', () => {
  const input = '{"error":"boom"}\n{"error":{"message":"boom"}}\n{"error":{"code":"boom"}}\n'.repeat(400);
  for (const workers of ['0', '2']) {
    const args = ['join', '--when', 'error:boom OR error.message:boom', '--workers', workers];
    const { rows, status } = resieve(args, { input });
    assert.deepEqual([rows.length, rows.at(-1).document_id, status], [800, 1199, 0]);
  }
});

test('a live input that lacks a field gets a warning while it is open', { timeout: 60_000 }, async (t) => {
  const { child, ended, said } = started(['join', '--when', 'level:error AND servce:db'], {
    signal: t.signal,
  });
  child.stdin.write('{"level":"error","service":"db"}\n');
  await said(/warning: .* has the field "servce" \(did you mean "service"/);
  child.stdin.end();
  assert.equal((await ended).status, 2);
});

test('with -w, a leaf for the start of a value gets a warning, and --why shows the flag', () => {
  const args = ['--when', 'http.status:/^5/', 'events.jsonl'];
  assert.match(run('join', '-w', ...args).stderr, /in http.status:\/\^5\/w, whole words apply to every leaf/);
  for (const source of ['^[45]', '^5\\d', '^(?:4|5)'])
    assert.match(
      run('join', '--flags', 'w', '--when', `http.status:/${source}/`, 'events.jsonl').stderr,
      /whole words/,
    );
  assert.equal(run('join', '--flags', 'w', '--when', 'http.status:/^5/i', 'events.jsonl').stderr, '');
  assert.equal(run('join', ...args).stderr, '');
  assert.match(run('explain', '-w', ...args, '--why', '1').stdout, /no +http.status:\/\^5\/w: no match/);
});

test('a saved set says again what it has skipped', () => {
  const saved = folderWith({})('skips.set');
  run('compile', 'bad.csv', '--on-invalid', 'skip', '-o', saved);
  const result = run('join', saved, 'pets.txt');
  assert.deepEqual([pairs(result), result.status], ['1:1', 0]);
  assert.match(result.stderr, /^resieve: skipped .*pattern 2: .*\nresieve: skipped .*pattern 3: .*\n$/);
});

test('the hint for a missing field fits its cause', () => {
  for (const [query, input, hint] of [
    ['level:error', 'tree', /read as plain text, and --input-format/],
    ['level:error', 'pets.txt', /read as plain text, and --input-format/],
    ['id:1 OR 10:30', 'events.jsonl', /colon in quotes/],
    ['id:1 OR C:\\Windows', 'events.jsonl', /colon in quotes/],
  ])
    assert.match(run('join', '--when', query, input).stderr, hint);
});

test('a field that no document has is an error in a short input, and a warning in a long one', () => {
  const args = ['join', '--when', 'level:error AND NOT tgas:db'];
  const short = run(...args, 'events.jsonl');
  assert.equal(short.status, 2);
  assert.match(short.stderr, /no document has the field "tgas" \(did you mean "tags"\?\)/);
  for (const more of [['many.jsonl'], ['events.jsonl', '--allow-missing-fields']]) {
    const { status, stderr } = run(...args, ...more);
    assert.equal(status, 0);
    assert.match(stderr, /warning: .* has the field "tgas" \(did you mean "tags"/);
  }
  assert.match(run(...args, 'events.jsonl', '-q').stderr, /has the field "tgas"/);
  for (const [query, meant] of [
    ['http.stauts:5', 'http.status'],
    ['status:5', 'http.status'],
    ['tags[0]:db', 'tags.0'],
  ])
    assert.ok(
      run('join', '--when', `id:1 OR ${query}`, 'events.jsonl').stderr.includes(`did you mean "${meant}"?`),
      query,
    );
  assert.equal(run('join', '--when', 'NOT file:x', 'events.jsonl').status, 2);
  assert.match(
    run('join', '--when', 'x:a', 'statement.csv').stderr,
    /the rules name "x", but the columns are "Date"/,
  );
  assert.match(
    run('join', '--when', 'Payee:a OR b', 'statement.csv').stderr,
    /no column "text".*--text, or give a field/,
  );
  assert.match(
    run('join', 'rules.csv', 'statement.csv', 'other-bank.csv').stderr,
    /other-bank.csv: .* lack the field "Memo"/,
  );
});

test("a column that the only table lacks is an error before any row, whatever the table's length", () => {
  for (const more of [[], ['-q']]) {
    const { status, stdout, stderr } = run(
      'join',
      '--when',
      'Payee:Amazon AND NOT Mmeo:refund',
      'long.csv',
      ...more,
    );
    assert.deepEqual([status, stdout], [2, '']);
    assert.match(stderr, /no document has the field "Mmeo"/);
  }
  assert.match(
    run('join', '--when', 'Payye:a', 'titled.csv').stderr,
    /name "Payye", but the columns are "Date"/,
  );
});

test("the header is the line that names most of the rules' fields, and one that names as many gets a warning", () => {
  assert.equal(pairs(run('join', '--when', 'Payee:Amazon AND Amount:/^-/', 'summary.csv')), '1:1');
  assert.equal(
    pairs(run('join', '--when', 'kind:bug AND NOT owner:a', 'owners.csv', '--allow-missing-fields')),
    '1:1 3:1',
  );
  for (const [args, line] of [
    [['--when', 'Amount:/^-/', 'summary.csv'], 4],
    [['-e', '^-', '--text', 'Amount', 'summary.csv'], 4],
    [['--when', 'Payee:Amazon', 'filtered.csv'], 2],
  ])
    assert.match(run('join', ...args).stderr, new RegExp(`line ${line}: this row could be the header`));
});

test('a log of JSON is read as records, though its first lacks the fields', () => {
  assertPairs(['--when', 'message:ok', 'sparse.log'], '2:1');
});

test('queries that are read as patterns get a warning, and their column a hint', () => {
  assert.match(run('join', 'named.csv', 'pets.txt').stderr, /--when-column if it holds rules/);
  assert.match(
    run('join', 'queries.txt', 'pets.txt').stderr,
    /line 1: .* AND, OR, NOT and fields are mere letters/,
  );
  const warns = (pattern) => /mere letters/.test(run('join', '-e', pattern, 'pets.txt').stderr);
  for (const query of ['NOT oil', 'title:"New York"', 'title:/^Cat/i', 'title:/\\bCat/'])
    assert.ok(warns(query), query);
  for (const pattern of ['NOT NULL', 'user:admin', 'key:".*"', 'https://a/', 'C:/Users/', 'level:"error"'])
    assert.ok(!warns(pattern), pattern);
  assert.equal(
    run('join', '-e', '" OR "1', '-e', "' OR 1=1", '-e', 'SELECT .* AND SLEEP', 'pets.txt').stderr,
    '',
  );
  assert.match(run('join', 'rules.csv', 'statement.csv', '--why', '1').stderr, /--why goes with explain/);
});

test('in a folder a rule holds for a file, and with --format lines for a line', () => {
  const args = ['join', '--when', 'key AND id:/\\.js$/ AND NOT test', 'tree'];
  assertPairs(args.slice(1), '');
  assert.equal(run(...args, '--format', 'lines').stdout, 'tree/a.js:1:1:key\n');
  assert.equal(
    run('join', '-i', 'rules.csv', 'statement.csv', '--format', 'lines').stdout.split('\n')[0],
    'statement.csv:2:1:gift\tAMAZON',
  );
});

test('with --format lines, a rule changes nothing for the patterns beside it', () => {
  for (const args of [
    ['-e', 'foo\\nbar'],
    ['-e', 'foo\\s+bar'],
    ['-e', 'md', '--text', 'path', '--text', 'text'],
  ]) {
    const [alone, mixed] = [[], ['--when', 'zzz']].map((more) =>
      run('join', ...args, ...more, 'spans', '--format', 'lines'),
    );
    assert.notEqual(alone.stdout + alone.stderr, '');
    assert.deepEqual([mixed.stdout, mixed.stderr], [alone.stdout, alone.stderr], args.join(' '));
  }
  assert.equal(
    run('join', '--when', 'NOT foo', 'spans', '--format', 'lines').stdout,
    'spans/a.txt:2:1:bar\n',
  );
});

test('on a terminal, a match has colour in its own field and element', {
  skip: spawnSync('script', ['--version']).status !== 0,
}, () => {
  const shown = (line) =>
    spawnSync('script', ['-qec', `"${process.execPath}" "${MAIN}" ${line} --format lines`, '/dev/null'], {
      cwd: path(),
      encoding: 'utf8',
      env: { ...process.env, TERM: 'xterm', NO_COLOR: '' },
    })
      .stdout.replaceAll('\x1b[1;31m', '<')
      .replaceAll('\x1b[m', '>');
  assert.match(shown("--when 'level:rr AND tags:é' events.jsonl"), /:e<rr>or.*db.*<é>/);
  assert.match(shown("--when 'key AND id:a.js' tree"), /:<key> test/);
});

test('-i holds for a leaf with flags of its own, and is saved', () => {
  run('compile', '-i', '--when', 'Payee:/^amaz.n/s', '--sample', 'statement.csv', '-o', 'amazon.set');
  assertPairs(['amazon.set', 'statement.csv'], '1:1 2:1');
});

test('what rewrites or picks text refuses rules', () => {
  for (const args of [
    ['replace', '--replacement', 'x'],
    ['join', '--pick', 'longest'],
  ]) {
    const { status, stderr } = run(...args, '--when', 'cat', 'pets.txt');
    assert.equal(status, 2);
    assert.match(stderr, /takes only patterns, and this set has rules/);
  }
});

test('explain measures rules on records, and says why for one of them', () => {
  assert.match(run('explain', '-i', 'rules.csv', 'statement.csv').stdout, /on 3 documents.* 2 matches/);
  assert.match(
    run('explain', '-i', 'rules.csv', 'statement.csv', '--why', '2').stdout,
    /no {3}NOT Memo:refund: matches "refund"/,
  );
  assert.match(
    run('explain', ...ON_EVENTS, 'events.jsonl', '--why', '3').stdout,
    /yes {2}http.status:\/\^5\/: matches "5" at 0 in http.status\[1\]/,
  );
  assert.match(
    run('explain', 'rules.csv', 'statement.csv', '--why', '9').stderr,
    /no document has the id "9"/,
  );
});

test("the library's readers give the command's rows", async () => {
  const rules = await readPatterns(path('rules.csv'));
  const rows = await collect(joinAsync(readDocuments(path('statement.csv')), rules, { flags: 'i' }));
  assert.deepEqual(
    rows.map(({ document, pattern }) => [document.Date, pattern.category]),
    [
      ['1.1.', 'shop'],
      ['3.1.', 'food'],
    ],
  );
});
