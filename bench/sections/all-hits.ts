// Text that is nothing but hits.
import { compile } from 'resieve';
import { isolated } from '../isolated.js';
import { agree, figure, median, medianMs, peakMb, printTable, timed } from '../measure.js';
import { naiveRe2 } from '../peers.js';

const nested = (suffix: string): string[] =>
  Array.from({ length: 100 }, (_, n) => `${'a'.repeat(n + 1)}${suffix}`);

/** Patterns, and a text of `unit` over and over in which their literals never stop. */
const ALL_HITS: Readonly<Record<string, { patterns: string[]; unit: string }>> = {
  'a.*b\\d on abab': { patterns: ['a.*b\\d'], unit: 'ab' },
  'a.*b\\d on b1a and a newline': { patterns: ['a.*b\\d'], unit: 'b1a\n' },
  'ab.*ba\\b. on abab': { patterns: ['ab.*ba\\b.'], unit: 'ab' },
  'long bounded repeats': { patterns: ['ab.{0,1000}ba\\W', 'ab[ab]{500,900}\\W'], unit: 'ab' },
  '100 nested literals, none matching': { patterns: nested('\\W'), unit: 'a' },
  '100 nested literals, all but one matching': { patterns: [...nested(''), 'a{20}\\W'], unit: 'a' },
  '100 nested literals, all matching': { patterns: nested(''), unit: 'a' },
};

const SIZES = [2e6, 20e6];

export function allHits({ name, bytes }: { name: string; bytes: number }): Record<string, number> {
  const { patterns, unit } = ALL_HITS[name];
  const text = Buffer.alloc(bytes, unit);
  const naive = naiveRe2(patterns.map((pattern) => ({ pattern })));
  agree(name, compile(patterns).match(text), naive(text, ''));
  const naiveMs = medianMs(() => naive(text, ''), 0.2);
  const before = peakMb();
  // A new set each time, or replanning would hide the worst case. Like the naive loop, it has run before.
  const times = Array.from({ length: 7 }, () => {
    const set = compile(patterns);
    for (let i = 0; i < 3; i++) set.match(text.subarray(0, 3000));
    return timed(() => set.match(text))[1];
  });
  return { ms: median(times), naiveMs, addedMb: peakMb() - before };
}

export async function linear(): Promise<void> {
  const rows = [];
  for (const name of Object.keys(ALL_HITS)) {
    const small = await isolated(import.meta.url, allHits, { name, bytes: SIZES[0] });
    const large = await isolated(import.meta.url, allHits, { name, bytes: SIZES[1] });
    rows.push({
      text: name,
      'time on 2 MB': figure(small.ms, ' ms'),
      'on 20 MB': figure(large.ms, ' ms'),
      growth: figure(large.ms / small.ms, 'x'),
      'vs naive, 2 MB': figure(small.ms / small.naiveMs, 'x'),
      'vs naive, 20 MB': figure(large.ms / large.naiveMs, 'x'),
      'added memory': `${Math.round(small.addedMb)} MB, ${Math.round(large.addedMb)} MB`,
    });
  }
  printTable('Text that is nothing but hits: the time of a newly compiled set', rows);
}
