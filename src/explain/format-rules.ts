// The lines of a plan that only rules have.
import { abbreviate, visible } from '../common/display.js';
import type { PatternReport, Verdict } from './report.js';

const MAX_PARTS_SHOWN = 8;
const MAX_TEXT_SHOWN = 60;

const shown = (text: string): string => visible(abbreviate(text, MAX_TEXT_SHOWN));

/** `firstFew` shortens a list. */
export function formatLeaves(
  { leaves = [] }: PatternReport,
  firstFew: (items: readonly string[]) => readonly string[],
): string[] {
  const lines = [
    ['waits for', leaves.filter(({ awaited }) => awaited), ' OR '],
    ['also scanned for', leaves.filter(({ awaited, strategy }) => !awaited && strategy !== 'deferred'), ', '],
    ['run only if the rule depends on it', leaves.filter(({ strategy }) => strategy === 'deferred'), ', '],
  ] as const;
  return lines
    .filter(([, own]) => own.length > 0)
    .map(
      ([title, own, joint]) => `${title}: ${firstFew(own.map(({ source }) => shown(source))).join(joint)}`,
    );
}

/** Whether any of its leaves has matched. */
export const isTouched = ({ match, parts = [] }: Verdict): boolean =>
  match !== undefined || parts.some(isTouched);

function evidenceFor({ match, noText, holds }: Verdict): string {
  if (match) {
    const element = match.element === undefined ? '' : `[${match.element}]`;
    return `matches ${shown(JSON.stringify(match.text))} at ${match.start} in ${shown(match.field)}${element}`;
  }
  if (noText) return 'the document has no text there';
  return holds === null ? 'not run, since the rule does not depend on it' : 'no match';
}

export function formatVerdict(verdict: Verdict): string[] {
  const { condition, negated, holds, parts } = verdict;
  const head = `${holds === null ? '-  ' : holds ? 'yes' : 'no '}  ${negated ? 'NOT ' : ''}${shown(condition)}`;
  if (!parts) return [`${head}: ${evidenceFor(verdict)}`];
  const listed =
    parts.length <= MAX_PARTS_SHOWN
      ? parts
      : parts.toSorted((a, b) => Number(isTouched(b)) - Number(isTouched(a))).slice(0, MAX_PARTS_SHOWN);
  const rest = listed.length < parts.length ? [`and ${parts.length - listed.length} more`] : [];
  return [`${head} of`, ...[...listed.flatMap(formatVerdict), ...rest].map((line) => `  ${line}`)];
}
