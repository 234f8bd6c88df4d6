// Puts text in place of matches, and keeps every other byte.
import { isPromise } from 'node:util/types';
import { abbreviate } from '../common/display.js';
import { NONE } from '../common/int-list.js';
import { describeType } from '../common/options.js';
import type { Parts, PartWriter } from '../common/parts.js';
import type { Match, Text } from '../common/types.js';
import type { Catalog } from '../patterns/catalog.js';
import { fieldOf, isLiteral, sourceOf } from '../patterns/spec.js';
import { asBuffer, type Batch, isText } from '../text/batch.js';
import { type Answers, type Numbers, SpanRecord } from '../verify/answers.js';
import { MatchMaker } from './matches.js';

/** Plain text, or the numbers of groups, of which the first that took part is put there. */
type Template = readonly (string | readonly number[])[];

/** `$1`, `$<name>`, `$&` and `$$`, as JavaScript reads them for a pattern with these groups. */
function parseTemplate(
  text: string,
  groups: number,
  names: readonly (readonly [string, number])[],
): Template {
  const reference = names.length > 0 ? /(\$(?:[$&]|\d\d?|<[^>]*>))/ : /(\$(?:[$&]|\d\d?))/;
  return text.split(reference).flatMap((part, i): Template => {
    if (i % 2 === 0) return part ? [part] : [];
    if (part === '$$' || part === '$&') return part === '$$' ? ['$'] : [[0]];
    if (part[1] === '<')
      return [names.flatMap(([name, group]) => (name === part.slice(2, -1) ? [group] : []))];
    const digits = Number(part.slice(1)) > groups ? 1 : part.length - 1;
    const group = Number(part.slice(1, 1 + digits));
    return group >= 1 && group <= groups ? [[group], part.slice(1 + digits)] : [part];
  });
}

interface Writer<Result> extends PartWriter {
  result(): Result;
}

function stringWriter(text: string): Writer<string> {
  const parts: string[] = [];
  return {
    keep: (start, end) => parts.push(text.slice(start, end)),
    put: (part) => parts.push(part),
    result: () => parts.join(''),
  };
}

/** A shorter stretch is quicker to copy by a loop than by a call. */
const SHORT_COPY = 48;

function bytesWriter(bytes: Buffer): Writer<Buffer> {
  let out = Buffer.allocUnsafe(bytes.length + (bytes.length >> 3) + 64);
  let used = 0;
  const reserve = (length: number): void => {
    if (used + length > out.length) out = Buffer.concat([out.subarray(0, used)], 2 * used + length);
  };
  return {
    keep(start, end) {
      reserve(end - start);
      if (end - start > SHORT_COPY) used += bytes.copy(out, used, start, end);
      else for (let at = start; at < end; at++) out[used++] = bytes[at];
    },
    put(text) {
      reserve(3 * text.length);
      used += out.write(text, used);
    },
    // The spare room must not show what the memory held before.
    result: () => out.fill(0, used).subarray(0, used),
  };
}

/** What a function has returned. A number, or an object such as a URL, has a text of its own. */
function returnedText(value: unknown, { patternIndex }: Match): string {
  if (isText(value)) return typeof value === 'string' ? value : asBuffer(value).toString();
  const isObject =
    typeof value === 'object' && value !== null && !Array.isArray(value) && 'toString' in value;
  const hasText = isObject
    ? !String(value).startsWith('[object ')
    : typeof value === 'bigint' || Number.isFinite(value);
  if (hasText) return String(value);
  const what = isPromise(value)
    ? 'a promise'
    : typeof value === 'number'
      ? String(value)
      : describeType(value);
  throw new TypeError(
    `the replacement function must return a string, but gave ${what} for a match of pattern ${patternIndex}`,
  );
}

export type Replacement<P> = string | ((match: Match, pattern: P) => string) | undefined;

/** One way to replace, for any number of texts. */
export class Replacer<P> {
  private readonly templates = new Map<number, Template>();

