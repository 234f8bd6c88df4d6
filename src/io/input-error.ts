// The errors of reading.
import { codeOf } from '../common/errors.js';
import { placed } from './input.js';

/** A file that cannot be read, or not without guessing. */
export class InputError extends Error {
  override readonly name = 'InputError';

  /** `line` counts from 1, and is undefined where the fault is the whole file's. */
  constructor(
    readonly file: string,
    readonly line: number | undefined,
    readonly reason: string,
  ) {
    super(placed(file, line, reason));
  }
}

/** A fault in a stream of bytes. The code that counts lines turns it into an InputError. */
export class Fault extends Error {}

/** The bytes are readable, but not as text. */
export class NotText extends Fault {}

const SYSTEM_REASONS: Readonly<Record<string, string>> = {
  ENOENT: 'there is no such file or folder',
  EACCES: 'permission is denied',
  EISDIR: 'it is a folder',
};

/** Throws `error`, as an InputError if it is the operating system's. */
export function blame(file: string, error: unknown): never {
  const code = codeOf(error);
  if (code === undefined || !('syscall' in (error as object))) throw error;
  throw new InputError(file, undefined, SYSTEM_REASONS[code] ?? (error as Error).message);
}
