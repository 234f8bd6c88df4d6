// A record on each line.
import { lineEnds } from '../bytes/newlines.js';
import { markLengthAt } from '../text/marks.js';
import { BLANK_PATTERN, isBlank, type Note, type Reading, type View } from './format.js';

export const INNER_MARK =
  'a line like this one starts with a byte-order mark, as in files joined end to end, which is read as text';

export const INNER_RETURN = 'a CR like this one is read as text and ends no line, since the file has LF too';

/** Each with its index among all lines. `dropsMark` says what becomes of a byte-order mark that starts one. */
export function linesIn(
  bytes: Buffer,
  withBlank: boolean,
  dropsMark: (offset: number) => boolean = () => false,
): { starts: Int32Array; ends: Int32Array; indices: Int32Array; count: number } {
  const ends = lineEnds(bytes);
  const [starts, indices] = [new Int32Array(ends.length), new Int32Array(ends.length)];
  let count = 0;
  for (let i = 0, start = 0; i < ends.length; i++) {
    const end = ends[i];
    const mark = markLengthAt(bytes, start);
    if (mark > 0 && dropsMark(start)) start += mark;
    if (withBlank || !isBlank(bytes, start, end)) {
      starts[count] = start;
      indices[count] = i;
      ends[count++] = end;
    }
    start = end + 1;
  }
  return { starts, ends, indices, count };
}

export function linesView(
  bytes: Buffer,
  { columns, side, blankLines = false }: Reading,
  firstLine: number,
  note: Note,
): View {
  const { starts, ends, indices, count } = linesIn(bytes, blankLines, (offset) => {
    if (side === 'documents') note(offset, INNER_MARK);
    return side === 'patterns';
  });
  // Between the lines that are kept, all is white space.
  for (let i = 0, from = 0; side === 'patterns' && i <= count; from = ends[i++]) {
    const to = i < count ? starts[i] : bytes.length;
    const odd = to - from > 1 ? bytes.toString('latin1', from, to).search(/[\t\v\f\xc2\xe1-\xe3]/) : -1;
    if (odd >= 0) note(from + odd, BLANK_PATTERN);
  }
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
