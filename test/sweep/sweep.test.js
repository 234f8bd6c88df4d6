import assert from 'node:assert/strict';
import test from 'node:test';
import fc from 'fast-check';
import { Random } from '../../build/corpus/generate.js';
import { compile } from '../../dist/index.js';
import { DEFAULT_TUNING } from '../../dist/plan/tuning.js';
import { buildSet } from '../../dist/set/build-set.js';
import { makeCase } from '../support/cases.js';
import { checkCase, shrinkAndDescribe } from '../support/differential.js';
import { check, seeds } from '../support/property.js';

/** With these, every pattern but a word is unfiltered. */
const EAGER = { ...DEFAULT_TUNING, sweepPrice: 0, patience: Infinity };
const SHORT = { sample: ['a short text'] };

const upTo = (count) => [...Array(count).keys()];
const callsOn = (set, texts) => set.explain(texts).analysis.engineCalls;

/** Holds it to the naive loop, and gives the engine calls that it takes. */
function checkSwept(patterns, texts, options = {}, tuning = {}) {
  const given = { patterns, texts, options: { ...SHORT, ...options }, tuning: { ...EAGER, ...tuning } };
  const { set } = checkCase(given, 5);
  assert.equal(set.explain().unfiltered.length, patterns.length);
  return callsOn(set, texts);
}

test('swept patterns equal the naive loop, in one team and in several', () => {
  const total = { swept: 0, calls: 0 };
  const property = fc.property(seeds, (seed) => {
    const random = new Random(seed);
    const made = makeCase(random, random.pick([3, 20, 90]), 20, 8);
    const { firstBlock, probeReach, firstPart, loopAllowance } = made.tuning;
    const testCase = {
      ...made,
      options: { ...made.options, ...SHORT },
      tuning: { ...EAGER, firstBlock, probeReach, firstPart, loopAllowance },
    };
    try {
      const { unfiltered, analysis } = checkCase(testCase, 5).set.explain(made.texts);
      total.swept += unfiltered.length * made.texts.length;
      total.calls += analysis.engineCalls;
    } catch {
      assert.fail(shrinkAndDescribe(testCase));
    }
  });
  check(property, 60);
  assert.ok(
    total.calls < total.swept / 2,
    `the sweep leaves ${total.calls} of ${total.swept} to the engines`,
  );
});

test('runs that overlap keep each count that can still matter', () => {
  const bounds = ['{2}', '{0,2}', '{1,3}', '{2,3}', '{2,}', '*', '+'];
  const patterns = bounds.flatMap((bound) => [`a[ab]${bound}c`, `a.${bound}b[^c]${bound}$`]);
  const texts = upTo(3 ** 6).map((n) => n.toString(3).replace(/\d/g, (digit) => 'cab'[digit]));
  assert.equal(checkSwept(patterns, texts), 0);
  const long = [999, 1000, 1001].map((length) => `x${'a'.repeat(length)}y`);
  checkSwept(['x\\w{1000}y', 'x[a-w]{1000,}y', 'x\\w{0,1000}y'], long);
});

test('each assertion sees both its neighbours, wherever a piece ends', () => {
  const chars = ['a', ' ', '\n', 'é', '中', '€', '😀'];
  const texts = chars.flatMap((a) => chars.flatMap((b) => chars.map((c) => `~~~~~~~~~~~~${a}${b}${c}`)));
  const anchors = ['^[^~]', '[^~]$', '(?m)^[^~]', '(?m)[^~]$[^~]', '\\b[^~a]', '[^~a]\\B[^~]', '\\b$', '^$'];
  for (const firstBlock of [1, 13, 14, 15, 2048]) {
    assert.equal(checkSwept(anchors, texts, {}, { firstBlock, probeReach: 0 }), 0);
    const words = ['a+', 'é+', '中+', '[€ ]', '[^~]{2}'];
    assert.equal(checkSwept(words, texts, { wholeWords: true }, { firstBlock, probeReach: 0 }), 0);
  }
});

