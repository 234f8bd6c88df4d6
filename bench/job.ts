// One measurement in a process of its own. See isolated.ts.
import { createReadStream, existsSync, readFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { setTimeout as delay } from 'node:timers/promises';
import { compile, joinAsync } from 'resieve';
import { identifiers, Random } from '../corpus/generate.js';
import { ALL_HITS } from './all-hits.js';
import { isolatedAsync } from './isolated.js';
import { medianMs, timed } from './measure.js';
import { naiveRe2 } from './peers.js';
import { loadWorkload, type Selector } from './workloads.js';

export type Job =
  | { kind: 'identifiers'; count: number; engine: 'resieve' | 're2'; workload: Selector }
  | { kind: 'allHits'; name: string; bytes: number }
  | { kind: 'stream'; bytes: number; workers: number; slow: boolean; workload: Selector }
  | { kind: 'twice'; job: Job }
  | { kind: 'parse'; path: string };

/** Each job's own figures, and its peak resident memory in MB. */
export type Results = Record<string, number> & { peakMb: number };

/** The slow consumer sleeps this often, which about halves the rate of the topics workload. */
const ROWS_PER_NAP = 200;
const NAP_MS = 3;

function manyIdentifiers(job: Job & { kind: 'identifiers' }): Record<string, number> {
  const patterns = identifiers(new Random(1), job.count);
  if (job.engine === 're2') return { compileMs: timed(() => naiveRe2(patterns))[1] };
  const [set, compileMs] = timed(() => compile(patterns));
  const planted = `${patterns[job.count - 1].pattern.split('[')[0]}42`;
  const documents = [...loadWorkload(job.workload).documents, planted];
  const pass = (): number => documents.reduce((pairs, text) => pairs + set.match(text).length, 0);
  const bytes = documents.reduce((sum, text) => sum + Buffer.byteLength(text), 0);
  return { compileMs, bytes, pairs: pass(), passMs: medianMs(pass, 1) };
}

function allHits({ name, bytes }: Job & { kind: 'allHits' }): Record<string, number> {
  const { patterns, unit } = ALL_HITS[name];
  const text = Buffer.alloc(bytes, unit);
  const naive = naiveRe2(patterns.map((pattern) => ({ pattern })));
  const naiveMs = medianMs(() => naive(text, ''), 0.2);
  const before = peakMb();
  // A new set each time, or replanning would hide the worst case. Like the naive loop, it has run before.
  const times = Array.from({ length: 15 }, () => {
    const set = compile(patterns);
    for (let i = 0; i < 3; i++) set.match(text.subarray(0, 3000));
    return timed(() => set.match(text))[1];
  });
  const agrees = String(compile(patterns).match(text)) === String(naive(text, ''));
  return { ms: times.sort((a, b) => a - b)[7], naiveMs, agrees: Number(agrees), addedMb: peakMb() - before };
}

async function stream({
  bytes,
  workers,
  slow,
  workload,
}: Job & { kind: 'stream' }): Promise<Record<string, number>> {
  const { patterns, documents } = loadWorkload(workload);
  const buffers = documents.map((text) => Buffer.from(text));
  let made = 0;
  function* fresh(): Generator<{ text: string }> {
    while (made < bytes) {
      for (const buffer of buffers) {
        made += buffer.length;
        yield { text: buffer.toString() };
      }
    }
  }
  const start = performance.now();
  let rows = 0;
  for await (const _ of joinAsync(fresh(), patterns, { workers })) {
    if (++rows % ROWS_PER_NAP === 0 && slow) await delay(NAP_MS);
  }
  return { ms: performance.now() - start, rows, bytes: made };
}

/** Runs a stream job in two processes at once. */
async function twice(job: Job): Promise<Record<string, number>> {
  const [a, b] = await Promise.all([job, job].map(isolatedAsync));
  return { ms: Math.max(a.ms, b.ms), bytes: a.bytes + b.bytes };
}

async function parse(path: string): Promise<Record<string, number>> {
  let records = 0;
  for await (const line of createInterface({ input: createReadStream(path), crlfDelay: Infinity })) {
    if (JSON.parse(line)) records++;
  }
  return { records };
}

/** On Linux, maxRSS starts from the parent's, and only /proc has this process's own. */
function peakMb(): number {
  const status = existsSync('/proc/self/status') ? readFileSync('/proc/self/status', 'utf8') : '';
  return (Number(/VmHWM:\s*(\d+)/.exec(status)?.[1] ?? process.resourceUsage().maxRSS) * 1024) / 1e6;
}

function run(job: Job): Record<string, number> | Promise<Record<string, number>> {
  if (job.kind === 'identifiers') return manyIdentifiers(job);
  if (job.kind === 'allHits') return allHits(job);
  if (job.kind === 'twice') return twice(job.job);
  return job.kind === 'stream' ? stream(job) : parse(job.path);
}

console.log(JSON.stringify({ ...(await run(JSON.parse(process.argv[2]))), peakMb: peakMb() }));
