// A record on each line.
import { lineEnds } from '../bytes/newlines.js';
import { markLengthAt } from '../text/marks.js';
import { isBlank, type Reading, type View } from './format.js';

/** Each with its index among all lines, and without a byte-order mark. */
export function linesIn(
  bytes: Buffer,
  withBlank: boolean,
): { starts: Int32Array; ends: Int32Array; indices: Int32Array; count: number } {
  const ends = lineEnds(bytes);
  const [starts, indices] = [new Int32Array(ends.length), new Int32Array(ends.length)];
  let count = 0;
  for (let i = 0, start = 0; i < ends.length; i++) {
    const end = ends[i];
    start += markLengthAt(bytes, start);
    if (withBlank || !isBlank(bytes, start, end)) {
      starts[count] = start;
      indices[count] = i;
      ends[count++] = end;
    }
    start = end + 1;
  }
  return { starts, ends, indices, count };
}

export function linesView(bytes: Buffer, { columns, blankLines = false }: Reading, firstLine: number): View {
  const { starts, ends, indices, count } = linesIn(bytes, blankLines);
  return {
    count,
    startOf: (index) => starts[index],
    fields: (index, withText) => ({
      [columns[0]]: withText ? bytes.toString('utf8', starts[index], ends[index]) : null,
      line: firstLine + indices[index],
    }),
    addTexts(batch) {
      Object.assign(batch, { bytes, starts, ends, count });
      return true;
    },
    rewrite(index, _, parts, script) {
      const start = starts[index];
      script.splice(start, ends[index], parts, { place: (offset) => start + offset, escape: String });
    },
  };
}
