import assert from 'node:assert/strict';
import test from 'node:test';
import fc from 'fast-check';
import { withNewlines, withNewlinesPlainly } from '../../dist/io/text/line-ends.js';
import { check } from '../support/property.js';

const part = fc.oneof(
  fc.constantFrom('\r', '\n', '\r\n', '\r\r\n', '\0'),
  fc.nat(70).map((length) => 'abcdefg'.repeat(10).slice(0, length)),
);
const texts = fc.array(part, { size: 'medium' }).map((parts) => parts.join(''));

function expected(saved, lineEnd) {
  const text = saved.replace(/\r{1,2}\n/g, '\n').replace(lineEnd === '\r' ? /\r/g : /\r$/, '\n');
  const dropped = [];
  for (const { index } of saved.matchAll(/\r(?=\r?\n)/g)) dropped.push(index - dropped.length);
  return [text, dropped];
}

function assertBoth(saved, lineEnd) {
  for (const change of [withNewlines, withNewlinesPlainly]) {
    const { text, dropped } = change(Buffer.from(saved), lineEnd);
    assert.deepEqual([text.toString(), [...dropped]], expected(saved, lineEnd));
  }
}

test('the kernel and its plain twin make newlines of line ends, and say where they dropped a CR', () => {
  // It loads the kernel, and fills the memory that it has.
  assertBoth('\r\r\n'.repeat(Math.floor((1 << 20) / 3)), '\r\n');
  assertBoth('\r\r\n'.repeat(Math.floor((1 << 21) / 3)), '\r\n');
  check(fc.property(texts, fc.constantFrom('\n', '\r\n', '\r', undefined), assertBoth), 2000);
});
