// Tells what a line that is not well-formed UTF-8 is likely to be.
import { isUtf8 } from 'node:buffer';

// These read bytes as Latin-1. Western text hardly has the first two.
/** Three starts of UTF-8 sequences, as in UTF-8 with a stray byte. */
const MOSTLY_UTF8 = /(?:[\xc2-\xef][\x80-\xbf].*?){3}/;
/** Four non-ASCII bytes in a row that are not one rule or padding, as in another code page. */
const FOREIGN = /([\x80-\xff])(?!\1)([\x80-\xff])(?!\2)[\x80-\xff]{2}/;

/** The start of a character at the end of a line. */
const CUT_OFF = /(?:[\xc2-\xf4]|[\xe0-\xf4][\x80-\xbf]|[\xf0-\xf4][\x80-\xbf]{2})\r?\n?$/;

const startOf = (line: Buffer): string => line.toString('latin1', 0, 1000);

/** Whether it is UTF-8 with a few bad bytes. */
export function isMostlyUtf8(line: Buffer): boolean {
  const start = startOf(line);
  return MOSTLY_UTF8.test(start) && 8 * line.toString().split('\ufffd').length < start.length + 16;
}

/** The line up to its last character, if it is UTF-8 but for a cut in that, as where a log limits the length of its lines. */
export function beforeCut(line: Buffer): Buffer | undefined {
  const [tail] = CUT_OFF.exec(line.toString('latin1', Math.max(0, line.length - 5))) ?? [];
  const rest = tail === undefined ? undefined : line.subarray(0, line.length - tail.length);
  return rest && isUtf8(rest) ? rest : undefined;
}

/** Whether it is unlikely to be Windows-1252. */
export function isOdd(line: Buffer): boolean {
  const start = startOf(line);
  return FOREIGN.test(start) || MOSTLY_UTF8.test(start);
}
