// Makes "\n" of every line end.
import { Kernel, unrolled } from '../../wasm/kernel.js';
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

/** Writes the text to `out` and the offsets from `list` on, and returns where those end. */
const workspace = new Workspace(
  new Kernel(
    () => `
  function withNewlines(length, endsLine, out, list) {
    let at = 0;
    let to = 0;
    while (at < length) {
      ${unrolled(2, (i) => `v128[${16 * i} + out + to] = v128[${INPUT + 16 * i} + at];`)}
      let found = ${unrolled(2, (i) => `bitmask(i8x16.eq(v128[${INPUT + 16 * i} + at], i8x16.splat(${RETURN}))) << ${16 * i} |`)} 0;
      if (found == 0) {
        at += 32;
        to += 32;
        continue;
      }
      at += ctz(found) + 1;
      to += ctz(found);
      if (u8[${INPUT} + at] == ${NEWLINE} || u16[${INPUT} + at] == ${RETURN | (NEWLINE << 8)}) {
        i32[list] = to;
        list += 4;
      } else {
        if (endsLine || at == length) u8[out + to] = ${NEWLINE};
        to += 1;
      }
    }
    return list;
  }`,
  ),
);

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
  const list = output + (bytes.length | 31) + 33;
  const end = functions.withNewlines(bytes.length, Number(lineEnd === '\r'), output, list);
  const dropped = words.slice(list >> 2, end >> 2);
  const length = loaded.bytes.copy(bytes, 0, output, output + bytes.length - dropped.length);
  return { text: bytes.subarray(0, length), dropped };
}
