import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { PassThrough } from 'node:stream';
import test from 'node:test';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import { readDocuments, readPatterns } from 'resieve/io';
import { collect, folderWith } from '../support/files.js';

const latin1 = (text) => Buffer.from(text, 'latin1');
const hex = (text) => Buffer.from(text, 'hex');
const packed = (program, input) => spawnSync(program, ['-c'], { input, maxBuffer: Infinity }).stdout;

async function read(name, content, options) {
  const warnings = [];
  const path = folderWith({ [name]: content })(name);
  const all = { ...options, onWarning: ({ message }) => warnings.push(message.slice(path.length)) };
  const records = await (name[0] === 'p' ? readPatterns(path, all) : collect(readDocuments(path, all)));
  const values = records.map((record) => record[name[0] === 'p' ? 'pattern' : (options?.text ?? 'text')]);
  return { records, values, warnings };
}

const page = (inner) => `<page><title>T</title><id>1</id><revision><id>2</id>${inner}</revision></page>\n`;

const longString = (length) => JSON.stringify('a\n'.repeat(length));

/** [file name, content, its patterns or texts, its one warning, options]. A name that starts with p holds patterns. */
const FILES = [
  ['d', '"a\\nb"\n\n"c"\n', ['"a\\nb"', '"c"'], /each could be a JSON string: --input-format jsonl/],
  ['p', '"\\\\bcat"\n', ['"\\\\bcat"'], /each could be a JSON string: --pattern-format jsonl/],
  ['d', '"Hello"\nshe said\n', ['"Hello"', 'she said']],
  ['d', '["a",\n"b"]', ['["a",', '"b"]'], /could be JSON: --input-format json /],
  ['d.log', 'up\n{"msg":"a"}\n', ['up', '{"msg":"a"}'], /--input-format jsonl/, { text: 'msg' }],
  [
    'p.csv',
    'cat\ndog\n',
    ['dog'],
    /line 1: no column is named "pattern", and "cat" is taken for the header.*--no-header/,
  ],
  ['d.csv', '1,text,my cat\n2,image,a dog\n', ['image'], /though it starts with a number/],
  ['d.csv', '1st name,2020,text\na,1,b\n', ['b']],
  ['d.tsv', 'text\tlink, text, image\na, b\ttext\n', ['a, b']],
  ['d.csv', 'sep=;\ntext;link, text, image\na, b;text\n', ['a, b']],
  ['d.csv', 'text;link, text, image\na, b;text\n', ['b;text'], /split at ",", though ";" gives/],
  ['d.csv', 'text,kind (link; text; image)\na; b,c\n', ['a; b']],
  ['d.csv', 'text,"link; text; image"\na; b,c\n', ['a; b']],
  ['d', 'null\n"a"\n', ['null', '"a"'], /each could be a JSON string/],
  ['d', `${longString(1000)}\n`.repeat(40), Array(40).fill(longString(1000)), /each could be a JSON string/],
  ['d', longString(30_000), [longString(30_000)], /each could be a JSON string/],
  ['d', `[${longString(30_000)}]`, [`[${longString(30_000)}]`], /it could be JSON/],
  ['d.csv', 'text,"size 15""",title; text\na,15,b; c\n', ['a'], /split at ","/],
  ['d', '["a",null]', ['["a",null]'], /it could be JSON/],
  ['d', `null\n${longString(30_000)}\n`, ['null', longString(30_000)], /each could be a JSON string/],
  ['p.csv', 'cat\ndog\n', ['cat', 'dog'], undefined, { header: false }],
  ['d.csv', 'a cat\n"a, dog"\n', ['a, dog'], /"a cat" is taken for the header/],
  ['d.csv', 'a cat\n"a, dog"\n', ['a cat', 'a, dog'], undefined, { header: false }],
  ['d.csv', 'id,text\n1,a\n', ['a'], /in spite of --no-header/, { header: false }],
  [
    'd.log',
    '10:01|bob|text|a cat\n10:02|amy|text|my cat\n',
    ['10:01|bob|text|a cat', '10:02|amy|text|my cat'],
    /read as lines.*--input-format csv/,
  ],
  [
    'd.txt',
    'Text, cats and more\nthe dog, the cat\n',
    ['Text, cats and more', 'the dog, the cat'],
    /read as lines/,
  ],
  ['d.txt', 'id,text\n1,a\n', ['a'], /read as a table.*--input-format lines/],
  [
    'p.txt',
    'pattern|template\ncat|dog\n',
    ['pattern|template', 'cat|dog'],
    /read as lines.*--pattern-format csv/,
  ],
  [
    'd.tsv',
    'id\ttext\n1\t"Open quote\n2\ta cat\n3\ta 12"\n',
    ['"Open quote', 'a cat', 'a 12"'],
    /line 2: .*--quotes csv/,
  ],
  ['d.tsv', 'id\ttext\n1\t"Open\n2\ta"\n', ['Open\n2\ta'], undefined, { quotes: 'csv' }],
  ['d.tsv', 'id\ttext\n1\t"two\nlines"\n2\t"a\ttab"\n3\t"a ""b"""\n', ['two\nlines', 'a\ttab', 'a "b"']],
  ['p.tsv', 'id\tpattern\n1\t"password"\n', ['"password"'], /quotes .* are read as text/],
  ['p.tsv', 'pattern\n"password"\n', ['"password"'], /quotes .* are read as text/],
  ['p.tsv', '"id"\t"pattern"\n1\t"password"\n', ['password']],
  ['d.csv', 'text\n""\na cat\n\n', ['', 'a cat']],
  [
    'd.gz',
    Buffer.concat([gzipSync('a\n'), Buffer.alloc(1_200_000), gzipSync('b\n'), Buffer.alloc(3)]),
    ['a', 'b'],
  ],
  ['d.xml', page('<text>a</text>') + page('<text>b</text>'), ['a', 'b']],
  ['d', `  ${page('<text>a</text>')}</mediawiki>\n`, ['a']],
  ['d.xml', page('<text bytes="2431" id="99" />') + page('<text bytes="0" />'), [null, ''], /stub dump/],
  ['d.xml', page('<text>a</text><content><role>info</role><text>b &amp; c</text></content>'), ['a', 'b & c']],
  [
    'd.xml',
    Buffer.concat([
      latin1(
        `<?xml version="1.0" encoding="GBK"?>\n<mediawiki>${page('<text>\xb1\xb1\xbe\xa9</text>')}</mediawiki>`,
      ),
    ]),
    ['北京'],
  ],
  [
    'd.log',
    latin1('caf\xc3\xa9\nbad \xff byte\n\xfe\ncat\n'),
    ['café', 'bad \ufffd byte', '\ufffd', 'cat'],
    /line 2: .*U\+FFFD/,
  ],
  ['d.log', 'a\nb\0c\n\0\n', ['a', 'b\0c', '\0'], /line 2: it has a NUL byte/],
  ['d.log', latin1('a\ncaf\xe9\n'), ['a', 'café'], /line 2: .*read as Windows-1252/],
  ['d.txt', latin1('a\xc3'), ['a\ufffd'], /line 1: .*U\+FFFD for its bad bytes/, { encoding: 'utf-8' }],
  [
    'd.txt',
    latin1('\xef\xbf\xbd\nok\n\xff\n'),
    ['\ufffd', 'ok', '\ufffd'],
    /line 3: .*U\+FFFD/,
    { encoding: 'utf-8' },
  ],
  ['d.log', latin1('Jos\xc3\xa9 \xc3\nJos\xc3\xa9\n'), ['José \ufffd', 'José'], /line 1: .*U\+FFFD/],
  ['d.log', latin1('Jos\xc3\xa9 \xf0\x9f\x98\r\nb\r\n'), ['José \ufffd', 'b'], /line 1: .*U\+FFFD/],
  [
    'd.json',
    '{\n"meta": {"n": [1]},\n"data": [{"text": "a"}, {"Text": "b"}]\n}',
    ['a', 'b'],
    /its list "data"/,
  ],
  [
    'p.json',
    '{"pets": "cat|dog", "year": {"pattern": "\\\\d+"}}',
    ['cat|dog', '\\d+'],
    /names are read as ids/,
  ],
  ['p.jsonl', '{"regex": "a"}\n', ['a']],
  ['d.jsonl', '{"user":{"bio":"a"}}\n{"user":null}\n', ['a', null], undefined, { text: 'user.bio' }],
  ['p.csv', '"","pattern","flags"\n"1","a",NA\n"2","b","i"\n', ['a', 'b']],
  ['p.tsv', '"pattern"\t"flags"\n"1"\t"a"\tNA\n"2"\t"b"\t"i"\n', ['a', 'b'], /row name/],
  ['p.txt', 'cat \ndog\t\n', ['cat ', 'dog\t'], /line 1: .*ends in white space/],
  ['p.txt', '#tag\n# Pets\ncat\n', ['#tag', '# Pets', 'cat'], /line 2: .*no comment/],
  ['p.yaml', '- cat\n', ['- cat'], /YAML and TOML/],
  ['p.txt', '\n', [], /no patterns/],
  ['p.tsv', '\tpattern\n0\tcat\n', ['cat']],
  ['p', '\tpattern\n0\tcat\n', ['cat']],
  ['p.csv', ',pattern\n0,cat\n', ['cat']],
  ['d.csv', 'id,"Amount\n(EUR)",text\n1,5,a\n', ['a']],
  ['d.csv', 'text,"Amount\n(EUR)"\r"a\nb",5\r', ['a\nb']],
  ['d', '"the\nid",text\n1,a\n', ['a']],
  ['d', 'sep=;\nid;text\n1;a\n', ['a']],
  ['d', 'Export\nid,text\n', ['Export', 'id,text'], /could be a header below a title/],
  ['d', 'id,body\n', ['id,body'], /no field "bdy"/, { text: 'bdy' }],
  ['d.log', '{"Text":"a"}\n', ['a'], /read as JSON Lines/],
  ['d.txt', 'id,note\n1,a\n', ['id,note', '1,a'], /no field "nte"/, { text: 'nte' }],
  ['d.csv', 'id,text,n\n1,a,5\n2,b,c,\n', ['a', 'b'], /line 3: .*columns may be shifted/],
  ['d.csv', 'id,text,n\n1,a,5,\n2,b,,\n', ['a', 'b']],
  ['d.csv', '1,a\n2,b\n', ['1,a', '2,b'], /each line is one text/, { header: false }],
  ['p.csv', 'pattern,replacement\na,\nb\n', ['a', 'b'], /line 3: .*ends before its replacement/],
  [
    'd.jsonl',
    '{"u":{"t":"a"}}\n{"u":[{"t":"b"}]}\n',
    ['a', null],
    /line 2: .*"u" is a list/,
    { text: 'u.t' },
  ],
  ['d.csv', 'body\nmy cat\ntext, call\na\n', ['a'], /line 3: .*above it for a title/],
  ['d.csv', 'ann,,\nbob,text,cat\ncy,a,b\n', ['a'], /line 2: .*above it for a title/],
  ['d.csv', 'My export,\n\nid,text\n1,a\n', ['a']],
  ['d.csv', '# fields,text\n1,a\n', ['a'], /not for a comment/],
  ['d.csv', '"text","note"\n"1","a",""\n"2","b",""\n', ['a', 'b'], /row name/],
  ['d.csv', '"id","text"\n"1","a",\n"2","b",\n', ['a', 'b'], /empty cell .* is dropped/],
  ['d.txt', 'a\rb\r\n', ['a\rb'], /line 1: a CR .* ends no line/],
  ['d.csv', 'text\na\rb\r', ['a\rb'], /line 2: a CR .* ends no line/],
  ['d.jsonl', '{"te\\u0078t":"a","text" :"b"}\n', ['b'], /"text" twice/],
  ['d', `["a","${'b'.repeat(1e5)}"]`, [`["a","${'b'.repeat(1e5)}"]`], /could be JSON/],
  [
    'd.tsv',
    'id\ttext\tday\n1\tHi,\nthere\t5\n2\tb\t6\n',
    ['Hi,', '5', 'b'],
    /line 4: .*columns may be shifted/,
  ],
  ['p.csv', 'pattern,flags\na,i\nb\n', ['a', 'b']],
  ['d.csv', 'id,text\n1,a\n\ufeffid,text\n', ['a', 'text'], /line 3: this row repeats the header/],
  ['p.txt', '\ufeffcat\r\n\ufeffdog\r\n', ['cat', 'dog']],
  ['d.jsonl', '{"text":"a"}\n\ufeff{"text":"b"}\n', ['a', 'b']],
  [
    'd.log',
    Buffer.concat([Buffer.from('\ufeffa\n', 'utf16le'), latin1('abcd\r\n')]),
    ['a', '扡摣\u0a0d'],
    /another encoding too/,
  ],
  ['d.log', Buffer.from('\ufeff中上\nമല\r\n', 'utf16le'), ['中上', 'മല']],
  ['d', '[ {\n  "text" : "a"\n} ]\n', ['a']],
  ['d', '{}\n{"text":"a"}\n', [null, 'a']],
  ['d', '[]\n', []],
  ['d.txt', 'a\n\ufeffb\n', ['a', '\ufeffb'], /line 2: .*starts with a byte-order mark/],
  ['d.xml', page('<text>a</text><text>b</text>'), ['b'], /two texts/],
  ['d.xml', '<page><text>a</text></page>', [null], /outside a revision/],
  ['d.xml', '<mediawiki><logitem><id>1</id></logitem></mediawiki>', [], /no page/],
  ['p.csv', 'pattern\n"a"\n', ['"a"'], /holds for patterns too/, { quotes: 'text' }],
  ['p.txt', 'abcd', ['扡摣'], /looks like UTF-8/, { encoding: 'utf-16le' }],
  ['d.txt', '\x1b$BF|\x1b(B\n', ['\x1b$BF|\x1b(B'], /ISO-2022-JP/],
  ['d.txt', `${'\n'.repeat(2e6)}\x1b$BF|`, ['\x1b$BF|'], /ISO-2022-JP/],
  ['p.txt', 'a\nя', ['\u0a61\u8fd1'], /looks like UTF-8/, { encoding: 'utf-16le' }],
  ['d.txt', Buffer.from('\ufeff你好', 'utf16le'), ['你好']],
  ['d.log', 'up\n{"msg":"a"}\n', ['up', '{"msg":"a"}'], /no field "msg"/, { text: 'msg' }],
  ['p.csv', 'pattern,replacement\na,b\n"  "," "\n,\n \n', ['a'], /line 3: .*only white space/],
  ['p.txt', '\ufeffa\n \n\u00a0\nb\n', ['a', 'b'], /line 3: .*only white space/],
  ['d.tsv', '"id"\t"text"\n1\t"a \\"b\\" c"\n', ['"a \\"b\\" c"'], /line 2: text follows a closing quote/],
  ['d.csv', 'id,text\r,n\n1,a\r,b\n', ['n', 'a', 'b'], /each CR is taken to end a row/],
  ['d.csv', 'id,text\n1,a\nText,ID\n', ['a', 'ID'], /line 3: this row repeats the header/],
  ['d.txt', hex('955c'), ['表'], undefined, { encoding: 'cp932' }],
  ['d.csv', 'Report,2026-01-01\nid,text\n1,a\n', ['a'], /line 2: .*above it for a title/],
  ['d.csv', 'cat\ntext\ndog\n', ['dog'], /line 2: .*above it for a title/],
  ['d.tsv', 'id\ttext\n1\t"a\n\n2\tb\n3\tc"\n', ['"a', 'b', 'c"'], /read as text/],
  ['d.tsv', 'id\ttext\n1\t"a\nx\n2\tb"\n', ['a\nx\n2\tb'], /line 2: .*lines that could be rows/],
  ['d.tsv', 'text\n""\na\n', ['', 'a']],
  ['d.xml', page(`<text a="x>y" b='"/>'>a<?x > ?>b</text>`), ['ab']],
  [
    'd.log',
    latin1('a\n\x16\xfc\xa3\xf1\xd4 cat\nb\n'),
    ['a', '\x16\ufffd\ufffd\ufffd\ufffd cat', 'b'],
    /line 2: .*neither/,
  ],
  ['d.log', latin1('\xfc\xa3\xf1\xd4\na\n'), ['\ufffd'.repeat(4), 'a'], /line 1: .*neither/],
  ['p.txt', 'é\n', ['Г©'], /looks like UTF-8/, { encoding: 'windows-1251' }],
  ['p.txt', '\ufeffé\n', ['é'], undefined, { encoding: 'windows-1251' }],
  ['d.jsonl', `{"text":"a","text":"b"}\n`, ['b'], /line 1: .*"text" twice/],
  ['d.jsonl', `{"text":"a","n":{"text":"b"}}\n`, ['a']],
  ['d.jsonl', '{"a.b":{"c":"x"}}\n', ['x'], undefined, { text: 'a.b.c' }],
  ['d.jsonl', '{"u":{"t":"a"}}\n{"u":"b"}\n', ['a', null], /line 2: .*"u" is a string/, { text: 'u.t' }],
  ['d.jsonl', '{"u":["a","b"]}\n{"u":["c"]}\n', ['b', null], undefined, { text: 'u.1' }],
  ['d.jsonl', '{"u":{"t":"a"},"u.t":"b"}\n', ['b'], /"u.t" could mean two fields/, { text: 'u.t' }],
  ['d.jsonl', '{"text":null,"Text":"a"}\n', [null], /"text" could mean two fields/],
  [
    'd.jsonl',
    `${'{"text":"a"}\n'.repeat(999)}{"TEXT":"b","text":"a"}`,
    Array(1000).fill('a'),
    /line 1000: .*two/,
  ],
  ['p.txt', 'a\\ \ncat\u00a0\n', ['a\\ ', 'cat\u00a0'], /line 2: .*ends in white space/],
  ['p.csv', 'id,pattern\n1, cat\n', [' cat'], /line 2: .*starts with white space/],
  ['p', 'keyword,topic\ncat,pet\n', ['keyword,topic', 'cat,pet'], /could be a table/],
  ['p.txt', 'cat|kitten\ndog|puppy\n', ['cat|kitten', 'dog|puppy']],
  ['p', 'Rules\nid, pattern\n', ['Rules', 'id, pattern'], /header below a title/],
  ['p.txt', '1,000\n2,000\n', ['1,000', '2,000']],
  ['p.txt', 'word,kind,\ncat,pet,\n', ['word,kind,', 'cat,pet,'], /could be a table/],
  ['p', 'a{1,2}\nb{1,2}\n', ['a{1,2}', 'b{1,2}']],
  ['p.txt', '["cat","dog"]', ['["cat","dog"]'], /could be JSON/],
  ['p.txt', '[{"pattern":"a"}]', ['[{"pattern":"a"}]'], /could be JSON/],
  ['p.txt', '{"regex":"a"}', ['{"regex":"a"}'], /could be JSON/],
  ['p.txt', 'Rules\npattern\tmy note\n', ['Rules', 'pattern\tmy note'], /header below a title/],
  ['d', 'id,my note\n1,a\n', ['a'], undefined, { text: 'my note' }],
  ['p.tsv', 'pattern\tnote\n"a"\n', ['"a"'], /read as text/],
  ['d.tsv', 'id\ttext\n1\t"a"\t\n', ['"a"'], /read as text/],
  ['d.csv', '\ufeff\ufeff"text","id"\n"a",7\n', ['a']],
  ['d.csv', 'Source,CRM\n\nid,text,2019\n1,a,1\n', ['a'], /line 3: .*above it for a title/],
  ['p.csv', 'Patterns\n\nid,pattern\n1,a\n', ['id,pattern', '1,a'], /line 3: this row could be the header/],
  ['p.csv', 'Patterns,\n,\npattern,\na,\n', ['pattern', 'a'], /line 3: this row could be the header/],
  ['d.csv', 'text\nsend a letter, text, or call\n', ['send a letter, text, or call']],
  ['p.csv', 'pattern\n0,a\n1,b\n', ['0,a', '1,b'], /line 3: the rows seem to start with their numbers/],
  ['p.tsv', 'pattern\n1\ta\n2\tb\n', ['1\ta', '2\tb'], /line 3: the rows seem to start with their numbers/],
  ['d.csv', 'id,text\n1,a\n"text","id"\n', ['a', 'id'], /line 3: this row repeats the header/],
  ['p.csv', 'pattern\na\n\ufeffb\n', ['a', '\ufeffb'], /line 3: .*starts with a byte-order mark/],
  ['p.txt', 'a\n\t\n', ['a'], /line 2: .*only white space/],
  ['p.txt', 'term,2023\ncat,1\n', ['term,2023', 'cat,1'], /could be a table/],
  ['d.jsonl', '{"u":{"t":"a"},"u":{}}\n{"u":{"t":"b"}}', [null, 'b'], /"u" twice/, { text: 'u.t' }],
  ['p.csv', 'id,pattern\n1,\ufeffa\n', ['\ufeffa'], /line 2: .*starts with a byte-order mark/],
  ['d.csv', 'id,text\n1,a\nid,text', ['a', 'text'], /line 3: this row repeats the header/],
  ['d.csv', 'id, text\n1, a\nid,text\n', ['a', 'text'], /line 3: this row repeats the header/],
  ['p.csv', 'pattern\na\n\t\n', ['a'], /line 3: .*only white space/],
  ['p.txt', 'a\n\f\n', ['a'], /line 2: .*only white space/],
  ['d.txt', 'd\0e\0password', ['de慰獳潷摲'], /read as utf-16le/],
  ['d.txt', Buffer.from('cat', 'utf16le').swap16(), ['cat'], undefined, { encoding: 'utf-16' }],
  [
    'd.txt',
    Buffer.from('a cat, and a dog\n', 'utf16le'),
    ['a cat, and a dog'],
    /read as utf-16le/,
    { encoding: 'utf-8' },
  ],
  ['d.xml', `<?xml version="1.0" encoding="UCS-2"?>${page('<text>a</text>')}`, ['a']],
  [
    'd.txt',
    Buffer.from('\u3000\u3000a 1234', 'utf16le'),
    ['\u3000\u3000a 1234'],
    /looks like utf-16be/,
    { encoding: 'utf-16le' },
  ],
  ['d.txt', Buffer.from('\u3000\u3000abc', 'utf16le'), ['00愀戀挀'], /read as utf-16be.*settles it/],
  ['d.txt', Buffer.from('abc', 'utf16le'), ['愀戀挀'], /looks like utf-16le/, { encoding: 'utf-16be' }],
  ['d.csv', 'id, text\n1, "a,b"\t\n', ['a,b']],
  ['p.json', '{"pets": "cat", "pets": "dog"}', ['cat', 'dog'], /names are read as ids/],
];

