import assert from 'node:assert/strict';
import test from 'node:test';
import { resieve } from '../support/command.js';
import { folderWith } from '../support/files.js';

const path = folderWith({
  'swap.csv': 'pattern,replacement\nleft,right\nright,left\n^(\\d+)$,"<$1, ""x"">"\n',
  'bare.txt': 'left\n',
});
const latin1 = (text) => Buffer.from(text, 'latin1');
const replaced = (flags, input) =>
  resieve(['replace', ...flags.split(' ')], { cwd: path(), input, encoding: 'buffer' }).stdout;

/** [flags, input, output] */
const CASES = {
  'blank lines, CRLF, bad bytes and a missing last newline': [
    'swap.csv',
    latin1('\xef\xbb\xbf12\r\n\n \r\nleft\xff\0right\r\n7'),
    latin1('\xef\xbb\xbf<12, "x">\r\n\n \r\nright\xff\0left\r\n<7, "x">'),
  ],
  'a replacement for all': ['bare.txt --replacement -[$&]', 'a left\n', 'a -[left]\n'],
  'the preference for order': ['-e ab -e abc --replacement X --prefer order', 'abc', 'Xc'],
  'UTF-16': [
    'swap.csv',
    Buffer.from('\ufeffé left\r\n', 'utf16le'),
    Buffer.from('\ufeffé right\r\n', 'utf16le'),
  ],
  'a code page': [
    '-e € --replacement é --encoding windows-1252',
    latin1('5 \x80 \xfc'),
    latin1('5 \xe9 \xfc'),
  ],
  'a field of JSON Lines': [
    'swap.csv --text text',
    '{ "left": {"text": "left"}, "text" : "l\\u0065ft\\né", "n": 12345678901234567890 }\r\n\n{"text":null}\n{"Text":"3"}',
    '{ "left": {"text": "left"}, "text" : "right\\né", "n": 12345678901234567890 }\r\n\n{"text":null}\n{"Text":"<3, \\"x\\">"}',
  ],
  'a nested field': [
    'swap.csv --text a.b',
    '{"b":"left","a":{"b":"left"}}\n',
    '{"b":"left","a":{"b":"right"}}\n',
  ],
  'a column of CSV': [
    'swap.csv --text text --input-format csv',
    '\ufeffleft,text\r\nleft,left\r\n\r\n"a","left ""b""\r\nc"\r\nx,5\r\nx,"same"',
    '\ufeffleft,text\r\nleft,right\r\n\r\n"a","right ""b""\r\nc"\r\nx,"<5, ""x"">"\r\nx,"same"',
  ],
  'a long input': [
    'swap.csv --text text',
    '{"text":"left \\"é"}\n'.repeat(120_000),
    '{"text":"right \\"é"}\n'.repeat(120_000),
  ],
};

for (const [name, [flags, input, output]] of Object.entries(CASES)) {
  test(`replace keeps every other byte: ${name}`, () => {
    assert.equal(
      replaced(flags, Buffer.from(input)).toString('latin1'),
      Buffer.from(output).toString('latin1'),
    );
  });
}

test('a pattern without a replacement is an error before any output', () => {
  const { status, stdout, stderr } = resieve(['replace', 'bare.txt'], { cwd: path(), input: 'hay\n' });
  assert.deepEqual([status, stdout], [2, '']);
  assert.match(stderr, /bare\.txt, line 1: \/left\/: .*--replacement/);
});

/** Replaces cat in `files`, or in `files['-']` from a pipe. Contents are Latin-1, so that each character is a byte. */
function onFiles(files, flags, replacement = 'X') {
  const { '-': input = '', ...named } = files;
  const cwd = folderWith(
    Object.fromEntries(Object.entries(named).map(([name, text]) => [name, latin1(text)])),
  )();
  const args = [
    'replace',
    '-e',
    'cat',
    '--replacement',
    replacement,
    ...Object.keys(files),
    ...flags.split(' '),
  ];
  const { status, stdout, stderr } = resieve(
    args.filter((arg, i) => arg || i === 4),
    { cwd, input: latin1(input), encoding: 'buffer' },
  );
  return { status, stdout: stdout.toString('latin1'), stderr: String(stderr) };
}

