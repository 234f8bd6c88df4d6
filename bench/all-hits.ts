import { isolated } from './isolated.js';
import { agree, figure, printTable } from './measure.js';

const nested = (suffix: string): string[] =>
  Array.from({ length: 100 }, (_, n) => `${'a'.repeat(n + 1)}${suffix}`);

/** Patterns, and a text of `unit` over and over in which their literals never stop. */
export const ALL_HITS: Readonly<Record<string, { patterns: string[]; unit: string }>> = {
  'a.*b\\d on abab': { patterns: ['a.*b\\d'], unit: 'ab' },
  'a.*b\\d on b1a and a newline': { patterns: ['a.*b\\d'], unit: 'b1a\n' },
  'ab.*ba\\b. on abab': { patterns: ['ab.*ba\\b.'], unit: 'ab' },
  'long bounded repeats': { patterns: ['ab.{0,1000}ba\\W', 'ab[ab]{500,900}\\W'], unit: 'ab' },
  '100 nested literals, none matching': { patterns: nested('\\W'), unit: 'a' },
  '100 nested literals, all but one matching': { patterns: [...nested(''), 'a{20}\\W'], unit: 'a' },
  '100 nested literals, all matching': { patterns: nested(''), unit: 'a' },
};

const SIZES = [2e6, 20e6];

export function linear(): void {
  const rows = Object.keys(ALL_HITS).map((name) => {
    const [small, large] = SIZES.map((bytes) => isolated({ kind: 'allHits', name, bytes }));
    agree(name, [small.agrees, large.agrees], [1, 1]);
    return {
      text: name,
      'time on 2 MB': figure(small.ms, ' ms'),
      'on 20 MB': figure(large.ms, ' ms'),
      growth: figure(large.ms / small.ms, 'x'),
      'vs naive, 2 MB': figure(small.ms / small.naiveMs, 'x'),
      'vs naive, 20 MB': figure(large.ms / large.naiveMs, 'x'),
      'added memory': `${Math.round(small.addedMb)} MB, ${Math.round(large.addedMb)} MB`,
    };
  });
  printTable('Text that is nothing but hits: the time of a newly compiled set', rows);
}
