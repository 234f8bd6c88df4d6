// RegExp for one pattern that RE2 refuses.
import { isSyntaxError } from '../common/errors.js';
import type { ParsedPattern } from '../syntax/parse.js';
import { Kind, kindOf } from '../text/boundaries.js';
import type { Subject } from '../text/subject.js';
import { type Engine, type Spans, spansOf, Want } from './engine.js';

/** Why RegExp refuses a pattern, or undefined if it does not. */
export function regExpFault(source: string, flags: string): string | undefined {
  try {
    // Some faults, such as being too large, show only at the first run.
    new RegExp(source, flags).test('');
    return undefined;
  } catch (error) {
    if (!isSyntaxError(error)) throw error;
    return error.message.slice(error.message.lastIndexOf(': ') + 2);
  }
}

/** No word character lies in the planes after these, but for the variation selectors. */
const WORD_PLANES = [
  [0, 0x33fff],
  [0xe0100, 0xe01ef],
];

const unit = (value: number): string => `\\u${value.toString(16).padStart(4, '0')}`;

/** A pattern for one character of `kind`. Without the u flag there are no properties, so it is spelled out. */
function oneOfKind(kind: Kind, unicode: boolean): string {
  const byLead = new Map<string, string>();
  for (const [first, last] of WORD_PLANES) {
    for (let start = first, end = first; start <= last; start = ++end) {
      if (kindOf(start) !== kind) continue;
      while ((end + 1) % 0x400 !== 0 && kindOf(end + 1) === kind) end++;
      const split = start > 0xffff && !unicode;
      const lead = split ? unit(0xd7c0 + (start >> 10)) : '';
      const spell = (c: number): string =>
        unicode ? `\\u{${c.toString(16)}}` : unit(split ? 0xdc00 | (c & 0x3ff) : c);
      byLead.set(lead, `${byLead.get(lead) ?? ''}${spell(start)}-${spell(end)}`);
    }
  }
  return `(?:${[...byLead].map(([lead, ranges]) => `${lead}[${ranges}]`).join('|')})`;
}

const edges = new Map<boolean, readonly [string, string]>();

/** The rule of text/boundaries.ts, as lookarounds. */
function asWholeWord(source: string, unicode: boolean): string {
  let known = edges.get(unicode);
  if (!known) {
    const [spaced, unspaced] = [Kind.Spaced, Kind.Unspaced].map((kind) => oneOfKind(kind, unicode));
    const outsidePair = unicode ? '(?:(?<=[^])|(?=[^])|^$)' : '(?![\\udc00-\\udfff])';
    known = [
      `${outsidePair}(?:(?<!${spaced})|(?=${unspaced}))`,
      `${outsidePair}(?:(?!${spaced})|(?<=${unspaced}))`,
    ];
    edges.set(unicode, known);
  }
  return `${known[0]}(?:${source})${known[1]}`;
}

const LINE_BREAK = /[\n\r\u2028\u2029]/g;

export class RegExpEngine implements Engine {
  private readonly source: string;
  private readonly gate: RegExp | undefined;
  /** Without the flag d, and with it, which makes each match slower. */
  private readonly searchers: (RegExp | undefined)[] = [];

  constructor(private readonly pattern: ParsedPattern) {
    const { source, flags, wholeWords, gate } = pattern;
    this.source = wholeWords ? asWholeWord(source, flags.includes('u')) : source;
    this.gate = gate && new RegExp(gate.source, `${flags}y`);
  }

  test(subject: Subject): boolean {
    return this.search(subject, 0, Infinity, Want.End) !== undefined;
  }

  search({ string }: Subject, from: number, _end: number, want: Want): Spans | undefined {
    const withGroups = Number(want === Want.Groups);
    const { gate } = this;
    this.searchers[withGroups] ??= new RegExp(
      this.source,
      this.pattern.flags + (gate ? 'y' : 'g') + (withGroups ? 'd' : ''),
    );
    const searcher = this.searchers[withGroups];
    for (let at = from; at <= string.length; ) {
      if (gate) gate.lastIndex = at;
      if (gate && !gate.test(string)) {
        LINE_BREAK.lastIndex = at;
        if (this.pattern.gate?.crossesLines || !LINE_BREAK.test(string)) break;
        at = LINE_BREAK.lastIndex;
        continue;
      }
      searcher.lastIndex = at;
      const found = searcher.exec(string);
      if (found) return found.indices ? spansOf(found.indices) : [found.index, searcher.lastIndex];
      if (!gate) break;
      at += searcher.unicode && (string.codePointAt(at) ?? 0) > 0xffff ? 2 : 1;
    }
    return undefined;
  }
}
