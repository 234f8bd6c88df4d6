// Tells what a line that is not well-formed UTF-8 is likely to be.
import { isUtf8 } from 'node:buffer';

// These read bytes as Latin-1. Western text hardly has the first two.
/** Three starts of UTF-8 sequences, as in UTF-8 with a stray byte. */
const MOSTLY_UTF8 = /(?:[\xc2-\xef][\x80-\xbf].*?){3}/;
/** Four non-ASCII bytes in a row that are not one rule or padding, as in another code page. */
const FOREIGN = /([\x80-\xff])(?!\1)([\x80-\xff])(?!\2)[\x80-\xff]{2}/;

/** The start of a character at the end of a line, a cell or a string. */
const CUT_OFF = /(?:[\xc2-\xf4]|[\xe0-\xf4][\x80-\xbf]|[\xf0-\xf4][\x80-\xbf]{2})(?=[\r\n\t",;|<]|$)/g;

/** In Windows-1252, a word's last letter and the signs after it may spell a character of UTF-8, as `É®` does. */
const BY_CHANCE = /[\xc4-\xf4][\x85\x91-\x94\x96\x97\x99\xa0\xa9\xab\xae\xb4\xbb]+(?![\x80-\xbf])/g;

/** A longer line is not searched for cuts. */
const MAX_CUT_LINE = 1 << 24;

const startOf = (line: Buffer): string => line.toString('latin1', 0, 1000);

/** Whether it is UTF-8 with a few bad bytes. */
export function isDamagedUtf8(line: Buffer): boolean {
  const start = startOf(line);
  if (MOSTLY_UTF8.test(start) && 8 * line.toString().split('\ufffd').length < start.length + 16) return true;
  return line.length <= MAX_CUT_LINE && isCutOff(line.toString('latin1'));
}

/** Whether it is plainly UTF-8 but for cuts, as where a log limits the length of its lines or fields. */
function isCutOff(line: string): boolean {
  if (!/[\xc2-\xf4][\x80-\xbf]/.test(line)) return false;
  const rest = line.replace(CUT_OFF, '');
  return /[\x80-\xff]/.test(rest.replace(BY_CHANCE, '')) && isUtf8(Buffer.from(rest, 'latin1'));
}

/** Whether it is unlikely to be Windows-1252. */
export function isOdd(line: Buffer): boolean {
  const start = startOf(line);
  return FOREIGN.test(start) || MOSTLY_UTF8.test(start);
}