const HAY = 'hay\n'.repeat(800_000);
const utf16 = (text) => Buffer.from(`\ufeff${text}`, 'utf16le').toString('latin1');
const page = (text) => `<page><title>cat</title><revision><text>${text}</text></revision></page>`;

/** [files, flags, replacement, output, the one warning] */
const REWRITTEN = [
  [{ '-': '{"a":["cat"]}' }, '--text a.0', 'X', '{"a":["X"]}'],
  [
    { '-': '{"u":{"bio":"cat","Bio":"b"}}' },
    '--text u.bio',
    'X',
    '{"u":{"bio":"X","Bio":"b"}}',
    /could mean two/,
  ],
  [{ '-': '{"t":"cat","t":"a cat"}' }, '--text t', 'X', '{"t":"cat","t":"a X"}', /"t" twice/],
  [
    { 'd.json': '{"n":1,"data":[{"t":"cat"},"cat"]}' },
    '--text t',
    'X',
    '{"n":1,"data":[{"t":"X"},"X"]}',
    /list/,
  ],
  [{ '-': '{"t":"\\ud83d \\u00e9\\/ cat"}' }, '--text t', '"\n', '{"t":"\\ud83d \\u00e9\\/ \\"\\n"}'],
  [
    { '-': '{"t":"\xc3\xa9 \xc3\xa9"}\n{"t":"\xff cat"}' },
    '--text t',
    'X',
    '{"t":"\xc3\xa9 \xc3\xa9"}\n{"t":"\xff X"}',
    /not all UTF-8/,
  ],
  [{ '-': 'text,id\rcat,1\r' }, '--text text', 'X', 'text,id\rX,1\r'],
  [{ '-': 'a\rcat\r' }, '', 'b\nc', 'a\rb\rc\r'],
  [{ '-': 'cat\r\r\ncat\r' }, '', 'X', 'X\r\r\nX\r'],
  [{ '-': 'cat\ncaf\xe9\n' }, '', '€', '\x80\ncaf\xe9\n', /Windows-1252/],
  [{ 'd.txt': `cat\n${HAY}\xe9` }, '', 'é', `\xe9\n${HAY}\xe9`, /Windows-1252/],
  [{ '-': '\xec\xe0\xff\xea cat' }, '', 'X', '\xec\xe0\xff\xea X', /neither UTF-8/],
  [{ '-': 'cat\0cat\0' }, '', 'X', 'X\0X\0', /NUL/],
  [{ '-': '\xef\xbb\xbf' }, '', 'X', '\xef\xbb\xbf'],
  [{ 'd.csv': 'text\ncat\n' }, '--text text', 'a,b', 'text\n"a,b"\n'],
  [{ 'd.csv': 'text\ncat\n' }, '--text text', '', 'text\n""\n'],
  [{ 'd.csv': 'id,text\n1,5" cat\n' }, '--text text', 'X', 'id,text\n1,5" X\n'],
  [{ 'd.csv': 'id,text\n1,cat"s\n' }, '--text text', '', 'id,text\n1,"""s"\n'],
  [{ 'd.tsv': '"id"\t"text"\n1\tcat\n' }, '--text text', '"', '"id"\t"text"\n1\t""""\n'],
  [{ 'd.tsv': '"id"\t"text"\n"a\t"cat"\n' }, '--text text', 'X', '"id"\t"text"\n"a\t"X"\n', /read as text/],
  [{ 'd.tsv': 'id\ttext\n1\ta cat\n' }, '--text text', '5"', 'id\ttext\n1\ta 5"\n'],
  [{ 'd.xml': page('&#233;&lt;cat') }, '--text text', '&', page('&#233;&lt;&amp;')],
  [{ a: 'cat', b: '', c: '\xef\xbb\xbfcat' }, '', 'X', 'X\nX'],
  [{ a: utf16('a\r\ncat'), b: utf16('cat') }, '', 'X', utf16('a\r\nX\r\nX')],
  [{ a: 'id,text\n1,cat', b: 'id,text\n2,cat\n' }, '--text text', 'X', 'id,text\n1,X\n2,X\n'],
  [{ a: '\xc3\xa9\n', b: '\xef\xbb\xbf', c: 'cat' }, '', 'é', '\xc3\xa9\n\xc3\xa9'],
  [{ '-': 'cat' }, '', '\\1', '\\1', /--replacement: \\1 is plain text.*\$1/],
  [{ '-': 'cat' }, '', '$0', '$0', /\$0 is plain text.*\$&/],
  [{ '-': 'cat' }, '', '$0.99 $$0', '$0.99 $0'],
  [{ '-': 'dog cat' }, '-e (d)og', '$1', 'd $1', /\$1 is plain text for a pattern without/],
  [{ '-': 'cat' }, '', '$1.50 $25 $$1', '$1.50 $25 $1'],
  [{ '-': 'cat' }, '', 'a\\nb', 'a\\nb', /\\n is a backslash and a letter/],
  [{ 'd.xml': page(']]cat> >') }, '--text text', '', page(']]&gt; &gt;')],
  [{ 'd.xml': page('cat> >') }, '--text text', ']', page(']> >')],
  [{ '-': 'dog' }, '-e (?<d>d)og', '$<e>', '', /\$<e> in a replacement names no group/],
  [{ '-': 'dog' }, '-e (?<d>d)og', '$d', '$d', /write \$<d>/],
  [{ '-': '\n' }, '-e ^$', 'X', '\n', /only empty text/],
  [{ 'd.csv': 'text\n"a\r\nb"' }, '-e a\\r\\nb --text text', 'X', 'text\n"a\r\nb"', /needs a CR/],
  [{ '-': '["a","cat"]' }, '', 'X', '["a","X"]', /looks like JSON/],
  [{ '-': 'id,2023 sum,t\n1,2,cat' }, '', 'X', 'id,2023 sum,t\n1,2,X', /looks like a table/],
  [{ '-': '1,cat\n2,dog' }, '', 'X', '1,X\n2,dog', /looks like a table/],
  [{ '-': 'id, pet\n1, cat' }, '', 'X', 'id, pet\n1, X', /looks like a table/],
  [{ '-': 'cat' }, '-e a\\r?\\nb', 'X', 'X', /only match across lines/],
  [{ '-': '{"a":"cat"}' }, '', 'X', '{"a":"X"}', /looks like JSON Lines.*--text/],
  [{ '-': 'name,pet\namy,cat' }, '', 'X', 'name,pet\namy,X', /looks like a table/],
  [{ 'd.csv': 'cat' }, '', 'X', 'X', /looks like a table/],
  [{ 'd.csv': 'cat' }, '--input-format lines', 'X', 'X'],
  [{ 'd.tsv': 'id\ttext\n1\tcat"a" b\n' }, '--text text', '', 'id\ttext\n1\t"a" b\n'],
  [
    { 'd.tsv': 'id\ttext\n1\tcat\n' },
    '--text text',
    '"a"',
    'id\ttext\n1\t"""a"""\n',
    /gets quotes as in CSV/,
  ],
  [{ 'd.tsv': 'id\ttext\n1\tcat\n' }, '--text text --quotes text', '"a"', 'id\ttext\n1\t"a"\n'],
  [{ '-': 'dog cat' }, '-e (?<d>d)og', '$<d>', 'd $<d>', /\$<d> in a replacement names no group/],
  [
    { '-': '{"t":"cat"}\n{"u":"cat"}' },
    '--text t',
    'X',
    '{"t":"X"}\n{"u":"cat"}',
    /1 record has no text in "t"/,
  ],
  [{ '-': 'start\n{"u":"cat"}' }, '', 'X', 'start\n{"u":"X"}', /looks like JSON Lines/],
  [{ '-': 'sep=,\n1,cat' }, '', 'X', 'sep=,\n1,X', /looks like a table/],
  [{ '-': 'Pets\n\nid,pet\n1,cat' }, '', 'X', 'Pets\n\nid,pet\n1,X', /looks like a table/],
  [{ '-': 'cat' }, '--encoding gb18030', '€', '\xa2\xe3'],
  [{ '-': 'cat' }, '--encoding big5', '十', '\xa4\x51'],
  ...[
    'id,text\n1,"a\n\nb\nc\nd\ne\nf\ncat"\n',
    '"id"\t"text"\n"1"\t7\t"cat"\n',
    'id,text\n1,cat,\n',
    'id,text,note\n1,cat\n2,a,b\n',
    'id,text\n\n1,cat\n',
    ',text\n0,a cat\n1,b\n',
    '"","x"\n"1","cat"\n',
    'id,"Amount, EUR",name\n1,5,cat\n',
    '1,"Hello, you",en\n2,cat,en\n',
    'id,name\n1,cat\n\nTotal: 1\nExported today\n',
    'id,user.name,text\n1,cat,x\n2,a\n3,y,z\n',
    'Report\n\nid, name\n1, cat\n',
    'Report\n\nid,Amount (EUR)\n1,cat\n',
  ].map((table) => [{ '-': table }, '', 'X', table.replace('cat', 'X'), /looks like a table/]),
  [{ '-': 'a\nb\nc\n{"m":"cat"}' }, '', 'X', 'a\nb\nc\n{"m":"X"}', /looks like JSON Lines/],
  ...[
    'Export\n\nName,Note,\nann,cat,\nbob,dog,\n',
    'Export\n\nName,Note,Tag\na,cat\nb,dog\nc,d,x\n',
    '10:15:30,200,cat\n10:15:31,404,a\n',
    '2024-01-01 10:00,cat\n2024-01-01 10:01,dog\n',
  ].map((table) => [{ '-': table }, '', 'X,Y', table.replace('cat', 'X,Y'), /looks like a table/]),
  [{ '-': '[10:00:00,123] cat\n[10:00:00,124] a\n' }, '', 'X', '[10:00:00,123] X\n[10:00:00,124] a\n'],
  [{ '-': '"a\\tcat"\n"b"\n' }, '', 'X', '"a\\tX"\n"b"\n', /looks like JSON Lines/],
  [{ '-': '[1,"cat"]\n' }, '', 'X', '[1,"X"]\n', /looks like JSON/],
  [{ '-': '[[1,"cat"],[2,"a"]]' }, '', 'X', '[[1,"X"],[2,"a"]]', /looks like JSON/],
  ...[
    'use cat;\nuse dog;\n',
    'Notes\nThe cat said "no", and left\nthe room, as ever.\n',
    'A cat:\n```\n{"a": 1}\n',
  ].map((text) => [{ '-': text }, '', 'X', text.replace('cat', 'X')]),
  [{ '-': 'cat' }, '', '\\k<n>', '\\k<n>', /write \$<n>/],
  [
    { 'a.jsonl': '"a"', 'b.json': '{\n"t":"cat"}' },
    '--text t',
    'X',
    '"a"\n{\n"t":"X"}',
    /no longer JSON Lines/,
  ],
  [
    { 'a.json': '{\n"t":"cat"}', 'b.jsonl': '"a"' },
    '--text t',
    'X',
    '{\n"t":"X"}\n"a"',
    /no longer JSON Lines/,
  ],
  [{ a: 'id,text\r1,"a\ncat"', b: 'id,text\r2,b\r' }, '--text text', 'X', 'id,text\r1,"a\nX"\r2,b\r'],
  [{ 'a.log': '{"text":"cat"}' }, '--text text', 'X', '{"text":"X"}'],
  [{ '-': 'id, text\n1, cat\t\n' }, '--text text --input-format csv', 'a,b', 'id, text\n1, "a,b"\t\n'],
  [
    { 'a.jsonl': '"a"', 'b.json': '{"t":"b"}{"t":"c"}' },
    '--text t',
    'X',
    '"a"\n{"t":"b"}{"t":"c"}',
    /no longer JSON Lines/,
  ],
  [{ 'a.jsonl': '"a"', 'b.json': '{"t":"b"}\n{"t":"c"}' }, '--text t', 'X', '"a"\n{"t":"b"}\n{"t":"c"}'],
  [{ a: '"a\nb",text\r\n1,cat', b: '"a\nb",text\r\n2,b' }, '--text text', 'X', '"a\nb",text\r\n1,X\r\n2,b'],
  [{ 'd.csv': '"a\r\nb",text\n1,cat\n' }, '--text text', 'X\nY', '"a\r\nb",text\n1,"X\nY"\n'],
  [{ 'd.csv': '"a\nb",text\r\n1,cat\r\n' }, '--text text', 'X\nY', '"a\nb",text\r\n1,"X\r\nY"\r\n'],
  [{ 'd.csv': 'a,text\r1,"cat\nb"\r' }, '--text text', 'X\n', 'a,text\r1,"X\n\nb"\r'],
  [{ 'd.csv': '"a\nb"\r\ncat\r\n' }, '--text text --no-header', 'X\nY', '"a\nb"\r\n"X\r\nY"\r\n'],
  [{ '-': '"a\ncat"\r\n' }, '', 'X\nY', '"a\nX\nY"\r\n'],
  [
    { a: '"1\n2\n3\n4\n5\n6\n7"\r\ncat', b: 'b\r\n' },
    '--text text --no-header --input-format csv',
    'X',
    '"1\n2\n3\n4\n5\n6\n7"\r\nX\r\nb\r\n',
  ],
  [{ '-': 'cat dog' }, '-e dog --replacement B', 'A', 'B B', /--replacement is given more than once/],
  [{ '-': '{"a":"cat"}' }, '--text b --input-format lines', 'X', '{"a":"X"}', /--text chooses no field/],
  [{ 'd.tsv': 'text\ncat\n' }, '--text text --quotes csv', 'x\ty', 'text\n"x\ty"\n'],
  [{ '-': '5" disk\ncat\ndog\r\n' }, '', 'X\nY', '5" disk\nX\nY\ndog\r\n'],
  [{ 'd.csv': 'text\n"1, cat"\n"2, a"\n' }, '--text text', 'X', 'text\n"1, X"\n"2, a"\n'],
  [{ '-': 'Well, a cat and\nso, a dog,\nor, a cow' }, '', 'X,Y', 'Well, a X,Y and\nso, a dog,\nor, a cow'],
  [{ a: 'a\ncat', b: 'b\n' }, '', '', 'a\n\nb\n'],
  [{ a: 'cat\r', b: 'b\r\n' }, '', 'X', 'X\r\nb\r\n'],
  [{ a: '\r', 'b.csv': 'id,text\n1,cat\n' }, '--text text --input-format csv', 'X', '\r\nid,text\n1,X\n'],
  [{ '-': 'Well, a cat\nand, a dog' }, '', 'X', 'Well, a X\nand, a dog'],
];

