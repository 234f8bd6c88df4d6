// `resieve explain`

import { cellText } from '../../common/cells.js';
import { visible } from '../../common/display.js';
import { formatPlan } from '../../explain/format.js';
import type { Plan } from '../../explain/report.js';
import { patternCell } from '../../io/read-patterns.js';
import { valueIn } from '../../rows/row-writer.js';
import { explainRules } from '../../set/rules/explain-rules.js';
import type { ReadBatch } from '../../set/rules/observe-rules.js';
import { RuleSet } from '../../set/rules/rule-set.js';
import type { PatternSet } from '../../set/types.js';
import { batchOfOne, type FieldBatch } from '../../text/field-batch.js';
import { choice, type Invocation, UsageError } from '../arguments.js';
import { readTexts } from '../documents.js';
import { Output } from '../output/output.js';
import { outputExtension } from '../output/target.js';
import { inFlags, loadPatterns, type Patterns } from '../patterns.js';
import { readForRules, ruleColumnsFor } from '../rule-fields.js';
import { say, warn } from '../terminal.js';

/** The documents are held in memory, and more of them would not change the picture. */
const MAX_LENGTH = 200e6;

/** About two screens. */
const MOST_LISTED = 15;

const sayMeasured = (count: number): void => say(`resieve: only the first ${count} documents are measured`);

async function planOf(set: PatternSet<unknown>, { documents, flags }: Invocation): Promise<Plan> {
  const [texts, complete] =
    documents.length > 0 ? await readTexts(documents, flags, MAX_LENGTH) : [undefined, true];
  if (texts && !complete) sayMeasured(texts.length);
  return set.explain(texts);
}

/** The document whose id, or else whose number, is the one that `--why` gives. */
async function documentForWhy(patterns: Patterns, { documents, flags }: Invocation): Promise<ReadBatch> {
  let before = 0;
  for await (const { records, batch, count, textAt } of readForRules(documents, patterns, flags)) {
    for (let index = 0; index < count; index++) {
      const id = valueIn(
        records,
        index,
        records.view.fields(index, flags.id !== undefined),
        flags.id ?? 'id',
      );
      if (cellText(id === undefined ? before + index + 1 : id) === flags.why)
        return batchOfOne(batch as FieldBatch, index, textAt);
    }
    before += count;
  }
  throw new Error(`no document has the id "${flags.why}"`);
}

async function planOfRules(set: RuleSet<unknown>, patterns: Patterns, invocation: Invocation): Promise<Plan> {
  const { documents, flags } = invocation;
  const columns = ruleColumnsFor(set, flags) ?? [];
  if (documents.length === 0) return explainRules(set, columns);
  const batches = flags.why === undefined ? [] : [await documentForWhy(patterns, invocation)];
  let [total, count] = [0, 0];
  for await (const read of flags.why === undefined ? readForRules(documents, patterns, flags) : []) {
    if (total > MAX_LENGTH) {
      sayMeasured(count);
      break;
    }
    batches.push({ ...(read.batch as FieldBatch), textAt: read.textAt });
    total += read.size;
    count += read.count;
  }
  // Those that are missing have been warned of.
  return explainRules(set, columns, { batches, missing: () => [] });
}

export async function explainCommand(invocation: Invocation): Promise<void> {
  const { documents, flags } = invocation;
  const format = choice(flags, 'format', ['text', 'json', 'jsonl']) ?? 'text';
  if (!flags.format && outputExtension(flags.output) === 'json')
    warn(`${flags.output} gets text: --format json writes JSON`);
  const patterns = await loadPatterns(invocation);
  const { set } = patterns;
  if (flags.why !== undefined && !(set instanceof RuleSet && documents.length > 0))
    throw new UsageError('--why needs rules, and the documents in which to find that id');
  const plan = await (set instanceof RuleSet
    ? planOfRules(set, patterns, invocation)
    : planOf(set, invocation));
  const output = await Output.open(invocation);
  const most = flags.all ? Infinity : MOST_LISTED;
  // As in a join's rows, a pattern without an id goes by its number.
  const nameOf = (index: number): string =>
    cellText(patternCell(set.patterns[index], 'id')) || `#${index + 1}`;
  const worded = {
    ...plan,
    patterns: plan.patterns.map((report) => ({ ...report, warnings: report.warnings.map(inFlags) })),
  };
  const hint = plan.patterns.length > most ? ': --all lists each' : '';
  await output.write(
    `${format === 'text' ? formatPlan(worded, { nameOf, most }) + hint : visible(JSON.stringify(plan))}\n`,
  );
  await output.finish();
}
