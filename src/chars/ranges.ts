// Sets of code points as ranges.

/** Code points as `[first, last, first, last, ...]`: inclusive, ascending, and never touching. */
export type Ranges = readonly number[];

export const MAX_CODE_POINT = 0x10ffff;
export const EVERYTHING: Ranges = [0, MAX_CODE_POINT];

/** Makes `Ranges` of pairs that may come in any order and overlap. */
export function normalize(pairs: readonly number[]): Ranges {
  const starts: number[] = [];
  for (let i = 0; i < pairs.length; i += 2) starts.push(i);
  starts.sort((a, b) => pairs[a] - pairs[b]);
  const ranges: number[] = [];
  for (const i of starts) {
    const last = ranges.length - 1;
    if (last > 0 && pairs[i] <= ranges[last] + 1) ranges[last] = Math.max(ranges[last], pairs[i + 1]);
    else ranges.push(pairs[i], pairs[i + 1]);
  }
  return ranges;
}

export function complement(ranges: Ranges): Ranges {
  const gaps: number[] = [];
  let next = 0;
  for (let i = 0; i < ranges.length; i += 2) {
    if (ranges[i] > next) gaps.push(next, ranges[i] - 1);
    next = ranges[i + 1] + 1;
  }
  if (next <= MAX_CODE_POINT) gaps.push(next, MAX_CODE_POINT);
  return gaps;
}

/** The index of the first of the ascending `values` that is at least `value`. */
export function lowerBound(values: ArrayLike<number>, value: number): number {
  let low = 0;
  let high = values.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (values[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

export function overlaps(ranges: Ranges, first: number, last: number): boolean {
  const i = lowerBound(ranges, first);
  return i < ranges.length && (i % 2 === 1 || ranges[i] <= last);
}

export function contains(ranges: Ranges, codePoint: number): boolean {
  return overlaps(ranges, codePoint, codePoint);
}

export function sizeOf(ranges: Ranges): number {
  let size = 0;
  for (let i = 0; i < ranges.length; i += 2) size += ranges[i + 1] - ranges[i] + 1;
  return size;
}

/** Reads pairs of characters: `spelled('09AF')` is the digits and A to F. */
export function spelled(pairs: string): Ranges {
  return normalize(Array.from(pairs, (char) => char.codePointAt(0) ?? 0));
}
