// What --output and standard output lead to, and whether writing there would do harm.
import { realpathSync } from 'node:fs';
import { sep } from 'node:path';
import { isSameFile, statsOf } from '../../io/bytes/raw.js';
import { type Invocation, UsageError } from '../arguments.js';

export const [STDIN, STDOUT, STDERR] = [0, 1, 2];

/** Names that promise what the command cannot write. */
const UNWRITABLE =
  /\.(xlsx?|ods|parquet|feather|arrow|avro|orc|sqlite3?|zip|7z|tar|tgz|lz4|bz2|xz|zst)(?:\.gz)?$/i;

/** The extension that names the format of an output file. */
export function outputExtension(path = ''): string | undefined {
  return /\.(\w+?)(?:\.gz)?$/.exec(path.toLowerCase())?.[1];
}

/** The descriptor by which `path` is open already. Opening it anew would undo the shell's `>>`. */
export function descriptorOf(path = '-'): number | undefined {
  if (path === '-') return STDOUT;
  const target = statsOf(path);
  if (isSameFile(target, statsOf(STDOUT))) return STDOUT;
  if (!target?.isFile()) return undefined;
  const named = /^\/(?:dev|proc\/self)\/fd\/(\d+)$/.exec(path);
  return named ? Number(named[1]) : isSameFile(target, statsOf(STDERR)) ? STDERR : undefined;
}

export function isTerminal(path: string | undefined): boolean {
  return descriptorOf(path) === STDOUT && process.stdout.isTTY === true;
}

/** `documents` has '-' if standard input is read. */
export function requireHarmless({ flags, patterns }: Invocation, documents: readonly string[]): void {
  const { output = '-', sample } = flags;
  const kind = UNWRITABLE.exec(output)?.[1];
  if (kind)
    throw new UsageError(
      `--output cannot write a .${kind} file: it writes text, such as .jsonl or .csv, and packs only .gz`,
    );
  const descriptor = descriptorOf(output);
  const target = statsOf(descriptor ?? output);
  if (!target?.isFile()) return;
  const subject = output === '-' ? 'standard output' : `--output ${output}`;
  for (const path of [...patterns, ...documents, ...(sample ? [sample] : [])]) {
    const input = statsOf(path === '-' ? STDIN : path);
    if (isSameFile(input, target))
      throw new UsageError(`${subject} would destroy an input: choose another name`);
    const isFolder = path !== '-' && input?.isDirectory();
    if (isFolder && descriptor === undefined && realpathSync(output).startsWith(realpathSync(path) + sep))
      throw new UsageError(`${subject} would destroy an input: choose another name, outside its folder`);
  }
}
