// A record on each line.
import { NONE } from '../../common/int-list.js';
import { lineBounds } from '../bytes/newlines.js';
import { markLengthAt } from '../text/marks.js';
import { BLANK_PATTERN, isBlank, type Note, type Reading, type View } from './format.js';

export const INNER_MARK =
  'a line like this one starts with a byte-order mark, as in files joined end to end, which is read as text';

export const INNER_RETURN = 'a CR like this one is read as text and ends no line, since the file has LF too';

export interface Lines {
  readonly starts: Int32Array;
  readonly ends: Int32Array;
  readonly count: number;
  /** Its index among all lines, the blank ones too. */
  indexOf(line: number): number;
}

/** `dropsMark` says what becomes of a byte-order mark that starts a line. */
export function linesIn(
  bytes: Buffer,
  withBlank: boolean,
  dropsMark: (offset: number) => boolean = () => false,
): Lines {
  const { starts, ends, doubtful } = lineBounds(bytes);
  let blanks = 0;
  for (let i = 0; i < doubtful.length; i++) {
    const line = doubtful[i];
    const mark = markLengthAt(bytes, starts[line]);
    if (mark > 0 && dropsMark(starts[line])) starts[line] += mark;
    if (!withBlank && isBlank(bytes, starts[line], ends[line])) doubtful[blanks++] = line;
  }
  return blanks === 0
    ? { starts, ends, count: ends.length, indexOf: (line) => line }
    : without(doubtful.subarray(0, blanks), starts, ends);
}

function without(blanks: Int32Array, starts: Int32Array, ends: Int32Array): Lines {
  const indices = new Int32Array(ends.length - blanks.length);
  for (let line = 0, kept = 0; line < ends.length; line++) {
    if (line - kept < blanks.length && blanks[line - kept] === line) continue;
    starts[kept] = starts[line];
    ends[kept] = ends[line];
    indices[kept++] = line;
  }
  return { starts, ends, count: indices.length, indexOf: (line) => indices[line] };
}

export function linesView(
  bytes: Buffer,
  { columns, side, blankLines = false }: Reading,
  firstLine: number,
  note: Note,
): View {
  const { starts, ends, count, indexOf } = linesIn(bytes, blankLines, (offset) => {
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
      line: firstLine + indexOf(index),
    }),
    addTexts(batch) {
      Object.assign(batch, { bytes, starts, ends, count });
      return true;
    },
    addFields(batch) {
      if (batch.columns.length !== 1 || batch.columns[0].column.name !== columns[0]) return false;
      for (; batch.count < count; batch.count++)
        batch.columns[0].addBytes(batch.count, bytes, starts[batch.count], ends[batch.count], NONE);
      return true;
    },
    rewrite(index, _, parts, script) {
      const start = starts[index];
      script.splice(start, ends[index], parts, { place: (offset) => start + offset, escape: String });
    },
  };
}
