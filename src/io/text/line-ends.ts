// Makes "\n" of every line end.
import { NEWLINE, RETURN } from '../bytes/newlines.js';
import type { Shifts } from './shifts.js';

export type LineEnd = '\n' | '\r\n' | '\r';

/** That of a file, by the first `block` that has any. A lone CR ends lines only where no LF does. */
export function lineEndOf(block: Buffer): LineEnd | undefined {
  const newline = block.indexOf(NEWLINE);
  if (newline >= 0) return block[newline - 1] === RETURN ? '\r\n' : '\n';
  return block.includes(RETURN) ? '\r' : undefined;
}

/** It changes `bytes`. A CR at their end ends a line: no block but a file's last ends in one. */
export function withNewlines(bytes: Buffer, lineEnd: LineEnd | undefined, shifts?: Shifts): Buffer {
  let at = bytes.indexOf(RETURN);
  if (at < 0) return bytes;
  let length = at;
  while (at < bytes.length) {
    // A file that was converted twice has CR CR LF.
    const dropped =
      bytes[at + 1] === NEWLINE ? 1 : bytes[at + 1] === RETURN && bytes[at + 2] === NEWLINE ? 2 : 0;
    if (dropped > 0) shifts?.add(at, at + dropped + 1, 1);
    else if (lineEnd === '\r' || at + 1 === bytes.length) bytes[at] = NEWLINE;
    const start = at + dropped;
    const next = bytes.indexOf(RETURN, start + 1);
    at = next < 0 ? bytes.length : next;
    if (length < start) bytes.copyWithin(length, start, at);
    length += at - start;
  }
  return bytes.subarray(0, length);
}
