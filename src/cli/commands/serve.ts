// `resieve serve` matches for another program, such as the Spark front end, over its standard streams.
//
// A message is its length, and then its *sections*, each a length and that many bytes, padded to a multiple
// of 4. Numbers are 32 bits, little-endian and signed. A request is read whole before its reply is written,
// so a client that takes turns cannot deadlock. It ends when its input does, so it does not outlive its client.
//
//   first request   a `Setup` as JSON, and a saved set unless the setup has patterns
//   first reply     the problems as JSON, and the saved set if the setup has patterns
//   later requests  the offsets of n texts as in Arrow, a byte for each that is 1 if it is null, and their bytes
//   later replies   with `replace`: offsets and bytes. Otherwise see `rowSections`.
import type { CompileOptions, Detail, Pattern } from '../../common/types.js';
import { type JoinKind, Outcomes, questionFor } from '../../join/outcomes.js';
import type { Picking } from '../../join/types.js';
import { ArrowStrings, rowSections } from '../../rows/arrow.js';
import { compile, load } from '../../set/compile.js';
import type { CompiledSet } from '../../set/pattern-set.js';
import { Replacer } from '../../set/replace.js';
import { arrowBatch, type Batch } from '../../text/batch.js';
import { Output } from '../output/output.js';

const PROTOCOL = 2;

interface Setup {
  readonly protocol: number;
  /** A null pattern matches nothing. */
  readonly patterns?: readonly (Pattern | null)[];
  readonly options?: CompileOptions;
  /** Whether to stop at a text's first match. It then has one pattern, which stands for any. */
  readonly any?: boolean;
  readonly pick?: Picking;
  readonly detail?: Detail | null;
  readonly replace?: boolean;
}

const MATCHES_NOTHING = { pattern: '[^\\x00-\\x{10ffff}]', literal: false, replacement: '' };

export async function serveCommand(): Promise<void> {
  const output = new Output();
  let answer: ((batch: Batch) => Uint8Array[]) | undefined;
  for await (const request of messages(process.stdin)) {
    const [first, second, third] = sectionsOf(request);
    if (answer) {
      await output.write(messageOf(answer(batchIn(first, second, third))));
      continue;
    }
    const setup: Setup = JSON.parse(first.toString());
    if (setup.protocol !== PROTOCOL) throw mismatch();
    const patterns = setup.patterns?.map((pattern) => pattern ?? MATCHES_NOTHING);
    const set = patterns ? compile(patterns, { ...setup.options, onInvalid: 'skip' }) : load(second);
    await output.write(
      messageOf([Buffer.from(JSON.stringify(set.problems)), ...(patterns ? [set.save()] : [])]),
    );
    answer = (setup.replace ? replacing : joining)(set as CompiledSet<Pattern>, setup);
  }
}

function mismatch(): Error {
  return new Error(
    `the client does not speak protocol ${PROTOCOL}, as this resieve does: install matching versions`,
  );
}

function joining(
  { runner }: CompiledSet<Pattern>,
  { any, pick = 'all', detail }: Setup,
): (batch: Batch) => Uint8Array[] {
  const kind: JoinKind = { how: any ? 'semi' : 'inner', pick, detail: detail ?? undefined, fields: [] };
  return (batch) => {
    const textAt = (index: number): Buffer => batch.bytes.subarray(batch.starts[index], batch.ends[index]);
    const answers = runner.answer(batch, questionFor(kind)).copy();
    return rowSections(new Outcomes(kind, runner.catalog, answers, textAt), batch.count, kind.detail, textAt);
  };
}

function replacing({ runner, patterns }: CompiledSet<Pattern>): (batch: Batch) => Uint8Array[] {
  const replacer = new Replacer(runner.catalog, patterns, undefined);
  return (batch) => {
    const changed = new Map(
      replacer.applyToBatch(batch, runner.answer(batch, { pick: 'longest', detail: 'all' }).copy()),
    );
    const texts = new ArrowStrings();
    for (let i = 0; i < batch.count; i++)
      texts.add(changed.get(i) ?? batch.bytes.subarray(batch.starts[i], batch.ends[i]));
    return texts.sections();
  };
}

function batchIn(offsets: Buffer, nulls: Buffer, bytes: Buffer): Batch {
  const batch = arrowBatch(bytes, new Int32Array(offsets.buffer, offsets.byteOffset, offsets.length >> 2));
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
