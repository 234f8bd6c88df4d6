import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, symlinkSync } from 'node:fs';
import test from 'node:test';
import { setTimeout as delay } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { LIMITS } from 'resieve';
import { lineOf, readDocuments, readPatterns } from 'resieve/io';
import { Random } from '../../build/corpus/generate.js';
import { collect, folderWith } from '../support/files.js';
import { check, seeds } from '../support/property.js';
import { checkReaders } from '../support/readers.js';

const file = (name, content) => folderWith({ [name]: content })(name);
const patternsOf = (name, content, options) =>
  readPatterns(file(name, content), { onWarning() {}, ...options });
const sourcesOf = async (...args) => (await patternsOf(...args)).map(({ pattern }) => pattern);
const documentsOf = (name, content, options) => collect(readDocuments(file(name, content), options));
const textsOf = async (...args) => (await documentsOf(...args)).map(({ text }) => text);
const bzip2 = (input) => spawnSync('bzip2', { input }).stdout;
const needsBzip2 = { skip: !bzip2('') && 'bzip2 is missing' };

test('any chunking gives the same records, and any bytes give records or a clear error', () =>
  check(
    fc.asyncProperty(seeds, (seed) => checkReaders(new Random(seed))),
    1000,
  ));

const CLEAN = 'id,pattern,flags\n1,"café €{1,3}",i\n2,"a ""b""\nc",\n';
const SAVED = {
  clean: CLEAN,
  'a byte-order mark': `\ufeff${CLEAN}`,
  'UTF-16': Buffer.from(`\ufeff${CLEAN}`, 'utf16le'),
  'UTF-16 without a mark': Buffer.from(CLEAN, 'utf16le').swap16(),
  'Windows-1252': Buffer.from(CLEAN.replace('€', '\x80'), 'latin1'),
  CRLF: CLEAN.replaceAll('\n', '\r\n'),
  'CR, with LF inside a cell': 'id,pattern,flags\r1,"café €{1,3}",i\r2,"a ""b""\nc",\r',
  CR: CLEAN.replaceAll('\n', '\r'),
  semicolons: 'sep=;\nid;pattern;flags\n1;café €{1,3};i\n2;"a ""b""\nc";\n',
  tabs: 'id\tpattern\tflags\n1\tcafé €{1,3}\ti\n2\t"a ""b""\nc"',
  'a header in capitals': CLEAN.replace('id,pattern,flags', 'ID,Pattern,FLAGS'),
  'spaces after the commas': 'id, pattern, flags\n1, "café €{1,3}", i\n2, "a ""b""\nc", \n',
  'blank rows': CLEAN.replace('\n1', '\n\n,,\n1').concat(' \n'),
  'a title': `Rules, second draft,\n\n${CLEAN}`,
  gzip: gzipSync(CLEAN),
};

for (const [name, content] of Object.entries(SAVED)) {
  test(`a CSV file of patterns: ${name}`, async () => {
    assert.deepEqual(await patternsOf('p.csv', content), [
      { id: '1', pattern: 'café €{1,3}', flags: 'i' },
      { id: '2', pattern: 'a "b"\nc' },
    ]);
  });
}

test('commas and spaces are part of a pattern, and a blank line is none', async () => {
  const sources = ['a{1,3}', ' b, c ', '"x"y', '#z;'];
  assert.deepEqual(await sourcesOf('p.txt', `${sources.join('\n\n')}\n \n`), sources);
  for (const header of [
    'pattern',
    'Search terms',
    'My list\n\nRegex',
    'sep=,\nterm',
    '# Exported today\nterm',
  ]) {
    assert.deepEqual(await sourcesOf('p.csv', `${header}\n${sources.join('\n')}\n"q,""r"\n`), [
      ...sources,
      'q,"r',
    ]);
  }
  assert.deepEqual(await sourcesOf('p.csv', 'term,\ncat,\n'), ['cat']);
  assert.deepEqual(await sourcesOf('p.csv', 'word\ncat\ndog\npattern\n'), ['cat', 'dog', 'pattern']);
});

test('JSON patterns keep their other fields and their lines', async () => {
  const records = await patternsOf(
    'p.json',
    '[\n "a",\n {\n  "Pattern": "b]", "literal": true, "tags": [1]\n }\n]',
  );
  assert.deepEqual(records, [{ pattern: 'a' }, { pattern: 'b]', literal: true, tags: [1] }]);
  assert.deepEqual(records.map(lineOf), [2, 3]);
});

test('a record without the text has a null one, and a long id is not rounded', async () => {
  assert.deepEqual(
    await documentsOf('d.jsonl', '{"id":1}\n{"id":1234567890123456789,"text":"9007199254740993"}\n'),
    [
      { id: 1, text: null },
      { id: '1234567890123456789', text: '9007199254740993' },
    ],
  );
  assert.deepEqual(await textsOf('d.jsonl', `${'{}\n'.repeat(1500)}{"text":"a"}`), [
    ...Array(1500).fill(null),
    'a',
  ]);
});