for (const [name, content, expected, warning, options] of FILES) {
  test(`${name} as ${JSON.stringify(
    String(content)
      .slice(0, 50)
      .replace(/[^\n -~]/g, '?'),
  )} ${JSON.stringify(options ?? {})}`, async () => {
    const { values, warnings } = await read(name, content, options);
    assert.deepEqual(values, expected);
    assert.equal(warnings.length, warning ? 1 : 0, warnings.join('\n'));
    if (warning) assert.match(warnings[0], warning);
  });
}

for (const [what, bytes, expected] of [
  ['a line that only seems to be cut-off UTF-8', 'CAF\xc9\xae \xe9\ncr\xe8me\n', 'crème'],
  [
    'cut-off lines, one cut in its only accent',
    'caf\xc3\xa9 \xc3\nd\xc3\nna\xc3\xafve \xc3\n',
    'naïve \ufffd',
  ],
  [
    'a cut that passed for Windows-1252, and UTF-8',
    'd\xc3\n\xc3\xbc\nun caf\xc3\xa9 \xc3\n',
    'un café \ufffd',
  ],
  ['Windows-1252, though it could be cut-off UTF-8', 'cr\xe8me\nCAF\xc9\x95 Jos\xe9\n', 'CAFÉ• José'],
]) {
  test(`a line keeps its letters after ${what}`, async () => {
    const { values, warnings } = await read('d.txt', latin1(bytes));
    assert.equal(values.at(-1), expected);
    assert.ok(warnings.length > 0);
  });
}

