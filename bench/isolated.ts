// Runs one measurement in a fresh process, so that its peak memory and its cold start are its own.
import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

const CHILD = fileURLToPath(new URL('./child.js', import.meta.url));

/** `work` is exported under its own name by the module at `url`. Its argument and its result must be JSON. */
export async function isolated<A, R extends object>(
  url: string,
  work: (argument: A) => R | Promise<R>,
  argument: A,
): Promise<R & { peakMb: number }> {
  const { stdout } = await promisify(execFile)(process.execPath, [
    CHILD,
    url,
    work.name,
    JSON.stringify(argument),
  ]);
  return JSON.parse(stdout);
}