const titleOf = (files, flags, replacement) =>
  JSON.stringify([files, flags, replacement])
    .replace(/[^ -~]/g, '?')
    .slice(0, 110);

for (const [files, flags, replacement, output, warning] of REWRITTEN) {
  test(`rewritten: ${titleOf(files, flags, replacement)}`, () => {
    const { status, stdout, stderr } = onFiles(files, flags, replacement);
    assert.deepEqual([status, stdout], [0, output]);
    assert.equal(stderr.split('\n').length - 1, warning ? 1 : 0, stderr);
    if (warning) assert.match(stderr, warning);
  });
}

/** [files, flags, replacement, the error] */
const REFUSED = [
  [{ '-': 'a\n\xe9 cat' }, '', 'м', /line 2: "м" cannot be written as windows-1252/],
  [{ '-': `cat\n${HAY.repeat(5)}\xe9` }, '', 'é', /turns out to be windows-1252.*--encoding/],
  [{ '-': '\xec\xe0\xff\xea cat' }, '', 'м', /its encoding is unknown/],
  [{ 'd.tsv': 'id\ttext\n1\tcat\n2\t"a\n' }, '--text text', '\t', /needs quoting, but other quotes/],
  [{ 'd.tsv': 'text\ncat\n' }, '--text text', 'x\ty', /would break this row.*--quotes csv/],
  [{ 'd.tsv': 'text\ncat\n' }, '--text text --quotes text', 'x\ty', /would break this row/],
  [
    { a: 'caf\xe9\n', b: 'cat\n' },
    '',
    '→',
    /b, line 1: "→" cannot be written as windows-1252, the encoding of an earlier file/,
  ],
  [
    { a: 'caf\xe9\n', b: 'cat\ncaf\xe9\n' },
    '',
    '→',
    /b, line 1: "→" cannot be written as windows-1252: convert/,
  ],
  [{ '-': 'cat' }, '--encoding iso-8859-1', '€', /"€" cannot be written as iso-8859-1/],
  [{ 'd.xml': `<?xml version="1.0" encoding="US-ASCII"?>${page('cat')}` }, '--text text', 'é', /as US-ASCII/],
  [{ '-': 'cat' }, '--encoding iso-8859-9', '€', /"€" cannot be written as iso-8859-9/],
  [{ '-': 'cat' }, '--encoding euc-jp', '£', /"£" cannot be written as euc-jp/],
  [{ '-': 'cat' }, '--encoding iso-2022-jp', 'X', /cannot be rewritten/],
  [{ '-': 'cat\n' }, '--text text', 'X', /have no field "text"/],
  [{ '-': '{"t":12345678901234567890}' }, '-e 123 --text t', 'X', /line 1: the text cannot be traced/],
  [{ '-': '{"t":"\\u00e9"}' }, '-e ^\\C --text t', 'X', /inside a character/],
  [{ 'd.tsv': 'id\ttext\n1\tcat\n' }, '--text text --quotes text', '\t', /line 2: .*would break this row/],
  [{ 'd.xml': page('<![CDATA[cat]]>') }, '--text text', 'X', /CDATA/],
  [{ 'd.xml': page('cat') }, '--text text', '\x01', /cannot be written in XML/],
  [{ 'd.xml': page('a') }, '--text title', 'X', /only the field "text"/],
  [{ a: 'id,text\n1,a\n', b: 'text,id\na,2\n' }, '--text text', 'X', /b: its header.* is not that of a/],
  [{ 'a.tsv': '\ttext\n0\ta\n', 'b.tsv': 'text\nb\n' }, '--text text', 'X', /b.tsv: its header/],
  [{ a: '"id","text"\n"1",5,a\n', b: '"id","text"\n7,b\n' }, '--text text', 'X', /b: its number of columns/],
  [{ a: 'id,text\n1,a\n', b: '{"text":"a"}' }, '--text text', 'X', /b: its format is not that of a/],
  [{ a: '[{"t":"a"}]', b: '[{"t":"b"}]' }, '--text t', 'X', /b: it is one JSON value/],
  [{ a: 'a\n', b: utf16('b\n') }, '', 'X', /b: its encoding is not that of a/],
  [{ a: utf16('a\n'), b: 'a cat\n' }, '', 'é', /b: its encoding is not that of a/],
  [{ a: 'a\rb\r', b: 'c\nd\n' }, '', 'X', /b: its lines end in LF, and those .* in CR,/],
  [{ a: 'a\rb\r', b: 'c\r\nd\r\n' }, '', 'X', /b: its lines end in CRLF, and those .* in CR,/],
  [{ a: 'a cat', b: 'c\rd\r' }, '', '\n', /b: its lines end in CR, and those .* in LF/],
  [{ a: 'a', b: 'b', c: 'c\rd\r' }, '', 'X', /c: its lines end in CR,/],
  [{ a: 'c\rd\r', b: '\n' }, '', 'X', /b: its lines end in LF/],
  [{ a: '\n', b: 'c\rd\r' }, '', 'X', /b: its lines end in CR,/],
];

