// The files of a folder, each whole.
import { readdir, realpath, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { LIMITS } from '../../common/limits.js';
import type { Warn } from '../input.js';
import { blame, Fault, InputError } from '../input-error.js';
import { isNotText, readText, TOO_LONG } from './text.js';
import { readBytes } from './unpack.js';

export async function isFolder(path: string): Promise<boolean> {
  return (await stat(path).catch((error) => blame(path, error))).isDirectory();
}

/** The files below `root`, as relative paths with slashes, sorted. Names that start with a dot are left out. */
export async function* filesIn(
  root: string,
  prefix = '',
  ancestors: readonly string[] = [],
): AsyncGenerator<string> {
  const folder = join(root, prefix);
  const [real, names] = await Promise.all([realpath(folder), readdir(folder)]).catch((error) =>
    blame(folder, error),
  );
  if (ancestors.includes(real)) return;
  for (const name of names.sort()) {
    if (name.startsWith('.')) continue;
    const path = join(folder, name);
    const stats = await stat(path).catch((error) => blame(path, error));
    if (stats.isDirectory()) yield* filesIn(root, `${prefix}${name}/`, [...ancestors, real]);
    else if (stats.isFile()) yield prefix + name;
  }
}

/** A whole file as text, or as its bytes if it is not text. */
export async function readWhole(
  path: string,
  encoding: string | undefined,
  warn: Warn,
): Promise<string | Buffer> {
  try {
    return (
      await gather(path, readText(path, { encoding, warn, mode: 'strict' }), ({ bytes }) => bytes)
    ).toString();
  } catch (error) {
    if (!isNotText(error)) throw error;
  }
  try {
    return await gather(path, readBytes(path), (chunk) => chunk);
  } catch (error) {
    throw error instanceof Fault ? new InputError(path, undefined, error.message) : error;
  }
}

async function gather<T>(
  path: string,
  stream: AsyncIterable<T>,
  bytesOf: (item: T) => Buffer,
): Promise<Buffer> {
  const parts: Buffer[] = [];
  let length = 0;
  for await (const item of stream) {
    length += bytesOf(item).length;
    if (length > LIMITS.recordLength) throw new InputError(path, undefined, TOO_LONG);
    parts.push(Buffer.from(bytesOf(item)));
  }
  return Buffer.concat(parts);
}
