// What can be read, and how a reader tells of a choice that it made.
import { fileURLToPath } from 'node:url';

/** A `URL`, spelled out so that users need neither Node's types nor the DOM's. */
export interface FileUrl {
  readonly protocol: string;
  readonly href: string;
}

/** A path or a `file:` URL, '-' for standard input, or a stream of bytes. */
export type Input = string | FileUrl | AsyncIterable<Uint8Array>;

/** A file could be read in two ways, or not all of it could be read as it is. */
export interface InputWarning {
  readonly file: string;
  /** Counts from 1. Undefined where it is about the whole file. */
  readonly line: number | undefined;
  /** What was done, and how to have it otherwise. */
  readonly reason: string;
  /** All three together. */
  readonly message: string;
}

/** A path that is not UTF-8 has its `bytes`, and a `name` to be shown. */
export type FilePath = string | { readonly name: string; readonly bytes: Uint8Array };

export type Source = FilePath | AsyncIterable<Uint8Array>;

export function isPath(source: Source): source is FilePath {
  return typeof source === 'string' || !(Symbol.asyncIterator in source || Symbol.iterator in source);
}

export function sourceFor(input: Input): Source {
  if (typeof input === 'string') return input;
  const isObject = typeof input === 'object' && input !== null;
  if (isObject && 'href' in input) return fileURLToPath(input.href);
  if (isObject && !ArrayBuffer.isView(input) && (Symbol.asyncIterator in input || Symbol.iterator in input))
    return input;
  throw new TypeError(
    'an input must be a path, a file URL or a stream of bytes; for bytes in memory, use Readable.from([bytes])',
  );
}

export function nameOf(source: Source): string {
  if (!isPath(source)) return 'the stream';
  return source === '-' ? 'standard input' : typeof source === 'string' ? source : source.name;
}

export function placed(file: string, line: number | undefined, reason: string): string {
  return `${file}${line === undefined ? '' : `, line ${line}`}: ${reason}`;
}

/** Says each reason once a file. */
export type Warn = (line: number | undefined, reason: string) => void;

export function warnerFor(file: string, onWarning: ((warning: InputWarning) => void) | undefined): Warn {
  const said = new Set<string>();
  return (line, reason) => {
    if (said.has(reason)) return;
    said.add(reason);
    const message = placed(file, line, reason);
    if (onWarning) onWarning({ file, line, reason, message });
    else process.emitWarning(message, 'ResieveWarning');
  };
}

/** For files that come one after another. */
export function warnersFor(onWarning: ((warning: InputWarning) => void) | undefined): (file: string) => Warn {
  let latest: { file: string; warn: Warn } | undefined;
  return (file) => {
    if (latest?.file !== file) latest = { file, warn: warnerFor(file, onWarning) };
    return latest.warn;
  };
}
