import assert from 'node:assert/strict';
import test from 'node:test';
import fc from 'fast-check';
import { ByteBuffer, PART_BYTES } from '../../dist/rows/byte-buffer.js';
import { check } from '../support/property.js';

const chars = fc.oneof(
  fc.nat(0x7f).map((code) => String.fromCharCode(code)),
  fc.constantFrom('a', 'abcd', ' ', '!', '"', '#', '[', '\\', ']', '¢', 'ܜ', '€', '😀'),
);
const texts = fc.array(chars, { size: 'large' }).map((parts) => parts.join(''));
const numbers = fc.oneof(
  fc.maxSafeNat(),
  fc.nat(),
  fc.tuple(fc.nat(11), fc.nat(1)).map(([power, less]) => 10 ** power - less),
);

const [out, other] = [new ByteBuffer(), new ByteBuffer()];

/** Writes each thing in turn, and gives the text that they should make. */
function writeAll(text, number) {
  const start = out.length;
  out.addJsonString(Buffer.from(`"${text}"`), 1, 1 + Buffer.byteLength(text));
  out.addNumber(number);
  out.repeat(out, start, out.length);
  other.take();
  other.addText(`-${text}`);
  out.repeat(other, 1, other.length);
  return `${JSON.stringify(text)}${number}`.repeat(2) + text;
}

test('strings, numbers and repeats are written as JavaScript spells them', () => {
  const property = (text, number) => {
    const expected = writeAll(text, number);
    assert.equal(out.take().toString(), expected);
  };
  check(fc.property(texts, numbers, property), 3000);
});

test('they are also whole at the end of the usual memory', () => {
  for (let room = 0; room < 64; room++) {
    out.addText('x'.repeat(2 * PART_BYTES - room));
    const start = out.length;
    out.repeat(out, start - 3, start);
    const expected = `xxx${writeAll('a"é', 123)}`;
    assert.equal(out.take().toString('utf8', start), expected);
  }
});