test('a file in another code page is refused, though a word of it passes for cut-off UTF-8', async () => {
  await assert.rejects(read('d.txt', hex(`cbb3f10a${'d5e0f0eab3e20a'.repeat(20)}`)), /neither UTF-8 nor/);
});

test('a syllable that the decoder lacks is read rightly, or reported', async () => {
  const { values, warnings } = await read('d.txt', hex('8c63b9e6'), { encoding: 'windows-949' });
  assert.equal(warnings.length, values[0] === '똠방' ? 0 : 1);
});

test("R's NA is no flag, and a name is an id", async () => {
  assert.deepEqual((await read('p.csv', 'pattern,flags,literal\na,NA,NA\n')).records, [{ pattern: 'a' }]);
  assert.deepEqual((await read('p.json', '{"pets": "cat"}')).records, [{ id: 'pets', pattern: 'cat' }]);
});

const tar = Buffer.alloc(1024);
tar.write('a.txt');
tar.write('ustar\0', 257);

const REFUSED = [
  ['d.txt', hex('fffe000061000000'), /this is UTF-32/],
  ['d.csv', '_id,type,body\n1,image,a\n2,text,b\n3,text,c\n', /line 1: there is no column "text"/],
  ['d.csv', ',meta,body\n,id,text\n0,1,a\n', /if line 2 is the header/],
  ['d.csv', ',type,$body\nx,text,b\n', /line 1: .*"text"/],
  ['d.csv', '"type","body"\n"1","text","b"\n', /line 1: there is no column "text"/],
  ['d.csv', '"id","text"\n"1",a,b\n"2","c"\n', /line 2: this row has 3 cells and the header 2/],
  ['d.csv', '"id","text"\n"7",a,b\n', /line 2: this row has 3 cells and the header 2/],
  ['d.csv', '"text","n"\n"1",a,b\n"2",c,d\n"e",f\n', /line 4: this row has 2 cells/],
  ['d.xml', page('<text>a<b>c</b>d</text>'), /<b> stands inside <text>/],
  ['p.csv', 'id,pattern,note\n1,cat{1,4}\n', /line 2: the comma of a counted repeat/],
  ['d.parquet', 'PAR1\x15\x04\0', /a Parquet file: export/],
  ['d.feather', 'ARROW1\0\0', /a Feather or Arrow file/],
  ['d.tar', tar, /a tar archive: unpack/],
  ['d.tar.gz', gzipSync(tar), /a tar archive: unpack/],
  ['d.gz', Buffer.concat([gzipSync('a\n'), latin1('\0\0junk')]), /the gzip archive is damaged/],
];

