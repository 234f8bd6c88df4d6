import assert from 'node:assert/strict';
import test from 'node:test';
import { compile } from 'resieve';
import { readDocuments } from 'resieve/io';
import { collect } from '../support/files.js';
import { rewritten } from '../support/rewriting.js';

const FILES = ['a', 'cat', '\r', 'cat\r', '\n', 'cat\n', 'a\r\ncat\r', 'a\rcat', 'cat\ra\r', '\r\r'];
const options = { format: 'lines' };
const set = compile(['cat']);

const linesOf = (text) => text.split(/[\r\n]/).filter(Boolean);
const hasInnerCr = (text) => /\r[^\n]/.test(text);

/** Whether both a CR inside the output and an LF may be needed. The first two files settle what a new line end is. */
function mayClash([first, second, third], replacement) {
  const files = [first, second, third];
  const start = first.includes('cat') && replacement.includes('\n') ? first : first + second;
  const isCr = start.includes('\r') && !start.includes('\n');
  const needsLf = !start.includes('\r') || files.some((file) => file.includes('\n'));
  return needsLf && (isCr || files.some(hasInnerCr));
}

for (const replacement of ['X', 'p\nq']) {
  test(`three files with any line ends read as they did apart, with ${JSON.stringify(replacement)}`, async () => {
    for (const files of FILES.flatMap((a) => FILES.flatMap((b) => FILES.map((c) => [a, b, c])))) {
      const context = JSON.stringify(files);
      const sources = files.map((file) => [Buffer.from(file)]);
      const result = await rewritten(sources, set, replacement, options).catch((error) => error);
      if (result instanceof Error) {
        assert.match(result.message, /its lines end in/, context);
        assert.ok(mayClash(files, replacement), context);
        continue;
      }
      const records = await collect(readDocuments([[result]], options));
      assert.deepEqual(
        records.map(({ text }) => text),
        files.flatMap((file) => linesOf(file.replaceAll('cat', replacement))),
        context,
      );
    }
  });
}
