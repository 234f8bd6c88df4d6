// Threads and memory on long streams.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { Readable } from 'node:stream';
import { text as readAll } from 'node:stream/consumers';
import { setTimeout as delay } from 'node:timers/promises';
import { joinAsync } from 'resieve';
import { jsonLines, MAIN, scratchFile } from '../files.js';
import { isolated } from '../isolated.js';
import { agree, figure, inTurns, megabytesPerSecond, printTable } from '../measure.js';
import { loadWorkload, type Selector } from '../workloads.js';

interface Stream {
  readonly workload: Selector;
  readonly bytes: number;
  readonly workers: number;
  readonly slow?: boolean;
  /** For the command: its words before the patterns. */
  readonly command?: string;
}

/** The slow consumer sleeps this often, which makes it the limit. */
const ROWS_PER_NAP = 400;
const NAP_MS = 3;

export async function stream({
  workload,
  bytes,
  workers,
  slow,
}: Stream): Promise<{ ms: number; rows: number }> {
  const { patterns, documents } = loadWorkload(workload);
  const buffers = documents.map((text) => Buffer.from(text));
  function* fresh(): Generator<{ text: string }> {
    for (let made = 0, i = 0; made < bytes; made += buffers[i].length, i = (i + 1) % buffers.length)
      yield { text: buffers[i].toString() };
  }
  const start = performance.now();
  let rows = 0;
  for await (const _ of joinAsync(fresh(), patterns, { workers }))
    if (++rows % ROWS_PER_NAP === 0 && slow) await delay(NAP_MS);
  return { ms: performance.now() - start, rows };
}

const THREAD_BYTES = 2.3e8;

/** Two processes with half of the stream each share nothing, and so show what two busy cores can give. */
export async function threads(workload: Selector): Promise<void> {
  const counts = new Set<number>();
  const time = async (workers: number, share = 1): Promise<number> => {
    const { ms, rows } = await isolated(import.meta.url, stream, {
      workload,
      bytes: THREAD_BYTES * share,
      workers,
    });
    if (share === 1) counts.add(rows);
    return ms / 1000;
  };
  const { none, two, apart } = await inTurns(3, {
    none: () => time(0),
    two: () => time(2),
    apart: async () => Math.max(...(await Promise.all([time(0, 0.5), time(0, 0.5)]))),
  });
  agree('numbers of rows with and without workers', counts.size, 1);
  const rows = [
    {
      stream: figure(THREAD_BYTES / 1e6, ' MB'),
      'no workers': figure(none, ' s'),
      'two workers': figure(two, ' s'),
      gain: figure(none / two, 'x'),
      'gain of two processes': figure(none / apart, 'x'),
    },
  ];
  printTable(`joinAsync on ${workload.name}, compiling and start-up included`, rows);
}

/** The command between two pipes. */
async function piped({
  workload,
  bytes,
  workers,
  slow,
  command = 'join',
}: Stream): Promise<{ ms: number; peakMb: number }> {
  const { patterns, documents } = loadWorkload(workload);
  const block = Buffer.from(jsonLines(documents.map((text) => ({ text }))));
  const args = [
    ...command.split(' '),
    scratchFile('patterns.jsonl', jsonLines(patterns)),
    '--workers',
    String(workers),
  ];
  const start = performance.now();
  const child = spawn(process.execPath, [
    '--import',
    new URL('../report-peak.js', import.meta.url).href,
    MAIN,
    ...args,
  ]);
  const [said, closed] = [readAll(child.stderr), once(child, 'close')];
  Readable.from(Array(Math.ceil(bytes / block.length)).fill(block)).pipe(child.stdin);
  for await (const { length } of child.stdout) if (slow) await delay(length / 8000);
  agree('the exit status', await closed, [0, null]);
  return { ms: performance.now() - start, peakMb: Number((await said).trim().split('\n').at(-1)) };
}

export async function memory(small: Selector, large: Selector): Promise<void> {
  const library = (run: Stream): Promise<{ ms: number; peakMb: number }> =>
    isolated(import.meta.url, stream, run);
  const replacing = (run: Stream): Promise<{ ms: number; peakMb: number }> =>
    piped({ ...run, command: 'replace --text text --replacement X' });
  const runs = [
    ['joinAsync', library, small, 0, false],
    ['joinAsync', library, small, 2, true],
    ['joinAsync', library, large, 2, false],
    ['resieve join', piped, small, 0, false],
    ['resieve join', piped, small, 2, false],
    ['resieve join', piped, small, 2, true],
    ['resieve replace', replacing, small, 2, false],
  ] as const;
  const rows = [];
  for (const [name, run, workload, workers, slow] of runs) {
    const short = await run({ workload, bytes: 5e8, workers, slow });
    const long = await run({ workload, bytes: 5e9, workers, slow });
    rows.push({
      through: name,
      workload: workload.name,
      workers: String(workers),
      consumer: slow ? 'slow' : 'fast',
      '500 MB': figure(short.peakMb, ' MB'),
      '5 GB': figure(long.peakMb, ' MB'),
      ratio: figure(long.peakMb / short.peakMb, 'x'),
      'MB/s': figure(megabytesPerSecond(5e9, long.ms)),
    });
  }
  printTable('Peak RSS, by the size of the stream', rows);
}
