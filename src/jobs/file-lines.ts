// The lines of a file that is one document, for --format lines: those that match alone, as in grep, and those
// of a pattern that is written to span several.
import { isUtf8 } from 'node:buffer';
import { lowerBound } from '../chars/ranges.js';
import type { Cell } from '../common/cells.js';
import type { Match } from '../common/types.js';
import { crossesLines, mayHoldNewline } from '../explain/lines.js';
import { lineFinder, NEWLINE, RETURN } from '../io/bytes/newlines.js';
import { type Fields, fieldOf } from '../io/formats/fields.js';
import { INNER_MARK, INNER_RETURN, linesIn } from '../io/formats/lines.js';
import { contentField, namesFile } from '../io/formats/whole-file.js';
import type { Warn } from '../io/input.js';
import type { Records } from '../io/records.js';
import { type Outcome, Outcomes, questionFor } from '../join/outcomes.js';
import { grepLine, type Span } from '../rows/grep.js';
import type { Shape } from '../rows/shape.js';
import type { Matcher } from '../set/matcher.js';
import { MatchMaker } from '../set/matches.js';
import { RuleRunner } from '../set/rules/rule-runner.js';
import { type Batch, BatchBuilder } from '../text/batch.js';
import { FieldBatchBuilder } from '../text/field-batch.js';
import { bytesToUnits } from '../text/offsets.js';
import { addRecord } from '../text/record-reader.js';
import { SpanRecord } from '../verify/answers.js';

const PASSED_OVER =
  'a match like this one spans lines, and --format lines passes over it as grep does: another format shows it, with --detail all';

export class FileLines {
  /** The distinct patterns that are written to span lines. A class such as `[^=]` takes in line ends unasked. */
  private readonly spanning: ReadonlySet<number>;
  /** Whether a warning may still be due that another pattern spans lines. */
  private mayWarn: boolean;
  /** For those two. Rules take each line alone, so among them it has the plain patterns, with the set's `indices`. */
  private readonly plain: { readonly runner: Matcher; readonly indices?: Int32Array };

  constructor(
    private readonly runner: Matcher,
    private readonly shape: Shape,
    private readonly cellsOf: (pattern: number) => readonly Cell[],
  ) {
    this.plain = runner instanceof RuleRunner ? runner.patternsAlone() : { runner };
    const { catalog } = this.plain.runner;
    const all = [...catalog.data.firstIndices.keys()];
    this.spanning = new Set(all.filter((pattern) => crossesLines(catalog, pattern)));
    this.mayWarn = all.some((pattern) => !this.spanning.has(pattern) && mayHoldNewline(catalog, pattern));
  }

