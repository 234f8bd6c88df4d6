// What each way of asking costs, beside the plainest that does a like job.
import { execFileSync } from 'node:child_process';
import { type CompileOptions, compile, type Pattern, type Text } from 'resieve';
import { Language, Random } from '../../corpus/generate.js';
import { hasPythonModule, scratchFile, script } from '../files.js';
import {
  agree,
  figure,
  inTurns,
  medianMs,
  megabytesPerSecond,
  passTimes,
  printTable,
  ROUNDS,
  totalBytes,
} from '../measure.js';
import { loadWorkload } from '../workloads.js';

const WORDS = 5000;

/** Evenly from the rare to the common. */
function wordsOf(documents: readonly string[], word: RegExp): string[] {
  const all = [...new Set(documents.flatMap((text) => text.match(word) ?? []))];
  return all.filter(
    (_, i) => Math.floor((i * WORDS) / all.length) > Math.floor(((i - 1) * WORDS) / all.length),
  );
}

const over =
  <T>(texts: readonly T[], work: (text: T) => unknown) =>
  (): void => {
    for (const text of texts) work(text);
  };

export async function tagging(corpus: string | undefined, seconds: number): Promise<void> {
  if (corpus === undefined) return console.log('\nThe section tagging needs --corpus.');
  const [topics, names, typos, agents] = ['topics', 'names', 'typos', 'user-agents'].map((name) =>
    loadWorkload({ corpus, name }),
  );
  const encoded = (texts: readonly string[]): Buffer[] => texts.map((text) => Buffer.from(text));
  const pages = encoded(topics.documents);
  const rows: Record<string, string>[] = [];
  const row = (what: string, against: string, bytes: number, ms: number, baseMs: number): number =>
    rows.push({
      this: what,
      'MB/s': figure(megabytesPerSecond(bytes, ms)),
      against,
      time: figure(ms / baseMs, 'x'),
    });
  const matching = (
    patterns: readonly Pattern[],
    options: CompileOptions,
    texts: readonly Text[] = pages,
  ): (() => void) => over(texts, compile(patterns, options).match);

  const english = wordsOf(topics.documents, /\b[a-z]{3,}\b/g);
  const russian = new Language('cyrillic', new Random(1)).documents(200, 1800);
  const [size, russianSize] = [totalBytes(pages), totalBytes(encoded(russian))];
  const words = await passTimes(seconds, {
    bounded: matching(
      english.map((word) => `\\b${word}\\b`),
      {},
    ),
    whole: matching(english, { wholeWords: true }),
    bare: matching(english, { wholeWords: true, ignoreAccents: true }),
    cyrillic: matching(wordsOf(russian, /[а-яё]{3,}/g), { wholeWords: true, flags: 'i' }, encoded(russian)),
    topics: matching(topics.patterns, {}),
    bareTopics: matching(topics.patterns, { ignoreAccents: true }),
  });
  row('`wholeWords`, 5,000 English words', 'the same between `\\b`', size, words.whole, words.bounded);
  row(
    '`wholeWords` and `i`, 5,000 Cyrillic words',
    'the same, per byte',
    russianSize,
    words.cyrillic,
    (words.bounded * russianSize) / size,
  );
  row('`ignoreAccents`, the English words', 'without', size, words.bare, words.whole);
  row('`ignoreAccents`, topics', 'without', size, words.bareTopics, words.topics);

  for (const { name, patterns, documents } of [names, typos, topics]) {
    const set = compile(patterns);
    const replacement = name === 'typos' ? undefined : '<$&>';
    const { findAll, extract, replace } = await passTimes(seconds, {
      findAll: over(documents, set.findAll),
      extract: over(documents, set.extract),
      replace: over(documents, (text) => set.replace(text, replacement)),
    });
    row(`\`extract\`, ${name}`, '`findAll`', size, extract, findAll);
    row(`\`replace\`, ${name}`, '`findAll`', size, replace, findAll);
    if (name !== 'names') continue;
    if (!hasPythonModule('ahocorasick_rs')) {
      console.log('- ahocorasick-rs is skipped: pip install ahocorasick-rs');
      continue;
    }
    const file = scratchFile(
      'names.json',
      JSON.stringify([patterns.map(({ pattern }) => pattern.replace(/\\(.)/g, '$1')), documents]),
    );
    const { own, peer } = await inTurns(ROUNDS, {
      own: () => medianMs(over(documents, set.extract), seconds / ROUNDS),
      peer() {
        const { ms, matches } = JSON.parse(
          execFileSync('python3', [script('leftmost_longest.py'), file, String(seconds / ROUNDS)], {
            encoding: 'utf8',
          }),
        );
        agree(
          'the matches of ahocorasick-rs',
          matches,
          documents.flatMap((text) => set.extract(text)).length,
        );
        return ms;
      },
    });
    row('`extract`, names', 'ahocorasick-rs', size, own, peer);
  }

  const set = compile(agents.patterns);
  const regExps = agents.patterns.map(({ pattern, flags }) => new RegExp(pattern, flags));
  const firstRule = (text: string): number => regExps.findIndex((regExp) => regExp.exec(text));
  agree(
    'the first rules',
    agents.documents.map((text) => set.findFirst(text)?.patternIndex ?? -1),
    agents.documents.map(firstRule),
  );
  const { match, find, findFirst, loop } = await passTimes(seconds, {
    match: over(agents.documents, set.match),
    find: over(agents.documents, set.find),
    findFirst: over(agents.documents, set.findFirst),
    loop: over(agents.documents, firstRule),
  });
  const agentBytes = totalBytes(encoded(agents.documents));
  row('`find`, user-agents', '`match`', agentBytes, find, match);
  row(
    '`findFirst`, user-agents',
    'a `RegExp` loop that stops at the first rule',
    agentBytes,
    findFirst,
    loop,
  );
  printTable('Tagging and rewriting', rows);
}
