// The replacing in one piece of a file, on any thread: matching its texts, and saying which of its bytes stay.
import type { ExtractOptions } from '../common/types.js';
import { Fault } from '../io/input-error.js';
import { type Script, ScriptWriter } from '../io/script.js';
import type { Matcher } from '../set/matcher.js';
import { Replacer } from '../set/replace.js';
import type { Batch } from '../text/batch.js';
import type { Job } from '../threads/job.js';
import { openTask, type PieceTask, type Report } from './piece-task.js';

export interface Replacing extends Required<ExtractOptions> {
  /** Default: each pattern's own. */
  readonly replacement: string | undefined;
}

export interface ReplaceCounts {
  documents: number;
  /** The documents that lack the field, or have null there. */
  withoutText: number;
  replacements: number;
}

/** With a fault, the script ends before the record that has it. */
export interface ReplaceStep {
  readonly script: Script;
  readonly report: Report;
  readonly counts: ReplaceCounts;
}

export function replaceJob(
  runner: Matcher,
  patterns: readonly unknown[],
  { replacement, prefer }: Replacing,
): Job<PieceTask, ReplaceStep, number> {
  const replacer = new Replacer(runner.catalog, patterns, replacement);

  function replace(task: PieceTask): ReplaceStep {
    const { records, read, report } = openTask(task, runner);
    const batch = read.batch as Batch;
    const answers = runner.answer(batch, { pick: prefer, detail: 'all' }).copy();
    const counts = { documents: batch.count, withoutText: 0, replacements: answers.patterns.length };
    for (let i = 0; i < batch.count; i++) if (batch.starts[i] > batch.ends[i]) counts.withoutText++;
    const script = new ScriptWriter();
    for (let i = 0; i < answers.documents.length; i++) {
      const index = answers.documents[i];
      const text = batch.bytes.subarray(batch.starts[index], batch.ends[index]);
      try {
        records.rewrite(index, text, replacer.partsOf(text.length, answers, i), script);
      } catch (error) {
        if (!(error instanceof Fault)) throw error;
        const fault = { line: records.lineOf(index), reason: error.message };
        return { script: script.finish(records.view.startOf(index)), report: { ...report, fault }, counts };
      }
    }
    const end = report.fault ? records.view.startOf(batch.count) : records.piece.bytes.length;
    return { script: script.finish(end), report, counts };
  }

  return (task) => ({ next: () => ({ done: true, value: replace(task) }) });
}
