// A plan as text.

import { abbreviate, counted, visible } from '../common/display.js';
import { formatLeaves, formatVerdict, isTouched } from './format-rules.js';
import type { Activity, Analysis, PatternReport, Plan } from './report.js';

const MAX_COSTLIEST = 10;
const MAX_LITERALS_SHOWN = 8;
const MAX_SOURCE_SHOWN = 100;

const NO_WEB_ASSEMBLY =
  'warning: WebAssembly or its address space is not to be had, so matching is far slower';

export interface FormatOptions {
  /** What a pattern is called. Default: `#` and its index. */
  readonly nameOf?: (index: number) => string;
  /** The most patterns to list. Where there are more, only some of those with warnings are. */
  readonly most?: number;
}

export function formatPlan(
  plan: Plan,
  { nameOf = (index) => `#${index}`, most = Infinity }: FormatOptions = {},
): string {
  const { patterns, automaton, unfiltered, analysis } = plan;
  const heading = ({ index, source, leaves }: PatternReport): string => {
    const shown = visible(abbreviate(source, MAX_SOURCE_SHOWN));
    return `${visible(nameOf(index))} ${leaves ? shown : `/${shown}/`}`;
  };
  const strategies = new Map<string, number>();
  for (const { strategy } of patterns) strategies.set(strategy, (strategies.get(strategy) ?? 0) + 1);
  const compact = automaton.compactStates > 0 ? ` (${number(automaton.compactStates)} compact)` : '';
  const filter = automaton.skipsText ? ', behind a filter that skips text' : '';
  const notable = patterns.filter(({ warnings, strategy }) => warnings.length > 0 || strategy === 'skipped');
  const telling = patterns.some(({ why }) => why) && [
    ...patterns.filter(({ why }) => why?.holds),
    ...patterns.filter(({ why }) => why && !why.holds && isTouched(why)),
  ];
  const listed = patterns.length <= most ? patterns : (telling || notable).slice(0, most);
  const beyond = telling ? telling.filter(({ why }) => why?.holds) : notable;
  const left = `not listed: ${counted(patterns.length - listed.length, 'pattern')}, ${number(Math.max(0, beyond.length - most))} of them ${telling ? 'matching' : 'with warnings'}`;
  return [
    `patterns: ${[number(patterns.length), ...[...strategies].map(([name, n]) => `${number(n)} ${name}`)].join(', ')}`,
    `automaton: ${counted(automaton.literals, 'literal')}, ${counted(automaton.states, 'state')}${compact}, ${counted(automaton.bytes, 'byte')}${filter}`,
    `unfiltered: ${
      firstFew(
        unfiltered.map((index) => visible(nameOf(index))),
        most,
      ).join(' ') || 'none'
    }`,
    ...(plan.fields ? [`fields: ${plan.fields.map(visible).join(', ') || 'none'}`] : []),
    ...(analysis?.missingFields ?? []).map((name) => `warning: no document has the field "${visible(name)}"`),
    ...(plan.webAssembly ? [] : [NO_WEB_ASSEMBLY]),
    ...(analysis ? formatAnalysis(analysis, (index) => heading(patterns[index])) : []),
    '',
    ...listed.flatMap((pattern) => [heading(pattern), ...formatPattern(pattern)]),
    ...(listed.length < patterns.length ? [left] : []),
  ].join('\n');
}

function formatAnalysis(analysis: Analysis, headingOf: (index: number) => string): string[] {
  const costliest = analysis.patterns.slice(0, MAX_COSTLIEST).filter(({ cost }) => cost > 0);
  return [
    '',
    `on ${counted(analysis.documents, 'document')}, ${counted(analysis.bytes, 'byte')}: ${formatActivity(analysis)}`,
    ...(costliest.length > 0 ? ['costliest first:'] : []),
    ...costliest.flatMap((row) => [
      `  ${Math.round((100 * row.cost) / analysis.cost)}% ${headingOf(row.index)}`,
      `      ${formatActivity(row)}`,
    ]),
  ];
}

function formatActivity({ hits, candidates, engineCalls, bytesVerified, matches }: Activity): string {
  const engine = `${counted(engineCalls, 'engine call')}, ${counted(bytesVerified, 'byte')} verified`;
  return `${counted(hits, 'hit')}, ${counted(candidates, 'candidate')}, ${engine}, ${counted(matches, 'match', 'matches')}`;
}

function formatPattern(pattern: PatternReport): string[] {
  const ways = pattern.requires.map((clauses) => clauses.map(formatClause).join(' AND '));
  ways.push(...pattern.shapes.map((shape) => `the shape ${visible(JSON.stringify(shape))}`));
  ways.push(...pattern.runs.map((length) => `a run of ${length} from one class`));
  return [
    `    ${pattern.strategy}: ${visible(pattern.reason)}`,
    ...formatLeaves(pattern, firstFew).map((line) => `    ${line}`),
    ...(ways.length > 0 && !pattern.leaves ? [`    requires: ${firstFew(ways).join(' OR ')}`] : []),
    ...pattern.warnings.map((warning) => `    warning: ${visible(warning)}`),
    ...(pattern.why ? formatVerdict(pattern.why).map((line) => `    ${line}`) : []),
  ];
}

function formatClause(literals: readonly string[]): string {
  const shown = firstFew(literals.map((literal) => visible(JSON.stringify(literal))));
  return shown.length === 1 ? shown[0] : `(${shown.join(' OR ')})`;
}

function firstFew(items: readonly string[], most = MAX_LITERALS_SHOWN): readonly string[] {
  return items.length > most ? [...items.slice(0, most), `${items.length - most} more`] : items;
}

function number(value: number): string {
  return value.toLocaleString('en-US');
}
