// The rows of a batch as the buffers of Arrow's arrays.

import { IntList } from '../common/int-list.js';
import type { Detail, Text } from '../common/types.js';
import type { Outcomes } from '../join/outcomes.js';
import { BatchBuilder } from '../text/batch.js';
import { type PlacedText, placesIn } from '../text/field-batch.js';
import { isContinuation } from '../text/utf8.js';

const bytesOf = ({ values, length }: IntList): Uint8Array => new Uint8Array(values.buffer, 0, 4 * length);

function offsetList(): IntList {
  const list = new IntList();
  list.push(0);
  return list;
}

export class ArrowStrings {
  private readonly texts = new BatchBuilder();
  private readonly offsets = offsetList();

  add(text: Text): void {
    this.texts.add(text);
    this.offsets.push(this.texts.used);
  }

  /** Their offsets, and their bytes. */
  sections(): Uint8Array[] {
    return [bytesOf(this.offsets), this.texts.bytes.subarray(0, this.texts.used)];
  }
}

/** Turns offsets in bytes into offsets in characters. It is quickest for offsets that ascend. */
function charCounter(bytes: Buffer): (offset: number) => number {
  let [known, chars] = [0, 0];
  return (offset) => {
    for (; known < offset; known++) if (!isContinuation(bytes[known])) chars++;
    for (; known > offset; known--) if (!isContinuation(bytes[known - 1])) chars--;
    return chars;
  };
}

/**
 * In turn: for each document the offset of its pairs; for each pair its pattern, its count, and the offset of
 * its matches; for each match its start, its end and the offset of its captures; for each capture 1 if it took no
 * part; and the strings of the matches, of the captures, and of the matches' fields.
 */
export function rowSections(
  outcomes: Outcomes,
  count: number,
  detail: Detail | undefined,
  textsIn: (index: number) => readonly PlacedText[],
): Uint8Array[] {
  const [pairOffsets, matchOffsets, captureOffsets] = [offsetList(), offsetList(), offsetList()];
  const [patterns, counts, starts, ends, absent] = Array.from({ length: 5 }, () => new IntList());
  const [texts, captures, fields] = Array.from({ length: 3 }, () => new ArrowStrings());
  for (let index = 0; index < count; pairOffsets.push(patterns.length), index++) {
    const outcome = outcomes.of(index);
    if (!outcome) continue;
    const own = outcome.matches.length > 0 ? textsIn(index) : [];
    const placeOf = own.length > 1 ? placesIn(own) : () => 0;
    const counters = own.map(({ text }) => charCounter(text as Buffer));
    for (let pair = outcome.first; pair < outcome.end; pair++) {
      patterns.push(outcome.patterns[pair]);
      if (detail === 'count') counts.push(outcome.counts[pair]);
      if (detail === 'count' || !detail) continue;
      for (const match of outcome.matches[pair]) {
        const place = placeOf(match);
        const charsUpTo = counters[place];
        fields.add(own[place].field ?? '');
        starts.push(charsUpTo(match.start));
        ends.push(charsUpTo(match.end));
        texts.add(match.text);
        for (const capture of match.captures) {
          absent.push(Number(capture === undefined));
          captures.add(capture ?? '');
        }
        captureOffsets.push(absent.length);
      }
      matchOffsets.push(starts.length);
    }
  }
  const lists = [pairOffsets, patterns, counts, matchOffsets, starts, ends, captureOffsets, absent];
  return [...lists.map(bytesOf), ...[texts, captures, fields].flatMap((strings) => strings.sections())];
}
