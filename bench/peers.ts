import RE2 from 're2';
import type { Rule } from '../corpus/generate.js';

/** The indices of the patterns that match a document, given in both forms so that none is encoded twice. */
export type Peer = (bytes: Buffer, text: string) => number[];

function loop<T>(engines: readonly { test(input: T): boolean }[], input: T): number[] {
  const found: number[] = [];
  for (let i = 0; i < engines.length; i++) if (engines[i].test(input)) found.push(i);
  return found;
}

export function naiveRe2(patterns: readonly Rule[]): Peer {
  const engines = patterns.map(({ pattern, flags = '' }) => new RE2(pattern, `${flags}u`));
  return (bytes) => loop(engines, bytes);
}

/** Throws if a pattern is not in RegExp's syntax. */
export function naiveRegExp(patterns: readonly Rule[]): Peer {
  const engines = patterns.map(({ pattern, flags }) => new RegExp(pattern, flags));
  return (_, text) => loop(engines, text);
}

/** Throws if the set is too large. */
export function re2Set(patterns: readonly Rule[]): Peer {
  const set = new RE2.Set(
    patterns.map(({ pattern, flags }) => (flags ? `(?${flags})${pattern}` : pattern)),
    'u',
  );
  return (bytes) => set.match(bytes);
}
