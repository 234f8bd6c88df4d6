// Patterns with texts that are made to be hard for them: some written out, and any number generated.
import type { CompileOptions } from 'resieve';
import { dictionary, Random } from '../../corpus/generate.js';

export interface Case {
  readonly name: string;
  readonly patterns: readonly string[];
  /** The text is this over and over, and then `tail`. */
  readonly unit: string;
  readonly tail?: string;
  readonly options?: CompileOptions;
}

export function textOf({ unit, tail = '' }: Case, bytes: number): Buffer {
  return Buffer.from(unit.repeat(Math.ceil(bytes / Buffer.byteLength(unit))) + tail);
}

export const numbered = <T>(count: number, make: (n: number) => T): T[] =>
  Array.from({ length: count }, (_, n) => make(n));

export const WORDS = dictionary(new Random(1), 1000);

type Family = (count: number) => Omit<Case, 'name'>;

const HEX = '0123456789abcdef';
const han = (n: number): string => String.fromCharCode(0x4e00 + n);

/** Distinct patterns that all do the same on a text without Han. */
const copies = (count: number, pattern: string): string[] =>
  numbered(count, (n) => `${pattern}${n > 0 ? `${han(n)}?` : ''}`);

const FAMILIES: Readonly<Record<string, Family>> = {
  words: (count) => ({ patterns: WORDS.slice(0, count), unit: `${WORDS.slice(0, count).join(' ')} ` }),
  'word stems': (count) => ({
    patterns: WORDS.slice(0, count).map((word) => `\\b${word}(\\w*)`),
    unit: `${WORDS.slice(0, count).join('é ')} `,
  }),
  'nested words': (count) => ({ patterns: numbered(count, (n) => 'a'.repeat(n + 1)), unit: 'a' }),
  'nested literals': (count) => ({ patterns: numbered(count, (n) => `${'a'.repeat(n + 1)}\\W`), unit: 'a' }),
  'runs of one class': (count) => ({
    patterns: numbered(count, (n) => `\\b[0-9a-f]{${32 + n}}\\b`),
    unit: HEX,
  }),
  'runs of many classes': (count) => ({
    patterns: numbered(count, (n) => `\\b[0-9a-f${han(n)}]{32}\\b`),
    unit: HEX,
  }),
  gaps: (count) => ({ patterns: copies(count, 'a.*b\\d'), unit: 'ab' }),
  'gaps the wrong way round': (count) => ({ patterns: copies(count, 'a.*b\\d'), unit: 'b1a\n' }),
  'bounded gaps': (count) => ({ patterns: copies(count, 'ab.{0,200}ba\\W'), unit: 'ab' }),
  'an ending that is no word': (count) => ({
    patterns: copies(count, 'cat(?:.*?dog)?'),
    unit: 'cat dogs ',
    options: { wholeWords: true },
  }),
  'a start that is no word': (count) => ({
    patterns: copies(count, 'at.*s'),
    unit: 'cat dogs ',
    tail: 'at dogs',
    options: { wholeWords: true },
  }),
  'long matches that are passed over': (count) => ({ patterns: ['ab', ...copies(count, 'b.*')], unit: 'ab' }),
  'a start that prefers to be empty': (count) => ({
    patterns: ['ab', ...copies(count, 'b.*|c*?')],
    unit: 'c ab ',
  }),
  'a choice that multiplies': (count) => ({
    patterns: copies(count, '(?:a|aa|aaa){1,9}(?:b|a{12} )'),
    unit: `${'a'.repeat(12)} `,
  }),
  'a rare first byte': (count) => ({ patterns: copies(count, 'Q.{0,40}zqxj'), unit: 'zqxj ' }),
  'anchored patterns': (count) => ({ patterns: copies(count, '^x\\w*zqxj'), unit: 'zqxj' }),
  'a first pattern that matches last': (count) => ({
    patterns: ['end', ...copies(count, 'ab\\w{0,30}\\W')],
    unit: 'ab',
    tail: 'end',
  }),
  'a first pattern without a literal': (count) => ({
    patterns: ['\\w', ...copies(count, 'ab\\w{0,30}\\W')],
    unit: 'ab',
  }),
  'empty matches': (count) => ({ patterns: copies(count, 'x*'), unit: 'é a ' }),
};

export function writtenCases(counts: readonly number[]): Case[] {
  return Object.entries(FAMILIES).flatMap(([name, family]) =>
    counts.map((count) => ({ name, ...family(count) })),
  );
}

const OPTIONS: readonly CompileOptions[] = [
  {},
  {},
  { flags: 'i' },
  { flags: 'ms' },
  { wholeWords: true },
  { wholeWords: true, flags: 'i' },
  { ignoreAccents: true },
  { anchor: 'start' },
  { anchor: 'both' },
  { literal: true },
  { backtracking: true },
  { automatonBytes: 0 },
  { sample: ['some other text, which says nothing of what comes'] },
];

const ALPHABETS = ['ab', 'ab ', 'abc1 \n', 'aé ', 'мир ', 'a中 '];
const CLASSES = ['.', '\\w', '[a-c]', '[^,]', '\\S', '\\pL', '\\d'];
const REPEATS = ['', '', '?', '*', '+', '*?', '{2}', '{0,20}', '{10}', '{12,}'];

/** Patterns of one build, over the few letters of a short unit, so that they hit all the time. */
export function generatedCase(seed: number, counts: readonly number[]): Case {
  const random = new Random(seed);
  const alphabet = random.pick(ALPHABETS);
  const word = (most: number): string =>
    random.list(random.between(1, most), () => random.pick(alphabet)).join('');
  const part = (): (() => string) => {
    const [members, repeat] = [random.pick(CLASSES), random.pick(REPEATS)];
    const assertion = random.pick(['\\b', '\\b', '\\B', '^', '$']);
    return random.pick([
      () => word(4),
      () => word(8),
      () => members + repeat,
      () => members + repeat,
      () => `(${word(3)}|${word(3)})${repeat}`,
      () => `(?:${members}${repeat}${word(3)})?`,
      () => assertion,
    ]);
  };
  const parts = [...random.list(random.between(0, 2), part), () => word(5), ...random.list(2, part)];
  const patterns = random.list(random.pick(counts), () => parts.map((make) => make()).join(''));
  const unit = word(random.pick([2, 6, 40, 400])) + random.pick(['', ' ', '\n']);
  return { name: `seed ${seed}`, patterns, unit, tail: word(10), options: random.pick(OPTIONS) };
}