for (const [files, flags, replacement, message] of REFUSED) {
  test(`refused: ${titleOf(files, flags, replacement)}`, () => {
    const { status, stdout, stderr } = onFiles(files, flags, replacement);
    assert.match(stderr, message);
    assert.equal(status, 2);
    assert.doesNotMatch(stdout, /cat/);
  });
}

test('a line that seems cut off gives new texts its encoding, unless a later line tells another', () => {
  const cut = onFiles({ 'a.txt': '\xe8 cat\n', 'b.txt': 'cat\n\xc3\xa9 \xc3\n' }, '', 'ü');
  assert.equal(cut.stdout, '\xe8 \xfc\n\xc3\xbc\n\xc3\xa9 \xc3\n');
  assert.match(cut.stderr, /the output mixes the two/);
  const byChance = onFiles({ 'd.txt': '\xc9\xae \xe9\ncat\nK\xf6ln\n' }, '', 'ü');
  assert.equal(byChance.stdout, '\xc9\xae \xe9\n\xfc\nK\xf6ln\n');
});

test('a line that tells no encoding leaves new texts in that of the files before', () => {
  const odd = '\xab\xa0\xc0\xa0demain\xa0\xbb\nplain\n';
  const { stdout } = onFiles({ 'a.txt': 'K\xf6ln cat\n', 'b.txt': `cat\n${odd}` }, '', 'ü');
  assert.equal(stdout, `K\xf6ln \xfc\n\xfc\n${odd}`);
});