for (const [name, content, message] of REFUSED) {
  test(`${name} is refused, whatever encoding is named: ${message.source}`, async () => {
    for (const encoding of [undefined, 'latin1'])
      await assert.rejects(read(name, content, { encoding }), message);
  });
}

for (const [program, extension] of [
  ['bzip2', 'bz2'],
  ['xz', 'xz'],
  ['zstd', 'zst'],
]) {
  const skip = !packed(program, '') && `${program} is missing`;
  test(`${extension} is read, and a cut-off or damaged one is an error, whatever the environment says`, {
    skip,
  }, async (t) => {
    const whole = Buffer.concat([packed(program, 'id,text\n1,a\n'), packed(program, '2,b\n')]);
    t.after(() => delete process.env.BZIP2);
    for (const setting of ['-v', '-q']) {
      process.env.BZIP2 = setting;
      assert.deepEqual((await read(`d.csv.${extension}`, whole)).values, ['a', 'b']);
      await assert.rejects(read(`d.csv.${extension}`, whole.subarray(0, -5)), /archive is cut off/);
      await assert.rejects(
        read(`d.csv.${extension}`, Buffer.concat([whole, latin1('junk, and more of that')])),
        /archive is damaged/,
      );
    }
  });
}

test('a long series of bz2 streams keeps its order over several processes', {
  skip: !packed('bzip2', ''),
}, async () => {
  const parts = Array.from({ length: 12 }, () =>
    randomBytes(400_000)
      .toString('base64')
      .match(/.{1,999}/g),
  );
  const archive = Buffer.concat(parts.map((lines) => packed('bzip2', `${lines.join('\n')}\n`)));
  assert.deepEqual((await read('d.txt.bz2', archive)).values, parts.flat());
  // The middle of the seventh stream. Where two meet, some bits mean nothing.
  archive[Math.floor((archive.length * 6.5) / 12)] ^= 1;
  await assert.rejects(read('d.txt.bz2', archive), /bz2 archive is damaged/);
});

