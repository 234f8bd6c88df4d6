// Hyperscan, through hyperscan.c.
import { spawn, spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import type { Rule } from '../corpus/generate.js';
import { scratchFolder } from './measure.js';

export interface Hyperscan {
  /** The indices of the patterns that it would not compile. It runs without them. */
  readonly refused: readonly number[];
  readonly compileMs: number;
  /** The median pass over all documents. */
  scan(seconds: number): Promise<{ passMs: number; pairs: number }>;
  close(): void;
}

const TIME_LIMIT_S = 600;

let driver: string | Error | undefined;

function buildDriver(): string | Error {
  const source = fileURLToPath(new URL('../../bench/hyperscan.c', import.meta.url));
  const binary = join(scratchFolder(), 'hyperscan');
  const { status } = spawnSync('cc', ['-O2', '-o', binary, source, '-lhs']);
  return status === 0 ? binary : new Error('it needs a C compiler and libhyperscan-dev');
}

function list(items: readonly Buffer[]): Buffer[] {
  const number = (value: number): Buffer => Buffer.from(Uint32Array.of(value).buffer);
  return [number(items.length), ...items.flatMap((item) => [number(item.length), item])];
}

/** UTF-8 mode slows Hyperscan a lot, so only the patterns that spell non-ASCII text get it. */
function encode({ pattern, flags = '' }: Rule): Buffer {
  const utf8 = /[^\0-\x7f]|\\[pP]|\\x\{/.test(pattern) ? '8' : '';
  return Buffer.from(`${flags}${utf8}/${pattern}\0`);
}

/** An Error says why there is no result. */
export async function startHyperscan(
  patterns: readonly Rule[],
  documents: readonly Buffer[],
): Promise<Hyperscan | Error> {
  driver ??= buildDriver();
  if (driver instanceof Error) return driver;
  const input = join(scratchFolder(), 'workload');
  writeFileSync(input, Buffer.concat([...list(patterns.map(encode)), ...list(documents)]));
  const child = spawn(driver, [input], { stdio: ['pipe', 'pipe', 'inherit'], timeout: 1000 * TIME_LIMIT_S });
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  const { value: compiled } = await lines.next();
  if (!compiled?.endsWith('}')) return new Error(`it could not compile them, or not in ${TIME_LIMIT_S} s`);
  const scan = async (seconds: number): ReturnType<Hyperscan['scan']> => {
    child.stdin.write(`${seconds}\n`);
    return JSON.parse((await lines.next()).value);
  };
  return { ...JSON.parse(compiled), scan, close: () => child.stdin.end() };
}
