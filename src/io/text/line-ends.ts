// Makes "\n" of every line end.
import { BINARIES } from '../../wasm/binaries.js';
import { Kernel } from '../../wasm/kernel.js';
import { i32, lowestBit, placesOf, simd, u8 } from '../../wasm/machine.js';
import { NEWLINE, RETURN } from '../bytes/newlines.js';
import { INPUT, Workspace } from '../bytes/workspace.js';

export type LineEnd = '\n' | '\r\n' | '\r';

/** That of a file, by the first `block` that has any. A lone CR ends lines only where no LF does. */
export function lineEndOf(block: Buffer): LineEnd | undefined {
  const newline = block.indexOf(NEWLINE);
  if (newline < 0) return block.includes(RETURN) ? '\r' : undefined;
  return block[newline - 1] === RETURN ? '\r\n' : '\n';
}

export interface Lines {
  readonly text: Buffer;
  /** For each CR that was dropped, the offset in `text` of the LF that it stood before. */
  readonly dropped: Int32Array;
}

/** Writes the text to `out` and the offsets from the word `first` on, and returns where those end. */
function dropReturns(length: number, endsLine: number, out: number, first: number): number {
  let list = first;
  for (let at = 0, to = 0; at < length; ) {
    simd.store16(out + to, simd.load16(INPUT + at));
    simd.store16(out + to + 16, simd.load16(INPUT + at + 16));
    const found = placesOf(RETURN, INPUT + at);
    if (found === 0) {
      at += 32;
      to += 32;
      continue;
    }
    at += lowestBit(found) + 1;
    to += lowestBit(found);
    if (u8[INPUT + at] === NEWLINE || simd.load2(INPUT + at) === (RETURN | (NEWLINE << 8))) i32[list++] = to;
    else {
      if (endsLine || at === length) u8[out + to] = NEWLINE;
      to++;
    }
  }
  return list;
}

const ENTRIES = { dropReturns };
const workspace = new Workspace(new Kernel(BINARIES.lineEnds, ENTRIES));

const NO_OFFSETS = new Int32Array(0);

export function withNewlinesPlainly(bytes: Buffer, lineEnd: LineEnd | undefined): Lines {
  const dropped: number[] = [];
  for (let at = 0; at < bytes.length; at++) {
    const [isReturn, to] = [bytes[at] === RETURN, at - dropped.length];
    if (isReturn && bytes[at + (bytes[at + 1] === RETURN ? 2 : 1)] === NEWLINE) dropped.push(to);
    else bytes[to] = isReturn && (lineEnd === '\r' || at + 1 === bytes.length) ? NEWLINE : bytes[at];
  }
  return { text: bytes.subarray(0, bytes.length - dropped.length), dropped: Int32Array.from(dropped) };
}

/**
 * It changes `bytes`, and gives them back as they are only if they have no CR. A file that was converted twice
 * has two CRs before an LF. A CR at their end ends a line: no block but a file's last ends in one.
 */
export function withNewlines(bytes: Buffer, lineEnd: LineEnd | undefined): Lines {
  if (!bytes.includes(RETURN)) return { text: bytes, dropped: NO_OFFSETS };
  const loaded = workspace.load(bytes);
  if (!loaded) return withNewlinesPlainly(bytes, lineEnd);
  const { functions, words, output } = loaded;
  // Past the last vector. At most two bytes in three are dropped, so there is room.
  const list = (output + (bytes.length | 31) + 33) >> 2;
  const end = functions.dropReturns(bytes.length, Number(lineEnd === '\r'), output, list);
  const dropped = words.slice(list, end);
  const length = loaded.bytes.copy(bytes, 0, output, output + bytes.length - dropped.length);
  return { text: bytes.subarray(0, length), dropped };
}
