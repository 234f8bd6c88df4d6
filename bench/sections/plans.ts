// What a plan costs: to load, to make again in the background, and for a million words.
import { readFileSync } from 'node:fs';
import { compile, load, type Pattern } from 'resieve';
import { dictionary, identifiers, Random } from '../../corpus/generate.js';
import { Contender, resieve, scratchFile } from '../files.js';
import { isolated } from '../isolated.js';
import {
  agree,
  figure,
  inTurns,
  median,
  medianMs,
  megabytesPerSecond,
  peakMb,
  printTable,
  ROUNDS,
  timed,
} from '../measure.js';
import { naiveRe2 } from '../peers.js';
import { loadWorkload, type Selector } from '../workloads.js';

const wordsOf = (count: number): string[] => dictionary(new Random(1), count);

const SAVED_WORDS = 60_000;

/** From the words, or from the saved set at `path`, to a first match. */
export function start(path: string | null): { ms: number; found: number } {
  const words = wordsOf(SAVED_WORDS);
  const saved = path && readFileSync(path);
  // Both find re2 loaded, as a program would that has any set.
  compile([]);
  const [found, ms] = timed(() =>
    (saved ? load(saved) : compile(words, { wholeWords: true })).match(`a ${words[7]}.`),
  );
  return { ms, found: found[0] };
}

const PAUSE_SECONDS = 10;

export function pauses({ workload, words }: { workload: Selector; words: number }): Record<string, number> {
  const { patterns, documents } = loadWorkload(workload);
  const lines = documents.flatMap((text) => text.split('\n')).filter(Boolean);
  const list: readonly Pattern[] = words > 0 ? wordsOf(words) : patterns;
  const [set, compileMs] = timed(() => compile(list));
  const compileMb = peakMb();
  const bytesBySecond: number[] = Array(PAUSE_SECONDS).fill(0);
  let longestMs = 0;
  for (
    let call = 0, origin = performance.now(), before = origin;
    before - origin < 1000 * PAUSE_SECONDS;
    call++
  ) {
    const line = lines[call % lines.length];
    set.match(line);
    const now = performance.now();
    if (call >= 100) longestMs = Math.max(longestMs, now - before);
    bytesBySecond[Math.floor((before - origin) / 1000)] += line.length;
    before = now;
  }
  return {
    compileMs,
    compileMb,
    longestMs,
    first: bytesBySecond[0] / 1e6,
    later: median(bytesBySecond.slice(-5)) / 1e6,
  };
}

const GAP_PATTERNS = 1000;
const gapStart = (isOneLine: boolean): string => (isOneLine ? '(?i)zqx.*' : '(?is)zqx.*');

/** The first call on one long document, which may be a single line, for patterns whose gaps may cross all of it. */
export function longDocument({
  workload,
  isOneLine,
  afterLines,
}: {
  workload: Selector;
  isOneLine: boolean;
  afterLines: boolean;
}): Record<string, number> {
  const whole = loadWorkload(workload).documents.join('\n');
  const text = isOneLine ? whole.replaceAll('\n', ' ') : whole;
  const words = [...new Set(text.match(/\b[a-z]{8,10}\b/g))].slice(0, GAP_PATTERNS);
  const patterns = words.map((word) => `${gapStart(isOneLine)}\\b${word}\\b`);
  const lines = Array.from({ length: 4000 }, (_, n) => `job ${n} was sent to the depot`);
  const set = compile(patterns, afterLines ? { sample: lines } : {});
  const document = Buffer.from(`${text} zqx ${words[7]}`);
  set.match(lines[0]);
  const [found, ms] = timed(() => set.match(document));
  agree('the planted match', found.join(), '7');
  return { ms };
}

export function manyIdentifiers({
  workload,
  engine,
}: {
  workload: Selector;
  engine: string;
}): Record<string, number> {
  const patterns = identifiers(new Random(1), 100_000);
  if (engine === 're2') return { compileMs: timed(() => naiveRe2(patterns))[1] };
  const [set, compileMs] = timed(() => compile(patterns));
  const documents = [...loadWorkload(workload).documents, `${patterns[99_999].pattern.split('[')[0]}42`];
  const pass = (): number => documents.reduce((pairs, text) => pairs + set.match(text).length, 0);
  agree('the planted identifier', pass() > 0, true);
  return { compileMs, speed: megabytesPerSecond(Buffer.byteLength(documents.join('')), medianMs(pass, 1)) };
}

