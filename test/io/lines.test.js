import assert from 'node:assert/strict';
import test from 'node:test';
import fc from 'fast-check';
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

function assertLines(text, withBlank, dropsMarks) {
  const bytes = Buffer.from(text);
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
