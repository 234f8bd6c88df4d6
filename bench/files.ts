// Large files made by repeating a workload, and programs timed on them from start to end.
import { execFileSync, spawnSync } from 'node:child_process';
import {
  appendFileSync,
  closeSync,
  existsSync,
  mkdirSync,
  openSync,
  readFileSync,
  readSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { scratchFolder, timed } from './measure.js';

export const MAIN = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));

export function scratchFile(name: string, content: string | Buffer = ''): string {
  const path = join(scratchFolder(), name);
  writeFileSync(path, content);
  return path;
}

export const jsonLines = (records: readonly object[]): string =>
  records.map((record) => `${JSON.stringify(record)}\n`).join('');

export function repeatedFile(
  name: string,
  block: string | Buffer,
  copies: number,
  [head, tail] = ['', ''],
): string {
  const path = scratchFile(name, head);
  const bytes = Buffer.from(block);
  for (let i = 0; i < copies; i++) appendFileSync(path, bytes);
  appendFileSync(path, tail);
  return path;
}

function countLines(path: string): number {
  const [file, buffer] = [openSync(path, 'r'), Buffer.alloc(1 << 20)];
  let lines = 0;
  for (let length = readSync(file, buffer); length > 0; length = readSync(file, buffer)) {
    const chunk = buffer.subarray(0, length);
    for (let at = chunk.indexOf(0x0a); at >= 0; at = chunk.indexOf(0x0a, at + 1)) lines++;
  }
  closeSync(file);
  return lines;
}

/** A program whose standard output goes to a file. */
export class Contender {
  /** The lines that it wrote, or why it failed. */
  rows: number | undefined;
  failure: string | undefined;

  /** With `noRows`, that exit status says only that nothing matched. */
  constructor(
    private readonly command: readonly string[],
    private readonly noRows = 0,
  ) {}

  /** Wall seconds, or NaN. */
  readonly run = (): number => {
    if (this.failure) return Number.NaN;
    const path = scratchFile('rows');
    const output = openSync(path, 'w');
    const [program, ...args] = this.command;
    const [{ status, error, stderr }, ms] = timed(() =>
      spawnSync(program, args, { stdio: ['ignore', output, 'pipe'] }),
    );
    closeSync(output);
    if (status !== 0 && status !== this.noRows)
      this.failure = error?.message ?? String(stderr).trim().split('\n').at(-1)?.slice(0, 200);
    else this.rows ??= countLines(path);
    rmSync(path);
    return this.failure ? Number.NaN : ms / 1000;
  };
}

export const resieve = (...args: string[]): Contender => new Contender([process.execPath, MAIN, ...args]);

const ROOT = fileURLToPath(new URL('../../', import.meta.url));

/** Builds the project as it was at `commit`, once and outside the checkout, and gives its folder. */
function builtAt(commit: string): string {
  const folder = join(scratchFolder(), `commit-${encodeURIComponent(commit)}`);
  if (existsSync(folder)) return folder;
  mkdirSync(folder);
  const archive = execFileSync('git', ['archive', commit], { cwd: ROOT, maxBuffer: Infinity });
  execFileSync('tar', ['-x'], { cwd: folder, input: archive });
  symlinkSync(join(ROOT, 'node_modules'), join(folder, 'node_modules'));
  execFileSync('npm', ['run', 'build'], { cwd: folder });
  return folder;
}

export const commandAt = (commit: string): string => join(builtAt(commit), 'dist/cli/main.js');

/** The URL of the module that `import 'resieve'` loads, at `commit` or else in the checkout. */
export function libraryAt(commit?: string): string {
  const folder = commit === undefined ? ROOT : builtAt(commit);
  const { exports } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  return pathToFileURL(join(folder, exports['.'].default)).href;
}

export const hasPythonModule = (name: string): boolean =>
  spawnSync('python3', ['-c', `import ${name}`]).status === 0;

export const script = (name: string): string =>
  fileURLToPath(new URL(`../../bench/${name}`, import.meta.url));