test('a record from a slow pipe does not wait for the next, in any format', async () => {
  for (const start of [
    'a\n',
    'id,text\n1,a\n',
    'id\ttext\n1\ta\n',
    '{"text":"a"}\n',
    '[\n{"text":"a"}\n',
    page('<text>a</text>'),
  ]) {
    const pipe = new PassThrough();
    pipe.write(start);
    const documents = readDocuments(pipe);
    assert.equal((await documents.next()).value.text, 'a');
    await documents.return();
    assert.ok(pipe.destroyed);
  }
});

test('a URL is an input, and bytes are not', async () => {
  const url = pathToFileURL(folderWith({ 'a b.txt': 'cat\n' })('a b.txt'));
  assert.deepEqual(
    [(await readPatterns(url))[0].pattern, (await collect(readDocuments([url])))[0].text],
    ['cat', 'cat'],
  );
  await assert.rejects(readPatterns(Buffer.from('cat')), /Readable\.from/);
});

test('a file that is mostly in another code page is refused early', async () => {
  const lines = latin1(`id,text\n${'1,\xec\xe0\xff\xea\n'.repeat(20)}`);
  await assert.rejects(read('d.csv', lines), /line 2: this line is neither UTF-8/);
});

test('a number that a double cannot hold is a string, at any depth', async () => {
  const { records } = await read(
    'd.jsonl',
    '{"text":"a","u":[{"id":-1234567890123456789}],"x":1e400,"y":1e20}',
  );
  assert.deepEqual(records, [{ text: 'a', u: [{ id: '-1234567890123456789' }], x: '1e400', y: 1e20 }]);
});

