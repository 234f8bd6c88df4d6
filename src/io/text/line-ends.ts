// Makes "\n" of every line end.
import { NEWLINE, RETURN } from '../bytes/newlines.js';
import { type Place, Shifts } from './shifts.js';

export type LineEnd = '\n' | '\r\n' | '\r';

/** That of a file, by the first `block` that has any. A lone CR ends lines only where no LF does. */
export function lineEndOf(block: Buffer): LineEnd | undefined {
  const newline = block.indexOf(NEWLINE);
  if (newline >= 0) return block[newline - 1] === RETURN ? '\r\n' : '\n';
  return block.includes(RETURN) ? '\r' : undefined;
}

/** How many CRs from the one at `at` on belong to a line end with an LF. A file that was converted twice has two. */
function returnsBeforeNewline(bytes: Buffer, at: number): number {
  return bytes[at + 1] === NEWLINE ? 1 : bytes[at + 1] === RETURN && bytes[at + 2] === NEWLINE ? 2 : 0;
}

/** It changes `bytes`, and gives them back as they are only if they have no CR. A CR at their end ends a line: no block but a file's last ends in one. */
export function withNewlines(bytes: Buffer, lineEnd: LineEnd | undefined): Buffer {
  let at = bytes.indexOf(RETURN);
  if (at < 0) return bytes;
  let length = at;
  while (at < bytes.length) {
    const start = at + returnsBeforeNewline(bytes, at);
    if (start === at && (lineEnd === '\r' || at + 1 === bytes.length)) bytes[at] = NEWLINE;
    const next = bytes.indexOf(RETURN, start + 1);
    at = next < 0 ? bytes.length : next;
    if (length < start) bytes.copyWithin(length, start, at);
    length += at - start;
  }
  return bytes.subarray(0, length);
}

/** From offsets in what `withNewlines` makes of `bytes` to those in `bytes`. */
export function lineEndPlacer(bytes: Buffer): Place {
  const shifts = new Shifts();
  for (let at = bytes.indexOf(RETURN); at >= 0; at = bytes.indexOf(RETURN, at + 1)) {
    const returns = returnsBeforeNewline(bytes, at);
    if (returns > 0) shifts.add(at, at + returns + 1, 1);
    at += returns;
  }
  return shifts.place;
}
