import assert from 'node:assert/strict';
import test from 'node:test';
import fc from 'fast-check';
import { bufferForLines, countNewlines } from '../../dist/io/bytes/newlines.js';
import { linesIn } from '../../dist/io/formats/lines.js';
import { check } from '../support/property.js';

const SPACES = Array.from({ length: 0x10000 }, (_, unit) => String.fromCharCode(unit)).filter((char) =>
  /\s/.test(char),
);
const part = fc.oneof(
  fc.constantFrom('\n', '\n\n', '\n\ufeff', '\0', '!', 'é', '€', 'あ', '。', '😀'),
  fc.constantFrom(...SPACES),
  fc.nat(70).map((length) => `${'a'.repeat(length)}\n`),
);
/** A short text is searched without the kernel. */
const texts = fc
  .tuple(fc.array(part, { size: 'medium' }), fc.constantFrom(1, 100))
  .map(([parts, copies]) => parts.join('').repeat(copies));

function assertLines(text, withBlank, dropsMarks, bytes = Buffer.from(text)) {
  let marks = 0;
  const { starts, ends, count, indexOf } = linesIn(bytes, withBlank, () => ++marks > 0 && dropsMarks);
  const all = text === '' ? [] : text.replace(/\n$/, '').split('\n');
  assert.deepEqual(
    Array.from({ length: count }, (_, i) => [indexOf(i), bytes.toString('utf8', starts[i], ends[i])]),
    [...all.entries()]
      .map(([index, line]) => [index, dropsMarks ? line.replace(/^\ufeff/, '') : line])
      .filter(([, line]) => withBlank || /\S/.test(line)),
  );
  assert.equal(marks, all.filter((line) => line.startsWith('\ufeff')).length);
}

test('the lines of a text are those that split gives, less the blank ones and any marks', () => {
  // It loads the kernel, and fills the memory that it has.
  assertLines(`${'\n'.repeat((1 << 20) - 1)}a`, false, false);
  assertLines(`${'\n'.repeat((1 << 21) - 1)}a`, false, false);
  check(fc.property(texts, fc.boolean(), fc.boolean(), assertLines), 1000);
});

test('lines are counted and found in any part of a buffer in a memory of the kernel, whatever lies around it', () => {
  const buffer = bufferForLines(1 << 20);
  const property = fc.property(texts, fc.nat(100), fc.boolean(), (text, offset, atEnd) => {
    const length = Buffer.byteLength(text);
    fc.pre(length < buffer.length - offset);
    const start = atEnd ? buffer.length - length : offset;
    buffer.fill('\n').write(text, start);
    const bytes = buffer.subarray(start, start + length);
    assert.equal(countNewlines(bytes), text.split('\n').length - 1);
    assertLines(text, false, true, bytes);
  });
  check(property, 300);
  assert.equal(countNewlines(buffer.fill('\n')), buffer.length);
  assert.equal(linesIn(buffer, true).count, buffer.length);
});