test('millions of escapes, or of brackets, do not overflow the stack', async () => {
  const record = `{"id":12345678901234567890,"text":"${'\\n'.repeat(4e6)}","n":${'['.repeat(1e5)}${']'.repeat(1e5)}}`;
  for (const content of [record, `{"data":[${record}]}`])
    assert.equal((await read('d.json', content)).values[0].length, 4e6);
});

test('a file that is one line, or whose lines end in CR, is streamed', async () => {
  for (const [start, record] of [
    ['[', '{"text":"a"},'],
    ['', 'a\r'],
    ['id,text\r', '1,a\r'],
    ['<mediawiki>', page('<text>a</text>').trim()],
  ]) {
    let sent = 0;
    function* endless() {
      for (yield Buffer.from(start); ; sent += 1000 * record.length) yield Buffer.from(record.repeat(1000));
    }
    for await (const { text } of readDocuments([endless()])) {
      assert.deepEqual([text, sent < 1e6], ['a', true]);
      break;
    }
  }
});

test('a live input without the text field gets a warning while it is open', async () => {
  const pipe = new PassThrough();
  pipe.write('{"message":"a"}\n');
  const warnings = [];
  const documents = readDocuments(pipe, { onWarning: ({ message }) => warnings.push(message) });
  assert.equal((await documents.next()).value.text, null);
  assert.match(warnings[0], /no record so far has the field "text" \(the first has "message"\)/);
  pipe.end();
  await assert.rejects(documents.next(), /no record has the field "text"/);
});

test("a name that stands twice below an id, and R's row names beside one column, get a warning", async () => {
  const twice = await read('p.json', '{"a":{"pattern":"b","pattern":"c"}}');
  assert.match(twice.warnings.join(), /"pattern" twice/);
  const named = await read('d.tsv', '"text"\n"1"\t"a"\n"2"\t"b"\n');
  assert.match(named.warnings.join(), /start with their numbers/);
});