test('a file without a telling name is read by its first line', async () => {
  for (const content of ['{"text":"a"}\n', '[{"text":"a"}]', 'id\ttext\n1\ta\n', '\na\n']) {
    assert.deepEqual(await textsOf('data', content), ['a']);
  }
  assert.deepEqual(await textsOf('app.log', '{"level":1}\n'), ['{"level":1}']);
});

test('a named encoding is used', async () => {
  const bytes = Buffer.from('ece0ffea', 'hex');
  assert.deepEqual(await textsOf('d.txt', bytes, { encoding: 'windows-1251' }), ['маяк']);
  assert.deepEqual(await textsOf('d.txt', Buffer.from('a\xff', 'latin1'), { encoding: 'utf-8' }), [
    'a\ufffd',
  ]);
});

const DUMP = `<?xml version="1.0"?>
<mediawiki xml:lang="en">
  <siteinfo><sitename>Test</sitename></siteinfo>
  <page>
    <title>Salt &amp; pepper</title><ns>0</ns><id>7</id><redirect title="A &quot;b&quot;" />
    <revision>
      <id>70</id><parentid>69</parentid><timestamp>2020-01-02T03:04:05Z</timestamp>
      <contributor><username>Example</username><id>5</id></contributor>
      <minor />
      <text xml:space="preserve">&lt;b&gt; &amp;amp; &#233;&#x1F600;
<![CDATA[<&amp;>]]></text>
    </revision>
    <revision><id>71</id><contributor><ip>192.0.2.1</ip></contributor><text deleted="deleted" /></revision>
  </page>
</mediawiki>
`;

test('a MediaWiki dump gives a record for each revision', async () => {
  const page = { id: 7, title: 'Salt & pepper', namespace: 0, redirect: 'A "b"' };
  const [timestamp, text] = ['2020-01-02T03:04:05Z', '<b> &amp; é😀\n<&amp;>'];
  assert.deepEqual(await documentsOf('d.xml', DUMP), [
    { ...page, revision_id: 70, timestamp, contributor: 'Example', contributor_id: 5, minor: true, text },
    {
      ...page,
      revision_id: 71,
      timestamp: null,
      contributor: '192.0.2.1',
      contributor_id: null,
      minor: false,
      text: null,
    },
  ]);
});

test('bz2 is read, in several streams too, and a cut-off one is an error', needsBzip2, async () => {
  assert.deepEqual(await textsOf('d.txt.bz2', Buffer.concat([bzip2('a\n'), bzip2('b\n')])), ['a', 'b']);
  await assert.rejects(
    textsOf('d.xml.bz2', bzip2(DUMP).subarray(0, -20)),
    /d\.xml\.bz2, line \d+: the bz2 archive is cut off/,
  );
});

test('a folder gives each file as a document, or with a format its records', async () => {
  const binary = Buffer.from('PK\x03\x04\0');
  const path = folderWith({
    'b.txt': 'one\r\ntwo\r\n',
    'a/c.txt.gz': gzipSync('three'),
    '.git/x': 'no',
    'z.zip': binary,
  });
  symlinkSync(path(), path('a/loop'));
  assert.deepEqual(
    (await collect(readDocuments(path(), { onWarning() {} }))).map(({ id, text }) => [id, text]),
    [
      ['a/c.txt.gz', 'three'],
      ['b.txt', 'one\ntwo\n'],
      ['z.zip', binary],
    ],
  );
  const parts = folderWith({
    _SUCCESS: '',
    'part-0.json': '{"text":"a"}\n',
    'part-1.json': '{"text":"b"}\n',
  });
  assert.deepEqual(await collect(readDocuments(parts(), { format: 'jsonl' })), [
    { text: 'a' },
    { text: 'b' },
  ]);
});

const latin1 = (text) => Buffer.from(text, 'latin1');

