// The JSON records of a piece.

import { NONE } from '../../../common/int-list.js';
import { pathsTo } from '../../../text/field-texts.js';
import { INPUT } from '../../bytes/workspace.js';
import { Fault } from '../../input-error.js';
import type { Fields } from '../fields.js';
import { type Note, type Reading, UNPLACED, type View } from '../format.js';
import { Cell, loadJson, UNUSUAL } from './kernel.js';
import { stringNotation } from './notation.js';
import { hasOddNumeral, withNumeralsQuoted } from './numbers.js';
import { Found, Listing, loadPaths } from './paths.js';
import { mayRepeatName, parseRecord } from './record.js';
import { locate, QUOTE, type Span, valueAt } from './tokens.js';

const LETTER_N = 0x6e;

export function jsonView(
  bytes: Buffer,
  reading: Reading,
  { starts, ends, count }: { starts: Int32Array; ends: Int32Array; count: number },
  note: Note,
): View {
  const { columns } = reading;
  /** For each record that the kernel has read: where its text is written, and whether its numbers are plain. */
  const values = new Int32Array(2 * count);
  const plainNumbers = new Uint8Array(count);
  let latest = { index: -1, json: '' };

  function withoutText(index: number): string {
    if (latest.index === index) return latest.json;
    const [start, end, valueEnd] = [starts[index], ends[index], values[2 * index + 1]];
    let json = bytes.toString('utf8', start, valueEnd > 0 ? values[2 * index] : end);
    // The text is often the last field.
    if (valueEnd > 0) json += end === valueEnd + 1 ? 'null}' : `null${bytes.toString('utf8', valueEnd, end)}`;
    latest = { index, json };
    return json;
  }

  function noteHidden(start: number): void {
    // A path may lead nowhere because an earlier part of it stands twice.
    for (const path of (reading.ruleColumns?.map(({ name }) => name) ?? columns).flatMap(pathsTo)) {
      const hides = locate(bytes, start, path)?.hides;
      if (hides !== undefined)
        note(start, `a record like this one has the field "${hides}" twice, and only the last is read`);
    }
  }

  function spanOfText(index: number): Span | undefined {
    if (values[2 * index + 1] > 0) return { start: values[2 * index], end: values[2 * index + 1] };
    const record = valueAt(bytes, starts[index]);
    return bytes[record.start] === QUOTE ? record : locate(bytes, record.start, columns[0]);
  }

  function fieldsAt(index: number, withText: boolean): Fields {
    const json = withText ? bytes.toString('utf8', starts[index], ends[index]) : withoutText(index);
    const fields = parseRecord(json, starts[index], reading, plainNumbers[index] === 1);
    if (withText && values[2 * index + 1] <= 0 && mayRepeatName(json, fields)) noteHidden(starts[index]);
    return fields;
  }

  /** Rules read a number as it is written. */
  function fieldsAsWritten(index: number): Fields {
    const fields = fieldsAt(index, true);
    const quoted = withNumeralsQuoted(bytes.toString('utf8', starts[index], ends[index]));
    return quoted ? parseRecord(quoted, starts[index], reading, true) : fields;
  }

  return {
    count,
    startOf: (index) => starts[index],
    oddJson: (index) => (plainNumbers[index] || !hasOddNumeral(withoutText(index)) ? undefined : latest.json),
    fields: fieldsAt,
    addTexts(batch, plainly) {
      const loaded = loadJson(bytes, columns[0]);
      if (!loaded) return false;
      const { functions, words, output } = loaded;
      let out = output;
      try {
        for (let index = 0; index < count; index++) {
          const start = out;
          const end = functions.record(INPUT + starts[index], INPUT + ends[index], out);
          let isNull: boolean;
          if (end === UNUSUAL) {
            const text = plainly(index);
            isNull = text === null;
            out += loaded.bytes.write(text ?? '', out);
          } else {
            values[2 * index] = words[Cell.ValueStart] - INPUT;
            values[2 * index + 1] = words[Cell.ValueEnd] - INPUT;
            plainNumbers[index] = words[Cell.PlainNumbers];
            isNull = words[Cell.ValueStart] === 0 || loaded.bytes[words[Cell.ValueStart]] === LETTER_N;
            out = end;
          }
          batch.addBounds(start - output + Number(isNull), out - output);
        }
      } finally {
        batch.setBytes(loaded.bytes.subarray(output, out));
      }
      return true;
    },
    addFields(batch, plainly) {
      const names = batch.columns.map(({ column }) => column.name);
      const loaded = loadPaths(bytes, names);
      const text = columns[0].includes('.') ? NONE : names.indexOf(columns[0]);
      for (let index = 0; index < count; index++) {
        if (!loaded?.functions.record(INPUT + starts[index], INPUT + ends[index], loaded.output)) {
          plainly(index, fieldsAsWritten(index));
          continue;
        }
        const { words } = loaded;
        for (let at = words[Listing.Found]; at < words[Listing.FoundEnd]; at += Found.Size) {
          const target = batch.columns[words[at + Found.Field]];
          const element = words[at + Found.IsInList] ? target.nextElement(index) : NONE;
          target.addBytes(
            index,
            loaded.bytes,
            words[at + Found.TextStart],
            words[at + Found.TextEnd],
            element,
          );
          const isString = loaded.bytes[words[at + Found.Start]] === QUOTE;
          if (words[at + Found.Field] !== text || element !== NONE || !isString) continue;
          values[2 * index] = words[at + Found.Start] - INPUT;
          values[2 * index + 1] = words[at + Found.End] - INPUT;
        }
        plainNumbers[index] = words[Cell.PlainNumbers];
        batch.count++;
      }
      return true;
    },
    rewrite(index, text, parts, script) {
      const span = spanOfText(index);
      if (!span) throw new Fault(UNPLACED);
      script.splice(span.start + 1, span.end - 1, parts, stringNotation(bytes, span, text.length));
    },
  };
}
