// The errors of reading.
import { codeOf } from '../common/errors.js';
import { LIMITS } from '../common/limits.js';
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
export class Fault extends Error {
  /** `line` is given if it is not the one at hand. */
  constructor(
    reason: string,
    readonly line?: number,
  ) {
    super(reason);
  }
}

/** The bytes are readable, but not as text. */
export class NotText extends Fault {}

export const TOO_LONG = `a record is longer than the limit of ${LIMITS.recordLength} bytes`;

const SYSTEM_REASONS: Readonly<Record<string, string>> = {
  ENOENT: 'there is no such file or folder',
  EACCES: 'permission is denied',
  EISDIR: 'it is a folder',
  ELOOP: 'its links go round in a circle',
};

/** Gives a Fault on `line`, or an error of the operating system's, as an InputError. Any other is thrown. */
export function inputErrorFor(file: string, error: unknown, line?: number): InputError {
  const code = codeOf(error);
  const caused = (at: number | undefined, reason: string): InputError =>
    Object.defineProperty(new InputError(file, at, reason), 'cause', { value: error });
  if (error instanceof Fault) return caused(error.line ?? line, error.message);
  if (code === undefined || !('syscall' in (error as object))) throw error;
  return caused(undefined, SYSTEM_REASONS[code] ?? (error as Error).message.split(',')[0]);
}

/** Whether a file's bytes could not be had or decoded, as against a fault in its records. */
export function isUnreadable(error: unknown): error is InputError {
  return error instanceof InputError && error.cause !== undefined;
}