test('a long document is read to its end, in any script', () => {
  for (const unit of ['ab ', 'яб ', '中文', '😀a']) {
    const texts = [0, 1, 2].flatMap((shift) => {
      const body = `${'~'.repeat(shift)}${unit.repeat(40_000)}`;
      return [body, `${body}7€`, `7${body}€`];
    });
    assert.equal(checkSwept(['\\d[€$]', '^\\d\\D*€$', '^\\D+$'], texts), 0);
  }
});

test('characters that find no column left are still told apart', () => {
  const chars = upTo(60).map((n) => String.fromCodePoint(0x4e00 + 4096 * (n % 3) + (n >> 1)));
  const patterns = chars.map((char) => `${char}+\\d`);
  const texts = chars.map((char, n) => `${chars.at(n - 1)}x${char}1`);
  assert.equal(checkSwept(patterns, [...texts, ...texts]), 0);
});

test('bytes that are no character put in doubt only the patterns that could read them', () => {
  const texts = ['80', 'c3', 'ff', 'e284', 'eda080'].map((hex) => Buffer.from(`3120${hex}2031`, 'hex'));
  assert.equal(checkSwept(['\\d\\d', '\\d \\d', '\\b\\d$'], texts), 0);
  assert.equal(checkSwept(['\\d\\d', '\\d .+ \\d'], texts), texts.length);
});

test('a pattern whose states multiply gives way to the engine, and comes back when the text changes', () => {
  const random = new Random(1);
  const lines = (count, chars) =>
    random.list(count, () => random.list(200, () => random.pick(chars)).join(''));
  const set = buildSet(['a[ab]{24}\\d'], SHORT, EAGER);
  const hard = lines(1000, 'ab');
  assert.ok(callsOn(set, hard) > 0.7 * hard.length);
  assert.deepEqual(set.match(`${hard[0]}a${'b'.repeat(24)}7`), [0]);
  const easy = lines(1000, 'bc');
  callsOn(set, easy);
  assert.equal(callsOn(set, easy), 0);
});

test('sets that share a pool stay right when one of them has it emptied', () => {
  const steady = buildSet(['\\d[a-z]+\\d'], SHORT, EAGER);
  const cramped = buildSet(['a[ab]{6}\\d'], SHORT, { ...EAGER, sweepBytes: 20_000 });
  for (const n of upTo(300)) {
    const text = `${(n * 7919).toString(2).replace(/\d/g, (digit) => 'ab'[digit])}1`;
    assert.equal(cramped.test(text), /a[ab]{6}\d/.test(text));
    assert.deepEqual([steady.test(`1${text}`), steady.test(text)], [true, false]);
  }
});

test('patterns that most short documents hit are swept, and keep their hits in long ones', () => {
  const patterns = upTo(30).map((n) => `^\\s*[a-z]{${n % 6},}\\W{${1 + Math.floor(n / 6)}}`);
  const lines = upTo(2000).map((n) => `  call${'ab'.repeat(n % 4)}(); // ${n}`);
  const { unfiltered, analysis } = compile(patterns, { sample: lines }).explain(lines);
  assert.deepEqual([unfiltered.length, analysis.hits, analysis.engineCalls], [30, 0, 0]);
  assert.deepEqual(compile(patterns, { sample: [lines.join('\n')] }).explain().unfiltered, []);
});

test('patterns whose states do not fit go back to their hits', () => {
  const random = new Random(2);
  const some = (count) => random.list(count, () => random.pick('etaoinshrdlu')).join('');
  const patterns = upTo(200).map(() => `[${some(3)}]\\w{3}[${some(3)}] [${some(3)}]`);
  const lines = () => random.list(2000, () => random.list(12, () => some(random.between(2, 9))).join(' '));
  const set = compile(patterns, { sample: lines() });
  const swept = set.explain().unfiltered.length;
  assert.ok(swept > 150);
  for (let round = 0; round < 20; round++) lines().forEach((line) => void set.match(line));
  assert.ok(set.explain().unfiltered.length < swept / 4);
});
