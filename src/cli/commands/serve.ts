// `resieve serve` matches for another program, such as the Spark front end, over its standard streams.
//
// A message is its length, and then its *sections*, each a length and that many bytes, padded to a multiple
// of 4. Numbers are 32 bits, little-endian and signed. A request is read whole before its reply is written,
// so a client that takes turns cannot deadlock. It ends when its input does, so it does not outlive its client.
//
//   first request   a `Setup` as JSON, and a saved set unless the setup has patterns
//   first reply     the problems as JSON, and if the setup has patterns the saved set and, as JSON, the columns of its rules
//   later requests  the offsets of n texts as in Arrow, a byte for each that is 1 if it is null, and their bytes. With
//                   rules, also their number of documents, and where among the texts each column of each starts
//   later replies   with `replace`: offsets and bytes. Otherwise see `rowSections`.

import { finish } from '../../common/steps.js';
import type { CompileOptions, Detail, Pattern, Rule } from '../../common/types.js';
import { type JoinKind, Outcomes, questionFor } from '../../join/outcomes.js';
import type { Picking } from '../../join/types.js';
import { ArrowStrings, rowSections } from '../../rows/arrow.js';
import type { AnySet } from '../../set/build-set.js';
import { compile, load } from '../../set/compile.js';
import type { Matcher } from '../../set/matcher.js';
import { Replacer } from '../../set/replace.js';
import { RuleSet } from '../../set/rules/rule-set.js';
import { arrowBatch, type Batch } from '../../text/batch.js';
import { type Column, FieldBatchBuilder, type PlacedText, textsOf } from '../../text/field-batch.js';
import { Output } from '../output/output.js';

const PROTOCOL = 3;

interface Setup {
  readonly protocol: number;
  /** A null pattern matches nothing. */
  readonly patterns?: readonly (Pattern | Rule | null)[];
  /** For rules: the field that is the text, or null if that has no name. */
  readonly text?: string | null;
  readonly options?: CompileOptions;
  /** Whether to stop at a text's first match. It then has one pattern, which stands for any. */
  readonly any?: boolean;
  readonly pick?: Picking;
  readonly detail?: Detail | null;
  readonly replace?: boolean;
}

const MATCHES_NOTHING = { pattern: '[^\\x00-\\x{10ffff}]', literal: false, replacement: '' };

type Answerer = (sections: readonly Buffer[]) => Uint8Array[];

export async function serveCommand(): Promise<void> {
  const output = new Output();
  let answer: Answerer | undefined;
  for await (const request of messages(process.stdin)) {
    const sections = sectionsOf(request);
    if (answer) {
      await output.write(messageOf(answer(sections)));
      continue;
    }
    const setup: Setup = JSON.parse(sections[0].toString());
    if (setup.protocol !== PROTOCOL) throw mismatch();
    const patterns = setup.patterns?.map((pattern) => pattern ?? MATCHES_NOTHING);
    const set = (
      patterns ? compile(patterns, { ...setup.options, onInvalid: 'skip' }) : load(sections[1])
    ) as AnySet<unknown>;
    const texts = [setup.text ?? undefined];
    const columns = set instanceof RuleSet ? set.runner.columnsFor(texts) : undefined;
    if (set instanceof RuleSet) finish(set.runner.makeFirstPlan(texts));
    const compiled = patterns ? [set.save(), Buffer.from(JSON.stringify(columns ?? null))] : [];
    await output.write(messageOf([Buffer.from(JSON.stringify(set.problems)), ...compiled]));
    answer = setup.replace ? replacing(set) : joining(set.runner, columns, setup);
  }
}

function mismatch(): Error {
  return new Error(
    `the client does not speak protocol ${PROTOCOL}, as this resieve does: install matching versions`,
  );
}

