// `resieve explain`

import { cellText } from '../../common/cells.js';
import { visible } from '../../common/display.js';
import { formatPlan } from '../../explain/format.js';
import { patternCell } from '../../io/read-patterns.js';
import { choice, type Invocation } from '../arguments.js';
import { readTexts } from '../documents.js';
import { Output } from '../output/output.js';
import { outputExtension } from '../output/target.js';
import { inFlags, loadPatterns } from '../patterns.js';
import { say, warn } from '../terminal.js';

/** The documents are held in memory, and more of them would not change the picture. */
const MAX_LENGTH = 200e6;

/** About two screens. */
const MOST_LISTED = 15;

export async function explainCommand(invocation: Invocation): Promise<void> {
  const { documents, flags } = invocation;
  const format = choice(flags, 'format', ['text', 'json', 'jsonl']) ?? 'text';
  if (!flags.format && outputExtension(flags.output) === 'json')
    warn(`${flags.output} gets text: --format json writes JSON`);
  const { set } = await loadPatterns(invocation);
  const [texts, complete] =
    documents.length > 0 ? await readTexts(documents, flags, MAX_LENGTH) : [undefined, true];
  if (!complete) say(`resieve: only the first ${texts?.length} documents are measured`);
  const plan = set.explain(texts);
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
