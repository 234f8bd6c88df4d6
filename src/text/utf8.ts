// UTF-8, written, and read strictly.

export const INVALID = -1;

export function isContinuation(byte: number): boolean {
  return (byte & 0xc0) === 0x80;
}

export function encodedLength(codePoint: number): number {
  return codePoint < 0x80 ? 1 : codePoint < 0x800 ? 2 : codePoint < 0x10000 ? 3 : 4;
}

/** Writes a character's bytes at `start`. Returns their end. */
export function encodeAt(bytes: Uint8Array | number[], start: number, codePoint: number): number {
  const length = encodedLength(codePoint);
  bytes[start] = (length === 1 ? 0 : (0xf00 >> length) & 0xff) | (codePoint >> (6 * (length - 1)));
  for (let i = 1; i < length; i++) bytes[start + i] = 0x80 | ((codePoint >> (6 * (length - 1 - i))) & 0x3f);
  return start + length;
}

/** The first position from `position` on that is not inside a character. */
export function nextBoundary(bytes: Uint8Array, position: number): number {
  let at = position;
  while (at < bytes.length && at < position + 3 && isContinuation(bytes[at])) at++;
  return at;
}

/** The code point whose well-formed sequence starts at `start` and ends by `limit`, or INVALID. */
export function decodeAt(bytes: Uint8Array, start: number, limit: number): number {
  const lead = bytes[start];
  if (lead < 0x80) return lead;
  const length = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
  if (lead < 0xc2 || lead > 0xf4 || start + length > limit) return INVALID;
  let codePoint = lead & (0x7f >> length);
  for (let i = start + 1; i < start + length; i++) {
    if (!isContinuation(bytes[i])) return INVALID;
    codePoint = (codePoint << 6) | (bytes[i] & 0x3f);
  }
  const surrogate = codePoint >= 0xd800 && codePoint <= 0xdfff;
  return encodedLength(codePoint) !== length || surrogate || codePoint > 0x10ffff ? INVALID : codePoint;
}

/** Whether `position` lies inside a well-formed character of `bytes[start .. end)`. */
export function isInsideChar(bytes: Uint8Array, position: number, start: number, end: number): boolean {
  if (position >= end || !isContinuation(bytes[position])) return false;
  let lead = position;
  while (lead > start && lead > position - 3 && isContinuation(bytes[lead])) lead--;
  const codePoint = decodeAt(bytes, lead, end);
  return codePoint !== INVALID && lead + encodedLength(codePoint) > position;
}

/** Like `decodeAt`, for the sequence that ends just before `end` and starts at `limit` or later. */
export function decodeBefore(bytes: Uint8Array, end: number, limit: number): number {
  let start = end - 1;
  while (start > limit && start > end - 4 && isContinuation(bytes[start])) start--;
  const codePoint = decodeAt(bytes, start, end);
  return codePoint !== INVALID && start + encodedLength(codePoint) === end ? codePoint : INVALID;
}