function joining(
  matcher: Matcher,
  columns: readonly Column[] | undefined,
  { any, pick = 'all', detail }: Setup,
): Answerer {
  const kind: JoinKind = { how: any ? 'semi' : 'inner', pick, detail: detail ?? undefined, fields: [] };
  return (sections) => {
    const texts = batchIn(sections);
    const fields = columns && fieldsIn(texts, sections, columns);
    const batch = fields ?? texts;
    const textAt =
      fields?.textAt ??
      ((index: number): Buffer => texts.bytes.subarray(texts.starts[index], texts.ends[index]));
    const answers = matcher.answer(batch, questionFor(kind)).copy();
    const textsIn = (index: number): PlacedText[] =>
      fields ? textsOf(fields, index, textAt) : [{ text: textAt(index) }];
    return rowSections(
      new Outcomes(kind, matcher, answers, { batch, textAt }),
      batch.count,
      kind.detail,
      textsIn,
    );
  };
}

function replacing({ runner, patterns }: { runner: Matcher; patterns: readonly unknown[] }): Answerer {
  const replacer = new Replacer(runner.catalog, patterns, undefined);
  return (sections) => {
    const batch = batchIn(sections);
    const changed = new Map(
      replacer.applyToBatch(batch, runner.answer(batch, { pick: 'longest', detail: 'all' }).copy()),
    );
    const texts = new ArrowStrings();
    for (let i = 0; i < batch.count; i++)
      texts.add(changed.get(i) ?? batch.bytes.subarray(batch.starts[i], batch.ends[i]));
    return texts.sections();
  };
}

const numbersIn = (section: Buffer): Int32Array =>
  new Int32Array(section.buffer, section.byteOffset, section.length >> 2);

/** Each text counts as an element of a list. */
function fieldsIn(
  { bytes, starts, ends }: Batch,
  sections: readonly Buffer[],
  columns: readonly Column[],
): FieldBatchBuilder {
  const [[count], firsts] = sections.slice(3).map(numbersIn);
  const batch = new FieldBatchBuilder(columns);
  for (let cell = 0; batch.count < count; batch.count++) {
    for (const target of batch.columns) {
      for (let text = firsts[cell++]; text < firsts[cell]; text++)
        if (starts[text] <= ends[text])
          target.addBytes(batch.count, bytes, starts[text], ends[text], target.nextElement(batch.count));
    }
  }
  return batch;
}

function batchIn([offsets, nulls, bytes]: readonly Buffer[]): Batch {
  const batch = arrowBatch(bytes, numbersIn(offsets));
  if (nulls.includes(1))
    batch.starts = batch.starts.map((start, i) => (nulls[i] === 1 ? batch.ends[i] + 1 : start));
  return batch;
}

const padded = (length: number): number => (length + 3) & ~3;

function sectionsOf(message: Buffer): Buffer[] {
  const sections: Buffer[] = [];
  for (let at = 0; at < message.length; at += 4 + padded(message.readInt32LE(at))) {
    const length = message.readInt32LE(at);
    if (length < 0 || at + 4 + length > message.length) throw mismatch();
    sections.push(message.subarray(at + 4, at + 4 + length));
  }
  return sections;
}

function messageOf(sections: readonly Uint8Array[]): Buffer {
  const message = Buffer.alloc(sections.reduce((sum, { length }) => sum + 4 + padded(length), 4));
  let at = message.writeInt32LE(message.length - 4);
  for (const section of sections) {
    message.set(section, message.writeInt32LE(section.length, at));
    at += 4 + padded(section.length);
  }
  return message;
}

async function* messages(stream: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let buffer = Buffer.allocUnsafeSlow(4);
  let [length, filled, isLength] = [4, 0, true];
  for await (const chunk of stream) {
    for (let at = 0; at < chunk.length; ) {
      const copied = chunk.copy(buffer, filled, at, at + length - filled);
      at += copied;
      filled += copied;
      if (filled < length) break;
      if (!isLength) yield buffer.subarray(0, length);
      [length, filled, isLength] = [isLength ? buffer.readInt32LE() : 4, 0, !isLength];
      if (length > buffer.length) buffer = Buffer.allocUnsafeSlow(length);
    }
  }
  if (filled > 0 || !isLength) throw new Error('the input ended in the middle of a request');
}
