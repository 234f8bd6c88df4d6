// Clocks, means and tables.
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Bench } from 'tinybench';

/** The median time of `pass` in milliseconds, over `seconds` and at least one pass. */
export function medianMs(pass: () => unknown, seconds: number): number {
  const bench = new Bench({ time: 1000 * seconds, iterations: 1, warmup: false, throws: true });
  const [{ result }] = bench.add('pass', pass, { async: false }).runSync();
  if (result.state !== 'completed') throw new Error(`a measurement ended as ${result.state}`);
  return result.latency.p50;
}

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

/** The contenders take turns, since a shared machine's speed drifts. Gives the median of each one's results. */
export async function inTurns<K extends string>(
  rounds: number,
  contenders: Readonly<Record<K, () => number | Promise<number>>>,
): Promise<Record<K, number>> {
  const names = Object.keys(contenders) as K[];
  const results = names.map((): number[] => []);
  for (let round = 0; round < rounds; round++)
    for (const [i, name] of names.entries()) results[i].push(await contenders[name]());
  return Object.fromEntries(names.map((name, i) => [name, median(results[i])])) as Record<K, number>;
}

/** Of whole processes, and of passes within one. The shorter a turn, the likelier all contenders meet the same drift. */
export const ROUNDS = 7;
export const TURNS = 15;

/** The median time of each pass in milliseconds, over `seconds` each, in turns, after as long of warming up. */
export function passTimes<K extends string>(
  seconds: number,
  passes: Readonly<Record<K, () => unknown>>,
): Promise<Record<K, number>> {
  const entries = Object.entries<() => unknown>(passes);
  for (const [, pass] of entries) medianMs(pass, seconds);
  const contenders = entries.map(([name, pass]) => [name, () => medianMs(pass, seconds / TURNS)]);
  return inTurns(TURNS, Object.fromEntries(contenders));
}

/** On Linux, maxRSS starts from the parent's, and only /proc has this process's own. */
export function peakMb(): number {
  const status = existsSync('/proc/self/status') ? readFileSync('/proc/self/status', 'utf8') : '';
  return (Number(/VmHWM:\s*(\d+)/.exec(status)?.[1] ?? process.resourceUsage().maxRSS) * 1024) / 1e6;
}

export function ratio(a: number | undefined, b: number | undefined): number | undefined {
  return a === undefined || b === undefined ? undefined : a / b;
}

export function timed<T>(work: () => T): [value: T, ms: number] {
  const start = performance.now();
  return [work(), performance.now() - start];
}

export function totalBytes(documents: readonly Buffer[]): number {
  return documents.reduce((sum, document) => sum + document.length, 0);
}

export function megabytesPerSecond(bytes: number, ms: number): number {
  return bytes / 1000 / ms;
}

export function geometricMean(values: readonly number[]): number {
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}

export class Disagreement extends Error {}

/** Ends the benchmark, for a figure means nothing with a wrong answer. */
export function agree(what: string, actual: unknown, expected: unknown): void {
  const [got, wanted] = [JSON.stringify(actual), JSON.stringify(expected)];
  if (got !== wanted)
    throw new Disagreement(`${what}: got ${got.slice(0, 200)}, expected ${wanted.slice(0, 200)}`);
}

/** Three significant digits, or a dash. */
export function figure(value: number | undefined, unit = ''): string {
  return value === undefined ? '-' : value.toLocaleString('en-US', { maximumSignificantDigits: 3 }) + unit;
}

/** Prints Markdown, so that the docs can take it as it is. */
export function printTable(title: string, rows: readonly Record<string, string>[]): void {
  const names = Object.keys(rows[0]);
  const lines = [names, names.map(() => '---'), ...rows.map((row) => names.map((name) => row[name]))];
  const widths = names.map((_, column) => Math.max(...lines.map((line) => line[column].length)));
  console.log(`\n${title}\n`);
  for (const line of lines)
    console.log(`| ${line.map((cell, column) => cell.padEnd(widths[column])).join(' | ')} |`);
}

let scratch: string | undefined;

/** A folder that is removed when the benchmark ends. */
export function scratchFolder(): string {
  if (scratch === undefined) {
    const folder = mkdtempSync(join(tmpdir(), 'resieve-bench-'));
    process.on('exit', () => rmSync(folder, { recursive: true }));
    scratch = folder;
  }
  return scratch;
}
