// The encoding that a file's start, or its user, announces.
import { TELLING_BYTES } from '../bytes/unpack.js';
import type { Warn } from '../input.js';
import { NotText } from '../input-error.js';

export const NAME_IT = 'name the encoding with --encoding';

/** Python's names, where they are no labels of the web's. */
const ALIASES = new Map([
  ['utf-8-sig', 'utf-8'],
  ['latin-1', 'latin1'],
  ['mac-roman', 'macintosh'],
  ['cp932', 'shift_jis'],
  ['cp936', 'gbk'],
  ['cp950', 'big5'],
]);

/** The standard name of an encoding label. */
export function encodingNamed(label: string): string {
  try {
    return new TextDecoder(ALIASES.get(label.toLowerCase().replaceAll('_', '-')) ?? label).encoding;
  } catch {
    throw new RangeError(
      `unknown encoding "${label}": try utf-8, utf-16le, windows-1252, windows-1251 or shift_jis, or convert the file with iconv`,
    );
  }
}

/** Of the control characters, white space and the escape that starts a colour. */
const isText = (code: number): boolean => code >= 0x20 || (code >= 0x09 && code <= 0x0d) || code === 0x1b;

/** What the first four bytes announce, if anything, and how many of them are a byte-order mark. */
export function markOf(head: Buffer): { marked?: string; length: number } {
  const [a, b, c, d] = head;
  if (markLengthAt(head, 0) > 0) return { marked: 'utf-8', length: 3 };
  if (a === 0xff && b === 0xfe && (c || d || c === undefined)) return { marked: 'utf-16le', length: 2 };
  if (a === 0xfe && b === 0xff) return { marked: 'utf-16be', length: 2 };
  if (isText(a) && b === 0 && isText(c) && d === 0) return { marked: 'utf-16le', length: 0 };
  return { marked: a === 0 && isText(b) && c === 0 && isText(d) ? 'utf-16be' : undefined, length: 0 };
}

/** That of a file's mark, or of its first NULs unless a byte order is `named`. It warns where those are in doubt. */
export function announcedEncoding(head: Buffer, named: string | undefined, warn: Warn): string | undefined {
  const { marked, length } = markOf(head);
  if (!marked || length > 0) return marked;
  const [start, high] = [head.subarray(0, TELLING_BYTES), Number(marked === 'utf-16le')];
  const isMostlyAscii = 4 * start.filter((byte, at) => byte === 0 && at % 2 === high).length >= start.length;
  const wanted = named === undefined ? marked : encodingNamed(named);
  if (/16.?[lb]e$/i.test(named ?? '')) {
    if (wanted !== marked) warn(undefined, `it is read as ${wanted}, though its start looks like ${marked}`);
    return undefined;
  }
  if (!isMostlyAscii || !wanted.startsWith('utf-16'))
    warn(
      undefined,
      `it has no byte-order mark, but is read as ${marked} for the NULs at its start: --encoding utf-16le or utf-16be settles it`,
    );
  return marked;
}

/** Files that were joined end to end have a byte-order mark at each seam. Gives its length in UTF-8, or 0. */
export function markLengthAt(bytes: Buffer, at: number): number {
  return bytes[at] === 0xef && bytes[at + 1] === 0xbb && bytes[at + 2] === 0xbf ? 3 : 0;
}

/** The label of the encoding that XML declares, unless that is of Unicode, which its bytes tell better. */
export function declaredEncoding(head: Buffer): string | undefined {
  const label = /^<\?xml[^>\n]*\sencoding=["']([\w.:-]+)/.exec(head.toString('latin1', 0, 200))?.[1];
  if (label === undefined || /^(?:utf|ucs|unicode|csunicode|iso-10646)/i.test(label)) return undefined;
  try {
    return encodingNamed(label) && label;
  } catch {
    throw new NotText(`it declares the unknown encoding "${label}": ${NAME_IT}`);
  }
}