export async function plans(workload: Selector): Promise<void> {
  const { url } = import.meta;
  const rows: Record<string, string>[] = [];
  const row = (what: string, value: string, against = '', baseline = '', share?: number): number =>
    rows.push({
      what,
      resieve: value,
      against,
      its: baseline,
      ratio: share === undefined ? '' : figure(share, 'x'),
    });

  const saved = compile(wordsOf(SAVED_WORDS), { wholeWords: true }).save();
  const path = scratchFile('words.set', Buffer.from(saved));
  const time = (from: string | null) => async (): Promise<number> => {
    const { ms, found } = await isolated(url, start, from);
    agree('the first match', found, 7);
    return ms;
  };
  const { loading, compiling } = await inTurns(ROUNDS, { loading: time(path), compiling: time(null) });
  row(
    `\`load\` and a first match, 60,000 whole words in ${figure(saved.length / 1e6, ' MB')}`,
    figure(loading, ' ms'),
    '`compile`',
    figure(compiling, ' ms'),
    loading / compiling,
  );

  for (const words of [0, 64_000, 1e6]) {
    const name = words > 0 ? `${figure(words)} words` : workload.name;
    const { compileMs, compileMb, longestMs, first, later } = await isolated(url, pauses, {
      workload,
      words,
    });
    row(
      `The longest \`match\` in ten seconds, ${name}`,
      figure(longestMs, ' ms'),
      '`compile`',
      figure(compileMs, ' ms'),
      longestMs / compileMs,
    );
    row(
      `Its later throughput on lines, ${name}`,
      figure(later, ' MB/s'),
      'the first second',
      figure(first, ' MB/s'),
      later / first,
    );
    if (words === 1e6) row('Peak RSS of compiling a million words', figure(compileMb, ' MB'));
  }

  for (const isOneLine of [false, true]) {
    const first = (afterLines: boolean) => async (): Promise<number> =>
      (await isolated(url, longDocument, { workload, isOneLine, afterLines })).ms;
    const { guessed, misled } = await inTurns(3, { guessed: first(false), misled: first(true) });
    row(
      `One long ${isOneLine ? 'line' : 'document'} after a \`sample\` of brief lines, ${figure(GAP_PATTERNS)} patterns \`${gapStart(isOneLine)}WORD\``,
      figure(misled, ' ms'),
      'no sample',
      figure(guessed, ' ms'),
      misled / guessed,
    );
  }

  const random = new Random(2);
  const numbers = scratchFile('numbers.txt', `${Array.from({ length: 1e6 }, (_, n) => n + 1).join('\n')}\n`);
  const lines = scratchFile('lines.txt', `${random.list(1e6, () => random.between(1, 2e6)).join('\n')}\n`);
  const contenders = [
    resieve('join', '-Fxv', numbers, lines, '--document-columns', 'text'),
    new Contender(['grep', '-Fxv', '-f', numbers, lines]),
  ];
  const { own, grep } = await inTurns(3, { own: contenders[0].run, grep: contenders[1].run });
  agree('the rows of grep', contenders[1].rows, contenders[0].rows ?? 'some');
  row(
    'The anti join of a million numbers with a million lines',
    figure(own, ' s'),
    '`grep -Fxv`',
    figure(grep, ' s'),
    own / grep,
  );

  const large = await isolated(url, manyIdentifiers, { workload, engine: 'resieve' });
  const re2 = await isolated(url, manyIdentifiers, { workload, engine: 're2' });
  const what = `Compiling 100,000 patterns like \`abcdef[0-9]{2,10}\`, which take ${figure(large.peakMb, ' MB')} and run at ${figure(large.speed, ' MB/s')}`;
  row(
    what,
    figure(large.compileMs, ' ms'),
    'RE2, one by one',
    figure(re2.compileMs, ' ms'),
    large.compileMs / re2.compileMs,
  );
  printTable('Plans', rows);
}
