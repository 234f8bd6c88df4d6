import assert from 'node:assert/strict';
import test from 'node:test';
import { compile } from '../../dist/index.js';
import { DEFAULT_TUNING } from '../../dist/plan/tuning.js';
import { buildSet } from '../../dist/set/build-set.js';
import { checkCase } from '../support/differential.js';

// Matches that just reach, and just miss, each bound that the matcher computes.

const FILLER = '~'.repeat(400);
const LENIENT = { ...DEFAULT_TUNING, hitAllowance: 1e6, blockAllowance: Infinity };
const upTo = (count) => [...Array(count).keys()];

test('a window holds the longest match on both sides, for characters of every length', () => {
  for (const char of ['x', 'é', '中', '😀']) {
    const patterns = ['', '\\b', '$'].flatMap((edge) => [
      `needle${char}{0,3}.${edge}`,
      `needle[${char}y]{3}\\w${edge}`,
      `\\w[${char}y]{3}needle${edge}`,
      `needle(?:y|${char}{3}\\w)${edge}`,
    ]);
    const texts = upTo(5).flatMap((n) =>
      ['', 'z', FILLER].map((end) => `${FILLER}a${char.repeat(n)}needle${char.repeat(n)}b${end}`),
    );
    const { set } = checkCase({ patterns, texts, options: {}, tuning: { ...LENIENT, probeSteps: 0 } });
    const { engineCalls, bytesVerified } = set.explain(texts).analysis;
    assert.ok(engineCalls > 0 && bytesVerified < (engineCalls * FILLER.length) / 2, 'RE2 ran on windows');
  }
});

test('a companion is seen at its greatest distance, on either side and across blocks', () => {
  const patterns = ['zqjx[ -~]{0,70}quiz', 'quiz[ -~]{0,70}zqjx', 'zqjx.*quiz', 'quiz.*zqjx'];
  const texts = [0, 1, 69, 70, 71].flatMap((gap) =>
    ['', '\n'].flatMap((edge) => [
      `${edge}zqjx${'-'.repeat(gap)}quiz${edge}`,
      `${edge}quiz${'-'.repeat(gap)}zqjx${edge}`,
    ]),
  );
  for (const firstBlock of [...upTo(12).slice(1), 76, 77, 78, 2048]) {
    const { set } = checkCase({ patterns, texts, options: {}, tuning: { ...LENIENT, firstBlock } });
    assert.ok(
      set.explain().patterns.every(({ requires }) => requires[0].length === 2),
      'each has a companion',
    );
  }
});

test('a pattern too large for a probe still matches', () => {
  const words = upTo(900).map((n) => `w${n}x`);
  const patterns = [
    `needle (?:${words.join('|')})\\W`,
    `(?:${'ab'.repeat(1500)})needle\\W`,
    `needle(?:ab?){1000}\\W`,
  ];
  const texts = [
    'needle w899x.',
    'needle w900x.',
    `${'ab'.repeat(1500)}needle.`,
    `${'ab'.repeat(1499)}needle.`,
  ];
  texts.push(...[999, 1000].map((n) => `needle${'ab'.repeat(n)}.`));
  assert.equal(checkCase({ patterns, texts, options: {}, tuning: LENIENT }).matched, 3);
});

test('a lookahead may need one byte that starts its document', () => {
  const set = compile(['(?=.*~)(?=.*kite)'], { backtracking: true });
  assert.deepEqual(['~ kite', 'kite', 'kite ~'].map(set.test), [true, false, true]);
});

test('texts at the very end of the largest buffer are matched as any other', () => {
  const patterns = ['[0-9a-f]{40}', '\\bworld\\b', '^h\\w+', 'a.*z'];
  const texts = ['abc', 'f'.repeat(40), 'a to z', 'hello world'];
  const bytes = Buffer.alloc(2 ** 31 - 1);
  const set = compile(patterns);
  set.match('x'.repeat(10_000));
  for (const spare of [0, 10]) {
    const offsets = Int32Array.of(bytes.length - spare - texts.join('').length, 0, 0, 0, 0);
    for (const [i, text] of texts.entries()) offsets[i + 1] = offsets[i] + bytes.write(text, offsets[i]);
    assert.deepEqual(set.matchBatch(bytes, offsets), {
      offsets: Int32Array.of(0, 0, 1, 2, 4),
      indices: Int32Array.of(0, 3, 1, 2),
    });
  }
});

test('short documents that are settled without a scan are copied to the kernel once', (t) => {
  const lines = Buffer.from('hello, this is a line of 32 byte'.repeat(20_000));
  const offsets = Int32Array.from({ length: 20_001 }, (_, i) => 32 * i);
  const set = t.mock.method(Buffer.prototype, 'set');
  for (const [patterns, tuning] of [
    [['^\\w+'], DEFAULT_TUNING],
    [['.'], DEFAULT_TUNING],
    [['line \\w+'], { ...DEFAULT_TUNING, loopAllowance: 1e-5 }],
  ]) {
    set.mock.resetCalls();
    assert.equal(buildSet(patterns, {}, tuning).matchBatch(lines, offsets).indices.length, 20_000);
    const copied = set.mock.calls.reduce((sum, call) => sum + (call.arguments[0].length ?? 0), 0);
    assert.ok(copied >= lines.length && copied < 2 * lines.length, `${copied} bytes were copied`);
  }
});

test('a match that starts where a widened window ends is counted once', () => {
  const tuning = { ...DEFAULT_TUNING, probeReach: 0, firstBlock: 1, maxWindows: 0 };
  checkCase({ patterns: ['k()'], texts: ['kkkk'], options: {}, tuning });
});

test('RE2 decides whether an anchored pattern matches a text that opens inside a character', () => {
  const texts = [Buffer.of(0xa9), Buffer.of(0xa9, 0x6b)];
  checkCase({ patterns: ['^\\B', '^', '^ *'], texts, options: {}, tuning: DEFAULT_TUNING });
  assert.equal(compile(['^\\B']).explain(texts).analysis.engineCalls, 2);
});

test('a batch that threw leaves nothing of its home to the next', (t) => {
  const set = compile(['kite\\d+', 'crow[a-z]+']);
  const { sieve } = set.runner;
  const broken = t.mock.method(sieve, 'takeAnswers', () => assert.fail('broken'));
  assert.throws(() => set.match('kite7'), /broken/);
  broken.mock.restore();
  sieve.tenant.ticket.register.homes.delete(sieve.tenant.ticket);
  sieve.tenant.codeBytes = 17 << 20;
  assert.deepEqual(set.match('a crowbar and kite7'), [0, 1]);
});