  constructor(
    private readonly catalog: Catalog,
    private readonly patterns: readonly P[],
    readonly replacement: Replacement<P>,
  ) {
    if (replacement === undefined) for (const index of catalog.data.firstIndices) this.fieldAt(index);
    else if (typeof replacement !== 'string' && typeof replacement !== 'function')
      throw new TypeError(`a replacement must be a string or a function, not ${describeType(replacement)}`);
  }

  /** `answers` are those of `extract`, and `text` is the `nth` of their documents, if they have any. */
  apply(text: Text, maker: MatchMaker, answers: Answers, nth: number): Text {
    const writer = typeof text === 'string' ? stringWriter(text) : bytesWriter(asBuffer(text));
    this.write(writer, text.length, answers, nth, maker);
    return writer.result();
  }

  /** The same for a text of `length` bytes, as the parts of its result. The replacement must not be a function. */
  partsOf(length: number, answers: Answers, nth: number): Parts {
    return (writer) => this.write(writer, length, answers, nth, undefined);
  }

  /** Gives [its index, its new bytes] for each text of a batch that has a match. */
  *applyToBatch({ bytes, starts, ends }: Batch, answers: Answers): Generator<[number, Buffer]> {
    const { documents } = answers;
    for (let i = 0; i < documents.length; i++) {
      const text = bytes.subarray(starts[documents[i]], ends[documents[i]]);
      yield [documents[i], this.apply(text, new MatchMaker(this.catalog, text), answers, i) as Buffer];
    }
  }

  /** Without a `maker`, offsets stay those of the bytes. */
  private write(
    writer: PartWriter,
    length: number,
    { pairEnds, patterns, firstSpans, spans }: Answers,
    nth: number,
    maker: MatchMaker | undefined,
  ): void {
    const offsetAt = (at: number): number => (maker ? maker.offset(spans[at], false) : spans[at]);
    let position = 0;
    for (let pair = nth === 0 ? 0 : pairEnds[nth - 1]; pair < (pairEnds[nth] ?? 0); pair++) {
      const record = firstSpans[pair];
      const at = record + SpanRecord.Spans;
      writer.keep(position, offsetAt(at));
      position = offsetAt(at + 1);
      if (typeof this.replacement === 'function') {
        const match = (maker as MatchMaker).make(patterns[pair], spans, record);
        writer.put(returnedText(this.replacement(match, this.patterns[patterns[pair]]), match));
        continue;
      }
      for (const part of this.templateFor(patterns[pair], spans, record)) {
        const group =
          typeof part === 'string' ? undefined : part.find((number) => spans[at + 2 * number] !== NONE);
        if (typeof part === 'string') writer.put(part);
        else if (group !== undefined) writer.keep(offsetAt(at + 2 * group), offsetAt(at + 2 * group + 1));
      }
    }
    writer.keep(position, length);
  }

  private templateFor(index: number, spans: Numbers, record: number): Template {
    const { catalog, replacement } = this;
    const text = typeof replacement === 'string' ? replacement : this.fieldAt(index);
    const plain = replacement === undefined && isLiteral(this.patterns[index], catalog.data.reading);
    if (plain || !text.includes('$')) return [text];
    let template = this.templates.get(index);
    if (!template) {
      const groups = spans[record + SpanRecord.Length] / 2 - 1;
      template = parseTemplate(
        text,
        groups,
        groups > 0 ? catalog.groups(spans[record + SpanRecord.Pattern]).names : [],
      );
      this.templates.set(index, template);
    }
    return template;
  }

  private fieldAt(index: number): string {
    const field = fieldOf(this.patterns[index], 'replacement');
    if (typeof field === 'string') return field;
    const fault =
      field === undefined
        ? 'has no field "replacement"'
        : `has a "replacement" that is ${describeType(field)} and no string`;
    throw new TypeError(
      `pattern ${index}, /${abbreviate(sourceOf(this.patterns[index]))}/, ${fault}: give it one, or give a replacement for all`,
    );
  }
}
