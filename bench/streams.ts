import { execFileSync } from 'node:child_process';
import { appendFileSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { compile } from 'resieve';
import { isolated } from './isolated.js';
import type { Job, Results } from './job.js';
import { agree, figure, megabytesPerSecond, printTable, scratchFolder, timed } from './measure.js';
import { loadWorkload, type Selector } from './workloads.js';

/**
 * The sides take turns, since a shared machine's speed drifts over the minutes that they take. Two
 * processes with half of the stream each share nothing, and so show what two busy cores can give.
 */
export function threads(workload: Selector): void {
  const stream = (bytes: number, workers: number): Job => ({
    kind: 'stream',
    bytes,
    workers,
    slow: false,
    workload,
  });
  const rounds = [1, 2, 3].map(() => {
    const [none, two] = [0, 2].map((workers) => isolated(stream(2e9, workers)));
    agree('rows with and without workers', two.rows, none.rows);
    return [none, two, isolated({ kind: 'twice', job: stream(1e9, 0) })];
  });
  const row = (round: string, over: readonly Results[][]): Record<string, string> => {
    const sum = (side: number, key: string): number =>
      over.reduce((total, sides) => total + sides[side][key], 0);
    const [none, two, apart] = [0, 1, 2].map((side) =>
      megabytesPerSecond(sum(side, 'bytes'), sum(side, 'ms')),
    );
    return {
      round,
      'no workers': figure(none, ' MB/s'),
      'two workers': figure(two, ' MB/s'),
      gain: figure(two / none, 'x'),
      'gain of two processes': figure(apart / none, 'x'),
    };
  };
  printTable(`joinAsync on 2 GB of ${workload.name}, compiling included`, [
    ...rounds.map((sides, index) => row(String(index + 1), [sides])),
    row('all', rounds),
  ]);
}

/** Every kind of run on `small`, and one with workers on `large`, of which each holds a copy. */
export function memory(small: Selector, large: Selector): void {
  const runs = [0, 2].flatMap((workers) => [false, true].map((slow) => ({ workload: small, workers, slow })));
  const rows = [...runs, { workload: large, workers: 2, slow: false }].map((run) => {
    const [short, long] = [5e8, 5e9].map((bytes) => isolated({ kind: 'stream', bytes, ...run }));
    return {
      workload: run.workload.name,
      workers: String(run.workers),
      consumer: run.slow ? 'slow' : 'fast',
      '500 MB': figure(short.peakMb, ' MB'),
      '5 GB': figure(long.peakMb, ' MB'),
      ratio: figure(long.peakMb / short.peakMb, 'x'),
      'MB/s': figure(megabytesPerSecond(long.bytes, long.ms)),
    };
  });
  printTable('Peak RSS of joinAsync, by the size of the stream', rows);
}

/** The whole command, with its default options, against a process that only reads and parses. */
export function command(workload: Selector): void {
  const { patterns, documents } = loadWorkload(workload);
  const [patternFile, documentFile, rowFile] = ['patterns', 'documents', 'rows'].map((name) =>
    join(scratchFolder(), `${name}.jsonl`),
  );
  const jsonLines = (records: readonly object[]): string =>
    records.map((record) => `${JSON.stringify(record)}\n`).join('');
  writeFileSync(patternFile, jsonLines(patterns));
  const block = Buffer.from(jsonLines(documents.map((text, id) => ({ id, text }))));
  const copies = Math.ceil(5e8 / block.length);
  for (let i = 0; i < copies; i++) appendFileSync(documentFile, block);

  const main = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));
  const [, parseMs] = timed(() => isolated({ kind: 'parse', path: documentFile }));
  const [, joinMs] = timed(() =>
    execFileSync(process.execPath, [main, 'join', patternFile, documentFile, '-o', rowFile]),
  );
  rmSync(documentFile);
  const set = compile(patterns);
  const pairs = documents.reduce((sum, text) => sum + set.match(text).length, 0);
  agree("the command's rows", readFileSync(rowFile, 'utf8').split('\n').length - 1, copies * pairs);
  printTable(`resieve join on 500 MB of JSON Lines with ${workload.name}`, [
    {
      command: figure(joinMs / 1000, ' s'),
      'readline and JSON.parse': figure(parseMs / 1000, ' s'),
      ratio: figure(joinMs / parseMs, 'x'),
    },
  ]);
}
