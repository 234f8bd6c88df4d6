// Whole jobs, start-up and output included, beside ripgrep and ClickHouse.
import { spawnSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import type { Rule } from '../../corpus/generate.js';
import {
  Contender,
  hasPythonModule,
  jsonLines,
  repeatedFile,
  resieve,
  scratchFile,
  script,
} from '../files.js';
import { agree, figure, geometricMean, inTurns, printTable, ROUNDS, ratio } from '../measure.js';
import { loadWorkload, type Workload } from '../workloads.js';

const inline = ({ pattern, flags }: Rule): string => (flags ? `(?${flags})${pattern}` : pattern);
const known = (seconds: number): number | undefined => (Number.isNaN(seconds) ? undefined : seconds);

const RIPGREP = ['rg', '--no-unicode', '--dfa-size-limit', '1G'];

/** ripgrep refuses a pattern that can only match across lines. It is left out for both. */
function fitsRipgrep(rule: Rule): boolean {
  return (
    !/\\n|\n|\\[pP]|[^\0-\x7f]/.test(rule.pattern) ||
    spawnSync('rg', [...RIPGREP.slice(1), '-e', inline(rule)], { input: '' }).status === 1
  );
}

async function duel(
  name: string,
  own: Contender,
  peer: Contender | undefined,
  notes: string[],
): Promise<[number, number | undefined]> {
  const seconds = await inTurns(ROUNDS, { own: own.run, peer: () => peer?.run() ?? Number.NaN });
  if (own.failure) throw new Error(own.failure);
  if (peer?.failure) notes.push(`- ${name} has no figure: ${peer.failure}`);
  else if (peer) agree(`the rows of ${name}`, peer.rows, own.rows);
  return [seconds.own, known(seconds.peer)];
}

export async function jobs(
  corpus: string | undefined,
  only: readonly string[] | undefined,
  bytes: number,
): Promise<void> {
  const hasRipgrep = spawnSync('rg', ['--version']).status === 0;
  const hasClickHouse = hasPythonModule('chdb');
  const notes = [
    ...(hasRipgrep ? [] : ['- ripgrep is skipped: cargo install ripgrep --locked']),
    ...(hasClickHouse ? [] : ['- ClickHouse is skipped: pip install chdb']),
  ];
  const generated = ['logs', 'templates'].map((name) => ({ corpus: undefined, name }));
  const selectors = [
    ...(corpus ? ['bots', 'topics-lines', 'secrets-lines', 'topics'] : []).map((name) => ({ corpus, name })),
    ...generated,
  ];
  const [rows, gains]: [Record<string, string>[], number[]] = [[], []];
  for (const selector of selectors.filter(({ name }) => only?.includes(name) ?? true)) {
    const { name, patterns, documents } = loadWorkload(selector);
    const asLines = !documents.some((text) => text.includes('\n'));
    const block = asLines
      ? `${documents.join('\n')}\n`
      : jsonLines(documents.map((text, id) => ({ id, text })));
    const file = repeatedFile(
      asLines ? 'documents.log' : 'documents.jsonl',
      block,
      Math.ceil(bytes / Buffer.byteLength(block)),
    );
    let semi: [number | undefined, number | undefined] = [undefined, undefined];
    if (asLines) {
      const shared = hasRipgrep ? patterns.filter(fitsRipgrep) : patterns;
      if (shared.length < patterns.length)
        notes.push(
          `- ${name}: ripgrep refuses ${patterns.length - shared.length} patterns, which its semi join lacks for both`,
        );
      const own = resieve(
        'join',
        scratchFile('patterns.jsonl', jsonLines(shared)),
        file,
        '--how',
        'semi',
        '--document-columns',
        'text',
      );
      const peer = new Contender(
        [...RIPGREP, '-f', scratchFile('patterns.txt', shared.map(inline).join('\n')), file],
        1,
      );
      semi = await duel(`ripgrep on ${name}`, own, hasRipgrep ? peer : undefined, notes);
    }
    const own = resieve('join', scratchFile('patterns.jsonl', jsonLines(patterns)), file);
    const list = scratchFile('patterns.json', JSON.stringify(patterns.map((rule) => `(?-s)${inline(rule)}`)));
    const peer = new Contender(['python3', script('clickhouse.py'), list, file]);
    const inner = await duel(`ClickHouse on ${name}`, own, hasClickHouse ? peer : undefined, notes);
    rmSync(file);
    if (inner[1]) gains.push(inner[1] / inner[0]);
    rows.push({
      workload: name,
      file: asLines ? 'lines' : 'JSON Lines',
      'semi: resieve': figure(semi[0]),
      ripgrep: figure(semi[1]),
      'vs ripgrep': figure(ratio(semi[1], semi[0]), 'x'),
      'inner rows': own.rows?.toLocaleString('en-US') ?? '-',
      'inner: resieve': figure(inner[0]),
      ClickHouse: figure(inner[1]),
      'vs ClickHouse': figure(ratio(inner[1], inner[0]), 'x'),
    });
  }
  printTable(`Wall seconds for ${figure(bytes / 1e6)} MB: the median of ${ROUNDS} runs`, rows);
  if (gains.length > 0)
    console.log(`\nGeometric mean against ClickHouse: ${figure(geometricMean(gains), 'x')}`);
  if (notes.length > 0) console.log(`\n${notes.join('\n')}`);
}

/** The same pages in each format. */
export async function formats({ patterns, documents }: Workload, bytes: number): Promise<void> {
  const xml = (text: string): string =>
    text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;').replaceAll('"', '&quot;');
  const pages = documents.map(
    (text, id) =>
      `  <page>\n    <title>Page ${id}</title>\n    <ns>0</ns>\n    <id>${id}</id>\n    <revision>\n      <id>${id}</id>\n      <parentid>1</parentid>\n      <timestamp>2020-01-01T00:00:00Z</timestamp>\n      <contributor>\n        <username>Example</username>\n        <id>1</id>\n      </contributor>\n      <model>wikitext</model>\n      <format>text/x-wiki</format>\n      <text xml:space="preserve">${xml(text)}</text>\n      <sha1>0</sha1>\n    </revision>\n  </page>\n`,
  );
  const json = jsonLines(documents.map((text, id) => ({ id, text })));
  const copies = Math.ceil(bytes / Buffer.byteLength(json));
  const packed = (text: string): Buffer => spawnSync('bzip2', { input: text, maxBuffer: Infinity }).stdout;
  // As in Wikipedia's dumps, a stream holds a hundred pages.
  const streams = pages.flatMap((_, i) => (i % 100 === 0 ? [packed(pages.slice(i, i + 100).join(''))] : []));
  const files = {
    'JSON Lines': repeatedFile('pages.jsonl', json, copies),
    CSV: repeatedFile(
      'pages.csv',
      documents.map((text, id) => `${id},"${text.replaceAll('"', '""')}"\n`).join(''),
      copies,
      ['id,text\n', ''],
    ),
    XML: repeatedFile('pages.xml', pages.join(''), copies, ['<mediawiki>\n', '</mediawiki>\n']),
    'XML in bz2': repeatedFile('pages.xml.bz2', Buffer.concat(streams), copies),
  };
  const rules = scratchFile('patterns.jsonl', jsonLines(patterns));
  const contenders = Object.entries(files).map(
    ([name, file]) => [name, resieve('join', rules, file)] as const,
  );
  const runs = Object.fromEntries(contenders.map(([name, { run }]) => [name, run]));
  const unpack = new Contender(['sh', '-c', 'bzip2 -dc "$0" > /dev/null', files['XML in bz2']]);
  const seconds: Record<string, number> = await inTurns(ROUNDS, { ...runs, 'bzip2 -dc alone': unpack.run });
  for (const [name, { rows }] of contenders)
    agree(`the rows of ${name}`, rows, contenders[0][1].rows ?? 'some');
  for (const file of Object.values(files)) rmSync(file);
  const base = (name: string): string => (name.includes('bz') ? 'bzip2 -dc alone' : 'JSON Lines');
  printTable(
    `The inner join of ${figure(bytes / 1e6)} MB of pages`,
    Object.entries(seconds).map(([name, time]) => ({
      file: name,
      seconds: figure(time),
      against: base(name),
      time: figure(time / seconds[base(name)], 'x'),
    })),
  );
}