/** [reader, file name, content, the message after the file's name] */
const BROKEN = [
  [patternsOf, 'p.csv', 'id,rule\n1,a\n', /line 1: there is no column "pattern" among "id", "rule"/],
  [patternsOf, 'p.csv', 'Rules\nid,rule\n1,a\n', /line 2: there is no column "pattern"/],
  [patternsOf, 'p.csv', '\\bcat\\b\ndog\n', /line 1: this looks like data/],
  [patternsOf, 'p.csv', 'Terms for 2026\n\nterm\ncat\n', /line 1: this line or line 3 may be the header/],
  [patternsOf, 'p.txt', Buffer.from('b7fbb8cf', 'hex'), /line 1: this line is neither UTF-8/],
  [patternsOf, 'p.csv', 'id,pattern\n1,a{1,3}\n', /line 2: this row has 3 cells and the header 2/],
  [patternsOf, 'p.csv', 'id,pattern\n1,a\n2,"b\n', /line 3: a quote opens here and never closes/],
  [patternsOf, 'p.csv', 'id,pattern\n1,"a"b\n', /line 2: text follows a closing quote/],
  [patternsOf, 'p.csv', 'id,pattern\n1,\n', /line 2: the pattern is empty/],
  [patternsOf, 'p.csv', 'pattern,Pattern\na,b\n', /line 1: two columns are named "pattern"/],
  [patternsOf, 'p.csv', 'pattern,literal\na,maybe\n', /line 2: the field "literal" must be true or false/],
  [patternsOf, 'p.json', '[\n"a",\n"b"', /line 3: the file is cut off/],
  [patternsOf, 'p.jsonl', '{"pattern":"a"}\n{"id":2}\n', /line 2: this record has no field "pattern"/],
  [patternsOf, 'p.xlsx', 'PK\x03\x04...', /line 1: this is a zip archive or a spreadsheet/],
  [documentsOf, 'd.csv', 'id,text\n1,a\n2', /line 3: this row ends before the column "text"/],
  [
    documentsOf,
    'd.jsonl',
    '\n{"body":"a"}\n',
    /line 2: no record has the field "text" \(the first has "body"\)/,
  ],
  [documentsOf, 'd.jsonl', '{"text":"a"}\n{"text":"b', /line 2: this is not valid JSON, or it is cut off/],
  [documentsOf, 'd.jsonl', '{"text":5}\n', /line 1: the field "text" must be a string or null/],
  [
    documentsOf,
    'd.xml',
    DUMP.slice(0, DUMP.indexOf('&#233')),
    /line 10: the file is cut off: it ends inside <text>/,
  ],
  [documentsOf, 'd.xml', DUMP.replace('</mediawiki>', ''), /cut off: it ends inside <mediawiki>/],
  [documentsOf, 'd.xml', '<html></html>', /line 1: this XML is not a MediaWiki dump/],
  [documentsOf, 'd.txt.gz', gzipSync('a\nb\n').subarray(0, -3), /line 3: the gzip archive is cut off/],
  [
    patternsOf,
    'p.txt',
    latin1('caf\xc3\xa9\ncaf\xe9\n'),
    /line 2: this line is not UTF-8, though earlier ones are/,
  ],
  [
    patternsOf,
    'p.txt',
    latin1('caf\xe9\ncaf\xc3\xa9\n'),
    /line 2: this line is UTF-8, though earlier ones are not/,
  ],
  [documentsOf, 'd.txt', latin1('\xec\xe0\xff\xea\n'), /line 1: this line is neither UTF-8 nor likely/],
  [
    documentsOf,
    'd.txt',
    Buffer.from('\ufeffab', 'utf16le').subarray(0, -1),
    /cut off in the middle of a character/,
  ],
];

for (const [read, name, content, message] of BROKEN) {
  test(`a broken ${name} is refused: ${message.source}`, () =>
    assert.rejects(read(name, content), (error) => {
      assert.equal(error.name, 'InputError');
      assert.ok(error.message.includes(`${name}, line `));
      assert.match(error.message, message);
      return true;
    }));
}

test('a missing file is reported before any document is read', async () => {
  await assert.rejects(
    readDocuments([file('a.txt', 'a'), 'nowhere.txt']).next(),
    /nowhere\.txt: there is no such file/,
  );
});

test('a record past the limit is refused', async () => {
  async function* oneLongLine() {
    yield Buffer.from('a\nb\n');
    const chunk = Buffer.alloc(LIMITS.recordLength / 20, 'x');
    for (;;) yield chunk;
  }
  await assert.rejects(collect(readDocuments(oneLongLine())), /line 3: a record is longer than the limit/);
});

test('stopping early leaves no file open', { skip: !existsSync('/proc/self/fd') }, async () => {
  const random = new Random(1);
  const lines = random.list(200_000, () => random.next()).join('\n');
  const path = folderWith({
    'a.txt': lines,
    'a.gz': gzipSync(lines),
    ...(!needsBzip2.skip && { 'a.bz2': bzip2(lines) }),
  });
  const openFiles = () => readdirSync('/proc/self/fd').length;
  const before = openFiles();
  for (const name of readdirSync(path())) for await (const _ of readDocuments(path(name))) break;
  for (let tries = 0; openFiles() > before && tries < 100; tries++) await delay(20);
  assert.ok(openFiles() <= before);
});

test('a set of paths is not taken for a text in silence', async () => {
  const reasons = [];
  await collect(
    readDocuments(new Set(['a.csv', 'b.csv']), { onWarning: ({ reason }) => reasons.push(reason) }),
  );
  assert.deepEqual(reasons, ['its strings are read as the text of one file: give paths in an array']);
});
