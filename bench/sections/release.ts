// Whole jobs beside the command of an earlier commit.
import { rmSync } from 'node:fs';
import { Contender, commandAt, jsonLines, MAIN, repeatedFile, scratchFile } from '../files.js';
import { agree, figure, geometricMean, inTurns, printTable, ROUNDS } from '../measure.js';
import { loadWorkload } from '../workloads.js';

/** By name: a file's extension, its header, and its documents as they are saved. */
const FORMS = {
  lines: ['log', '', (texts: readonly string[]) => `${texts.join('\n')}\n`],
  'lines, CRLF': ['log', '', (texts: readonly string[]) => `${texts.join('\r\n')}\r\n`],
  'JSON Lines': [
    'jsonl',
    '',
    (texts: readonly string[]) => jsonLines(texts.map((text, id) => ({ id, text }))),
  ],
  CSV: [
    'csv',
    'id,text\r\n',
    (texts: readonly string[]) =>
      texts.map((text, id) => `${id},"${text.replaceAll('"', '""')}"\r\n`).join(''),
  ],
} as const;

const [SEMI, REPLACE] = ['join --how semi --document-columns text', 'replace --replacement X'];

const NEVER = 'quixotic zebra';

/** [a workload of the corpus or a generated one, its file's form, the command, any pattern in place of its own] */
const JOBS: readonly (readonly ['corpus' | 'generated', string, keyof typeof FORMS, string, string?])[] = [
  ['corpus', 'bots', 'lines', 'join'],
  ['corpus', 'bots', 'lines', SEMI],
  ['corpus', 'secrets-lines', 'lines', SEMI],
  ['corpus', 'topics-lines', 'lines', 'join'],
  ['corpus', 'topics-lines', 'JSON Lines', 'join'],
  ['corpus', 'topics-lines', 'CSV', 'join'],
  ['corpus', 'topics', 'JSON Lines', 'join'],
  ['generated', 'logs', 'lines', 'join'],
  ['generated', 'logs', 'JSON Lines', 'join'],
  ['corpus', 'secrets-lines', 'lines', REPLACE],
  ['corpus', 'secrets-lines', 'lines, CRLF', REPLACE],
  ['corpus', 'topics-lines', 'JSON Lines', `${REPLACE} --text text`],
  ['corpus', 'topics-lines', 'CSV', `${REPLACE} --text text`],
  ['generated', 'logs', 'lines', REPLACE],
  // Next to nothing matches, so these are the cost of reading and writing.
  ['corpus', 'topics-lines', 'lines', 'join', NEVER],
  ['corpus', 'topics-lines', 'lines, CRLF', 'join', 'kumquat'],
  ['corpus', 'topics-lines', 'lines', REPLACE, 'kumquat'],
  ['corpus', 'topics-lines', 'lines, CRLF', REPLACE, 'kumquat'],
];

export async function release(
  commit: string,
  corpus: string | undefined,
  only: readonly string[] | undefined,
  bytes: number,
): Promise<void> {
  const earlier = commandAt(commit);
  const [rows, ratios]: [Record<string, string>[], number[]] = [[], []];
  for (const [origin, name, form, command, pattern] of JOBS) {
    if ((origin === 'corpus' && !corpus) || only?.includes(name) === false) continue;
    const { patterns, documents } = loadWorkload({ corpus: origin === 'corpus' ? corpus : undefined, name });
    const [extension, header, save] = FORMS[form];
    const block = save(documents);
    const file = repeatedFile(`documents.${extension}`, block, Math.ceil(bytes / Buffer.byteLength(block)), [
      header,
      '',
    ]);
    const args = [
      ...command.split(' '),
      scratchFile('patterns.jsonl', jsonLines(pattern ? [{ pattern }] : patterns)),
      file,
    ];
    const [own, peer] = [MAIN, earlier].map((main) => new Contender([process.execPath, main, ...args]));
    const seconds = await inTurns(ROUNDS, { own: own.run, peer: peer.run });
    rmSync(file);
    agree(`the lines of ${command} on ${name}`, own.failure ?? own.rows, peer.rows);
    ratios.push(seconds.own / seconds.peer);
    rows.push({
      job: command === SEMI ? 'semi join' : command.split(' ')[0],
      workload: pattern === NEVER ? 'no match' : pattern ? 'one rare word' : name,
      file: form,
      seconds: figure(seconds.own),
      [commit]: figure(seconds.peer),
      time: figure(seconds.own / seconds.peer, 'x'),
    });
  }
  printTable(`Wall seconds for ${figure(bytes / 1e6)} MB: the median of ${ROUNDS} runs`, rows);
  console.log(`\nGeometric mean of the times against ${commit}: ${figure(geometricMean(ratios), 'x')}`);
}
