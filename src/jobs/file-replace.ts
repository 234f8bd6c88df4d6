// Replaces in files, on several threads, and gives their new bytes in order.
import { type DocumentOptions, recordPieces } from '../io/document-pieces.js';
import { nameOf, type Source, warnerFor } from '../io/input.js';
import type { Piece } from '../io/records.js';
import { fieldOf } from '../patterns/spec.js';
import { Seams } from '../rewrite/seams.js';
import { Splicer } from '../rewrite/splicer.js';
import { ByteBuffer } from '../rows/byte-buffer.js';
import type { CompiledSet } from '../set/pattern-set.js';
import { dispatch, heed, type PieceCrew } from './dispatch.js';
import { type ReplaceCounts, type ReplaceStep, type Replacing, replaceJob } from './replace-job.js';
import type { Work } from './worker.js';

export interface ReplaceOptions extends DocumentOptions, Replacing {
  /** Sees each piece as it is read. It may refuse it. */
  readonly onPiece?: (piece: Piece) => void;
  /** What is done is added to it. */
  readonly counts?: ReplaceCounts;
}

/** The files follow each other as one. Each result is valid until the next is asked for. */
export async function* replaceInFiles(
  sources: readonly Source[],
  { runner, patterns }: CompiledSet<unknown>,
  crew: PieceCrew<ReplaceStep>,
  options: ReplaceOptions,
): AsyncGenerator<Buffer> {
  const replacing = { replacement: options.replacement, prefer: options.prefer };
  const [out, seams] = [new ByteBuffer(), new Seams()];
  /** That of the file that is being read, which may be ahead of the one that is being written. */
  let reading: Splicer | undefined;
  let mark: Buffer | undefined;

  async function* pieces(): AsyncGenerator<Piece> {
    for (const source of sources) {
      reading = new Splicer(source, options.encoding, warnerFor(nameOf(source), options.onWarning));
      for await (const piece of recordPieces(source, { ...options, blankLines: true }, reading.original)) {
        options.onPiece?.(piece);
        yield piece;
      }
      mark ??= reading.original.mark;
    }
  }

  const work = (): Work => {
    const own = (pattern: unknown): object => ({
      replacement: fieldOf(pattern, 'replacement'),
      literal: fieldOf(pattern, 'literal'),
    });
    return {
      job: 'replace',
      replacing,
      patterns: JSON.stringify(options.replacement === undefined ? patterns.map(own) : []),
    };
  };

  const sent = dispatch(pieces(), {
    crew,
    runner,
    local: replaceJob(runner, patterns, replacing),
    work,
    begin(piece, running) {
      const step = running();
      step.catch(() => {});
      return { piece, step, splicer: reading as Splicer };
    },
  });

  for await (const { piece, step, splicer } of sent) {
    seams.turnTo(splicer);
    const { script, report, counts } = (await step).value;
    for (const name of ['documents', 'withoutText', 'replacements'] as const)
      if (options.counts) options.counts[name] += counts[name];
    await splicer.prepare(piece, script);
    seams.checkQuotes(piece, script, splicer.warn);
    const from = seams.join(out, splicer, piece, script);
    for (const bytes of splicer.splice(out, piece, script, from)) yield seams.passed(bytes);
    heed(report, piece.reading.file, splicer.warn);
  }
  const hasWritten = seams.end();
  // A file may be nothing but its byte-order mark.
  if (!hasWritten && mark) yield mark;
}