  /** The rows of a piece that is a whole file. The pattern of each is added to `found`. */
  *rows(records: Records, found: Set<number>): Generator<string> {
    const { piece, warn } = records;
    const [{ bytes }, { file }] = [piece, piece.reading];
    const { runner, shape } = this;
    const { how, pick } = shape.kind;
    const lineAt = lineFinder(bytes, 1);
    const { starts, ends, count } = linesIn(bytes, true, (offset) => {
      warn(lineAt(offset), INNER_MARK);
      return false;
    });
    const stray = piece.layout.format === 'file' && piece.layout.isText ? bytes.indexOf(RETURN) : -1;
    if (stray >= 0) warn(lineAt(stray), INNER_RETURN);
    const lines = { bytes, starts, ends, count };
    const [across, byName] = [this.across(lines, warn), this.byName(records)];
    const textAt = (line: number): string => bytes.toString('utf8', starts[line], ends[line]);
    const kind = {
      how: how === 'semi' || how === 'anti' ? 'semi' : 'inner',
      pick,
      detail: shape.kind.detail,
      fields: [],
    } as const;
    const batch = piece.reading.ruleColumns ? asRecords(records, lines) : lines;
    const answers = runner.answer(batch, questionFor(kind)).copy();
    const outcomes = new Outcomes(kind, runner, answers, {
      batch,
      textAt:
        batch instanceof FieldBatchBuilder
          ? batch.textAt
          : (line) => bytes.subarray(starts[line], ends[line]),
    });
    const content = contentField(piece.reading);
    const inLine = (matches: readonly Match[] = []): Match[] =>
      matches.filter(({ field = content }) => field === content);
    const row = (line: number, pattern: Cell, own?: Outcome, pair = -1): string =>
      grepLine(
        { file, line: line + 1, pattern },
        textAt(line),
        inUnits(lines, line, inLine(own?.matches[pair])),
        shape,
      );
    // An empty file has no line, but its name may match.
    const shown = Math.max(count, Number(byName.length > 0 || answers.patterns.length > 0));
    for (let line = 0; line < shown; line++) {
      const [own, spanning] = [outcomes.of(line), across.get(line)];
      if (!own && !spanning && byName.length === 0) {
        if (how === 'anti' || how === 'left' || how === 'full')
          yield row(line, how === 'anti' ? undefined : '');
      } else if (how === 'semi') yield row(line, undefined, own, own?.first);
      else if (how !== 'anti') {
        const pairs = new Map([...(spanning ?? []), ...byName].map((pattern) => [pattern, -1]));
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

  /** The patterns that match the file's id or path, where those are texts too. Each of its lines has them. */
  private byName({ piece, view }: Records): number[] {
    const names = piece.reading.columns.filter(namesFile);
    if (names.length === 0 || piece.reading.ruleColumns) return [];
    const batch = new BatchBuilder(Buffer.alloc(0));
    for (const name of names) batch.add(String(fieldOf(view.fields(0, false), name)));
    const question = questionFor({ ...this.shape.kind, how: 'inner', fields: [] });
    return this.runner.answer(batch, question).patterns.toArray();
  }

  /** By line, the spanning patterns whose matches in the whole file touch it. It warns if another pattern spans lines. */
  private across({ bytes, ends, count }: Batch, warn: Warn): Map<number, Set<number>> {
    const { runner, indices } = this.plain;
    const { catalog } = runner;
    const byLine = new Map<number, Set<number>>();
    if (this.spanning.size === 0 && !this.mayWarn) return byLine;
    const whole = { bytes, starts: Int32Array.of(0), ends: Int32Array.of(bytes.length), count: 1 };
    const answers = runner.answer(whole, { pick: 'all', detail: this.spanning.size > 0 ? 'all' : 'first' });
    const [spans, maker] = [answers.spans.values, new MatchMaker(catalog, bytes)];
    const offsetAt = (record: number, slot: number): number =>
      maker.offset(spans[record + SpanRecord.Spans + slot], spans[record + SpanRecord.InUnits] === 1);
    for (let pair = 0; pair < answers.patterns.length; pair++) {
      let record = answers.firstSpans.values[pair];
      const isSpanning = this.spanning.has(spans[record + SpanRecord.Pattern]);
      for (
        let left = answers.counts.values[pair];
        left > 0;
        left--, record += SpanRecord.Spans + spans[record]
      ) {
        const [start, end] = [offsetAt(record, 0), offsetAt(record, 1)];
        const first = lowerBound(ends, start);
        if (!isSpanning) {
          if (!this.mayWarn || !bytes.subarray(start, end).includes(NEWLINE)) break;
          this.mayWarn = !bytes.toString('latin1', start, end).trim().includes('\n');
          if (!this.mayWarn) warn(first + 1, PASSED_OVER);
          break;
        }
        const last = Math.min(count - 1, lowerBound(ends, Math.max(start, end - 1)));
        const index = answers.patterns.values[pair];
        for (let line = first; line <= last; line++)
          byLine.set(line, (byLine.get(line) ?? new Set()).add(indices?.[index] ?? index));
      }
    }
    return byLine;
  }
}

/** For rules, each line is a record with its file's id and path. Where those are texts, so is an empty file. */
function asRecords(
  { piece: { reading }, view }: Records,
  { bytes, starts, ends, count }: Batch,
): FieldBatchBuilder {
  const [{ id, path }, batch] = [view.fields(0, false), new FieldBatchBuilder(reading.ruleColumns ?? [])];
  const record: Fields = { id, path };
  for (let line = 0; line < count; line++) {
    record[contentField(reading) as string] = bytes.subarray(starts[line], ends[line]);
    addRecord(record, batch);
  }
  if (count === 0 && reading.columns.some(namesFile)) addRecord(record, batch);
  return batch;
}

/** Matches in a line's bytes, as spans of its text. Bytes that are not UTF-8 have none. */
function inUnits({ bytes, starts, ends }: Batch, line: number, matches: readonly Match[]): Span[] {
  const own = matches.length > 0 ? bytes.subarray(starts[line], ends[line]) : undefined;
  if (!own || !isUtf8(own)) return [];
  const units = bytesToUnits(own);
  return matches.map(({ start, end }) => ({ start: units(start), end: units(end) }));
}
