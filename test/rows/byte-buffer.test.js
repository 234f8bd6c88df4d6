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

/** With bytes between the texts that would be escaped. */
function batchOf(all, bytes = Buffer.from(`"${all.join('"')}"`)) {
  const [starts, ends] = [[], []];
  for (const text of all) {
    starts.push((ends.at(-1) ?? 0) + 1);
    ends.push(starts.at(-1) + Buffer.byteLength(text));
  }
  return { bytes, starts, ends, count: all.length };
}

/** Writes each thing in turn, and gives the text that they should make. */
function writeAll(text, number) {
  const start = out.length;
  out.addJsonString(batchOf([text]), 0);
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

test('the texts of a batch are whole in any order and at any length, also in a buffer that outgrows its memory', () => {
  const long = fc.tuple(texts, fc.constantFrom(1, 1, 1, 90, 3000)).map(([text, times]) => text.repeat(times));
  const property = (all, picks, before) => {
    const [batch, buffer] = [batchOf(all), new ByteBuffer()];
    buffer.addText('x'.repeat(before));
    for (const pick of picks) buffer.addJsonString(batch, pick % all.length);
    const expected = picks.map((pick) => JSON.stringify(all[pick % all.length])).join('');
    assert.ok(buffer.take().toString() === 'x'.repeat(before) + expected);
    buffer.addJsonString(batch, 0);
    assert.ok(buffer.take().toString() === JSON.stringify(all[0]));
  };
  const befores = fc.constantFrom(0, 5, 2 * PART_BYTES - 100_000, 2 * PART_BYTES + 1);
  check(fc.property(fc.array(long, { minLength: 1 }), fc.array(fc.nat()), befores, property), 150);
});

test('a buffer that serves another batch gives its new texts', () => {
  const bytes = Buffer.from('"old"');
  out.addJsonString(batchOf(['old'], bytes), 0);
  bytes.write('new', 1);
  out.addJsonString(batchOf(['new'], bytes), 0);
  assert.equal(out.take().toString(), '"old""new"');
});

test('a text of the longest escapes is whole however little room is left', () => {
  const text = '\x01'.repeat(16_384);
  for (const room of [20_000, 40_000, 6 * text.length - 100, 6 * text.length + 1, 6 * text.length + 20]) {
    out.addText('x'.repeat(2 * PART_BYTES - room));
    out.addJsonString(batchOf([text]), 0);
    assert.ok(out.take().toString('utf8', 2 * PART_BYTES - room) === JSON.stringify(text));
  }
});