test('an ASCII file gets new texts in the first encoding that was shown, whatever lies between', () => {
  for (const between of [{}, { c: 'plain\n' }]) {
    const { stdout, stderr } = onFiles({ a: '\xc3\xa9\n', b: 'caf\xe9\n', ...between, d: 'cat\n' }, '', 'ü');
    assert.ok(stdout.endsWith('\n\xc3\xbc\n'));
    assert.doesNotMatch(stderr, /\bd: /);
  }
});

test('the records before a malformed one are written, and nothing after them', () => {
  for (const workers of [0, 2]) {
    const files = { 'd.jsonl': `${'{"t":"cat"}\n'.repeat(200_000)}{"t":"cat\n{"t":"cat"}\n` };
    const { status, stdout, stderr } = onFiles(files, `--text t --workers ${workers}`);
    assert.deepEqual([status, stdout], [2, '{"t":"X"}\n'.repeat(200_000)]);
    assert.match(stderr, /line 200001: this is not valid JSON/);
  }
});

test("long files are rewritten whole on threads, with each pattern's own replacement", () => {
  const long = (word) => ({
    'a.json': `[${Array(120_000).fill(`{"text":"é\\n ${word}"}`)}]`,
    'a.csv': `id,text\r${`1,"é\n${word}"\r`.repeat(300_000)}`,
    'b.csv': `id,text\r${`1,é ${word}\r`.repeat(300_000)}`,
    'c.csv': `id,text\r\n${`1,"${`é ${word} `.repeat(300_000)}\r\n"\r\n`.repeat(2)}`,
  });
  for (const [name, text] of Object.entries(long('left'))) {
    for (const encoding of ['utf8', 'utf16le', 'latin1']) {
      const file = folderWith({ [name]: Buffer.from(text, encoding) })(name);
      const output = replaced(`swap.csv ${file} --text text --workers 2`);
      assert.ok(output.equals(Buffer.from(long('right')[name], encoding)), `${name} in ${encoding}`);
    }
  }
});

test('texts that stand in another order than their records are refused', () => {
  const dump = '<page><revision><content><text>cat</text></content><text>cat</text></revision></page>';
  const { status, stdout, stderr } = onFiles({ 'd.xml': dump }, '--text text');
  assert.deepEqual([status, stdout], [2, '']);
  assert.match(stderr, /stands before that of an earlier record/);
});

test("replace still takes the flags for a join's columns, as 0.2.0 did", () => {
  const { status, stdout } = onFiles({ '-': 'cat' }, '--id a --document-columns b --pattern-columns c');
  assert.deepEqual([status, stdout], [0, 'X']);
});

test('long JSON strings below a blank line get the warning', () => {
  const { stderr } = onFiles({ d: `\n${`"${'a'.repeat(3500)}"\n`.repeat(40)}` }, '');
  assert.match(stderr, /looks like JSON Lines/);
});
