import { execFileSync } from 'node:child_process';
import { appendFileSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { compile } from 'resieve';
import { isolated } from './isolated.js';
import { agree, figure, megabytesPerSecond, printTable, scratchFolder, timed } from './measure.js';
import { loadWorkload, type Selector } from './workloads.js';

/** The two sides take turns, since a shared machine's speed drifts over the minutes that they take. */
export function threads(workload: Selector): void {
  const rows = [1, 2, 3].map((round) => {
    const [none, two] = [0, 2].map((workers) =>
      isolated({ kind: 'stream', bytes: 2e9, workers, slow: false, workload }),
    );
    agree('rows with and without workers', two.rows, none.rows);
    return {
      round: String(round),
      'no workers': figure(megabytesPerSecond(none.bytes, none.ms), ' MB/s'),
      'two workers': figure(megabytesPerSecond(two.bytes, two.ms), ' MB/s'),
      gain: figure(none.ms / two.ms, 'x'),
    };
  });
  printTable(`joinAsync on 2 GB of ${workload.name}, compiling included`, rows);
}

export function memory(workload: Selector): void {
  const rows = [0, 2].flatMap((workers) =>
    [false, true].map((slow) => {
      const [short, long] = [5e8, 5e9].map((bytes) =>
        isolated({ kind: 'stream', bytes, workers, slow, workload }),
      );
      return {
        workers: String(workers),
        consumer: slow ? 'slow' : 'fast',
        '500 MB': figure(short.peakMb, ' MB'),
        '5 GB': figure(long.peakMb, ' MB'),
        ratio: figure(long.peakMb / short.peakMb, 'x'),
        'MB/s': figure(megabytesPerSecond(long.bytes, long.ms)),
      };
    }),
  );
  printTable(`Peak RSS of joinAsync on a stream of ${workload.name}`, rows);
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
