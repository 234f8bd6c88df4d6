// The lines of a file that is one document, for --format lines: those that match alone, as in grep, and those of a pattern that is written to span several.
import { isUtf8 } from 'node:buffer';
import { lowerBound } from '../chars/ranges.js';
import type { Cell } from '../common/cells.js';
import type { Match } from '../common/types.js';
import { passesLines, spansLines } from '../explain/lines.js';
import { linesIn } from '../io/formats/lines.js';
import type { Piece } from '../io/records.js';
import { type Outcome, Outcomes, questionFor } from '../join/outcomes.js';
import { grepLine, type Span } from '../rows/grep.js';
import type { Shape } from '../rows/shape.js';
import { MatchMaker } from '../set/matches.js';
import type { Runner } from '../set/runner.js';
import type { Batch } from '../text/batch.js';
import { bytesToUnits } from '../text/offsets.js';
import { SpanRecord } from '../verify/answers.js';

export class FileLines {
  /** The distinct patterns that are written to span lines. A class such as `[^=]` takes in line ends unasked. */
  private spanning: Set<number> | undefined;

  constructor(
    private readonly runner: Runner,
    private readonly shape: Shape,
    private readonly cellsOf: (pattern: number) => readonly Cell[],
  ) {}

  /** The rows of a piece that is a whole file. The pattern of each is added to `found`. */
  *rows({ bytes, reading: { file } }: Piece, found: Set<number>): Generator<string> {
    const { runner, shape } = this;
    const { how, pick } = shape.kind;
    const { starts, ends, count } = linesIn(bytes, true);
    const lines = { bytes, starts, ends, count };
    const across = this.across(lines);
    const textAt = (line: number): string => bytes.toString('utf8', starts[line], ends[line]);
    const kind = {
      how: how === 'semi' || how === 'anti' ? 'semi' : 'inner',
      pick,
      detail: shape.kind.detail,
      fields: [],
    } as const;
    const answers = runner.answer(lines, questionFor(kind)).copy();
    const outcomes = new Outcomes(kind, runner.catalog, answers, (line) =>
      bytes.subarray(starts[line], ends[line]),
    );
    const row = (line: number, pattern: Cell, own?: Outcome, pair = -1): string =>
      grepLine(
        { file, line: line + 1, pattern },
        textAt(line),
        inUnits(lines, line, own?.matches[pair]),
        shape,
      );
    for (let line = 0; line < count; line++) {
      const [own, others] = [outcomes.of(line), across.get(line)];
      if (!own && !others) {
        if (how === 'anti' || how === 'left' || how === 'full')
          yield row(line, how === 'anti' ? undefined : '');
      } else if (how === 'semi') yield row(line, undefined, own, own?.first);
      else if (how !== 'anti') {
        const pairs = new Map(Array.from(others ?? [], (pattern) => [pattern, -1]));
        for (let pair = own?.first ?? 0; own && pair < own.end; pair++) pairs.set(own.patterns[pair], pair);
        for (const [pattern, pair] of [...pairs]
          .sort(([a], [b]) => a - b)
          .slice(0, pick === 'first' ? 1 : undefined)) {
          found.add(pattern);
          yield row(line, this.cellsOf(pattern)[0], own, pair);
        }
      }
    }
  }

  /** By line, the spanning patterns whose matches in the whole file touch it. */
  private across({ bytes, ends, count }: Batch): Map<number, Set<number>> {
    const { runner } = this;
    const { catalog } = runner;
    const byLine = new Map<number, Set<number>>();
    this.spanning ??= new Set(
      [...catalog.data.firstIndices.keys()].filter(
        (pattern) => spansLines(catalog, pattern) || passesLines(catalog, pattern),
      ),
    );
    if (this.spanning.size === 0) return byLine;
    const whole = { bytes, starts: Int32Array.of(0), ends: Int32Array.of(bytes.length), count: 1 };
    const pick = this.shape.kind.pick === 'longest' ? 'longest' : 'all';
    const { patterns, counts, firstSpans, spans } = runner.answer(whole, { pick, detail: 'all' });
    const maker = new MatchMaker(catalog, bytes);
    for (let pair = 0; pair < patterns.length; pair++) {
      let record = firstSpans.values[pair];
      if (!this.spanning.has(spans.values[record + SpanRecord.Pattern])) continue;
      for (
        let left = counts.values[pair];
        left > 0;
        left--, record += SpanRecord.Spans + spans.values[record]
      ) {
        const offsetAt = (at: number): number =>
          maker.offset(
            spans.values[record + SpanRecord.Spans + at],
            spans.values[record + SpanRecord.InUnits] === 1,
          );
        const [start, end] = [offsetAt(0), offsetAt(1)];
        const last = Math.min(count - 1, lowerBound(ends, Math.max(start, end - 1)));
        for (let line = lowerBound(ends, start); line <= last; line++)
          byLine.set(line, (byLine.get(line) ?? new Set()).add(patterns.values[pair]));
      }
    }
    return byLine;
  }
}

/** Matches in a line's bytes, as spans of its text. Bytes that are not UTF-8 have none. */
function inUnits({ bytes, starts, ends }: Batch, line: number, matches: readonly Match[] = []): Span[] {
  const own = matches.length > 0 ? bytes.subarray(starts[line], ends[line]) : undefined;
  if (!own || !isUtf8(own)) return [];
  const units = bytesToUnits(own);
  return matches.map(({ start, end }) => ({ start: units(start), end: units(end) }));
}
