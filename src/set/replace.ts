// Puts text in place of matches, and keeps every other byte.
import { abbreviate } from '../common/display.js';
import { NONE } from '../common/int-list.js';
import { describeType } from '../common/options.js';
import type { Match, Text } from '../common/types.js';
import type { Catalog } from '../patterns/catalog.js';
import { fieldOf, isLiteral, sourceOf } from '../patterns/spec.js';
import { asBuffer, type Batch } from '../text/batch.js';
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

/** Takes the parts of a result in turn. */
interface Writer {
  keep(start: number, end: number): void;
  put(text: string): void;
  result(): Text;
}

function stringWriter(text: string): Writer {
  const parts: string[] = [];
  return {
    keep: (start, end) => parts.push(text.slice(start, end)),
    put: (part) => parts.push(part),
    result: () => parts.join(''),
  };
}

/** A shorter stretch is quicker to copy by a loop than by a call. */
const SHORT_COPY = 48;

function bytesWriter(bytes: Buffer): Writer {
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

  /** The pairs from `first` up to `end` are the matches of `extract` in `text`. */
  apply(text: Text, maker: MatchMaker, answers: Answers, first: number, end: number): Text {
    const { patterns, firstSpans, spans } = answers;
    const writer = typeof text === 'string' ? stringWriter(text) : bytesWriter(asBuffer(text));
    let position = 0;
    for (let pair = first; pair < end; pair++) {
      const record = firstSpans[pair];
      const at = record + SpanRecord.Spans;
      writer.keep(position, maker.offset(spans[at], false));
      position = maker.offset(spans[at + 1], false);
      if (typeof this.replacement === 'function') {
        writer.put(
          String(this.replacement(maker.make(patterns[pair], spans, record), this.patterns[patterns[pair]])),
        );
        continue;
      }
      for (const part of this.templateFor(patterns[pair], spans, record)) {
        const group =
          typeof part === 'string' ? undefined : part.find((number) => spans[at + 2 * number] !== NONE);
        if (typeof part === 'string') writer.put(part);
        else if (group !== undefined)
          writer.keep(
            maker.offset(spans[at + 2 * group], false),
            maker.offset(spans[at + 2 * group + 1], false),
          );
      }
    }
    writer.keep(position, text.length);
    return writer.result();
  }

  /** Gives [its index, its new bytes] for each text of a batch that has a match. */
  *applyToBatch({ bytes, starts, ends }: Batch, answers: Answers): Generator<[number, Buffer]> {
    const { documents, pairEnds } = answers;
    for (let i = 0; i < documents.length; i++) {
      const text = bytes.subarray(starts[documents[i]], ends[documents[i]]);
      const maker = new MatchMaker(this.catalog, text);
      yield [
        documents[i],
        this.apply(text, maker, answers, i === 0 ? 0 : pairEnds[i - 1], pairEnds[i]) as Buffer,
      ];
    }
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
        groups > 0 ? catalog.groupNames(spans[record + SpanRecord.Pattern]) : [],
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
