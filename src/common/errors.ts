// Tells errors apart without `instanceof`, which fails for those of another realm, as under jest.
import { isNativeError } from 'node:util/types';

export function isSyntaxError(error: unknown): error is SyntaxError {
  return isNativeError(error) && error.name === 'SyntaxError';
}

/** The `code` that Node gives its own errors. */
export function codeOf(error: unknown): string | undefined {
  return typeof error === 'object' && error !== null && 'code' in error ? String(error.code) : undefined;
}
