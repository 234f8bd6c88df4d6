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
    '{"text":"left \\"é"}\n'.repeat(60_000),
    '{"text":"right \\"é"}\n'.repeat(60_000),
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
