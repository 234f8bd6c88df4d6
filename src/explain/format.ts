import { abbreviate, visible } from '../common/display.js';
import type { Activity, Analysis, PatternReport, Plan } from './report.js';

const MAX_COSTLIEST = 10;
const MAX_LITERALS_SHOWN = 8;
const MAX_SOURCE_SHOWN = 100;

export function formatPlan(plan: Plan): string {
  const { patterns, automaton, unfiltered, analysis } = plan;
  const strategies = new Map<string, number>();
  for (const { strategy } of patterns) strategies.set(strategy, (strategies.get(strategy) ?? 0) + 1);
  const compact = automaton.compactStates > 0 ? ` (${number(automaton.compactStates)} compact)` : '';
  return [
    `patterns: ${[number(patterns.length), ...[...strategies].map(([name, n]) => `${number(n)} ${name}`)].join(', ')}`,
    `automaton: ${number(automaton.literals)} literals, ${number(automaton.states)} states${compact}, ${number(automaton.bytes)} bytes`,
    `unfiltered: ${unfiltered.map((index) => `#${index}`).join(' ') || 'none'}`,
    ...(analysis ? formatAnalysis(analysis, patterns) : []),
    '',
    ...patterns.flatMap(formatPattern),
  ].join('\n');
}

function formatAnalysis(analysis: Analysis, patterns: readonly PatternReport[]): string[] {
  const costliest = analysis.patterns.slice(0, MAX_COSTLIEST).filter(({ cost }) => cost > 0);
  return [
    '',
    `on ${number(analysis.documents)} documents, ${number(analysis.bytes)} bytes: ${formatActivity(analysis)}`,
    ...(costliest.length > 0 ? ['costliest first:'] : []),
    ...costliest.flatMap((row) => [
      `  ${Math.round((100 * row.cost) / analysis.cost)}% ${heading(patterns[row.index])}`,
      `      ${formatActivity(row)}`,
    ]),
  ];
}

function formatActivity({ hits, candidates, engineCalls, bytesVerified, matches }: Activity): string {
  const engine = `${number(engineCalls)} engine calls, ${number(bytesVerified)} bytes verified`;
  return `${number(hits)} hits, ${number(candidates)} candidates, ${engine}, ${number(matches)} matches`;
}

function formatPattern(pattern: PatternReport): string[] {
  const ways = pattern.requires.map((clauses) => clauses.map(formatClause).join(' AND '));
  ways.push(...pattern.runs.map((length) => `a run of ${length} from one class`));
  return [
    heading(pattern),
    `    ${pattern.strategy}: ${visible(pattern.reason)}`,
    ...(ways.length > 0 ? [`    requires: ${firstFew(ways).join(' OR ')}`] : []),
    ...pattern.warnings.map((warning) => `    warning: ${warning}`),
  ];
}

function formatClause(literals: readonly string[]): string {
  const shown = firstFew(literals.map((literal) => visible(JSON.stringify(literal))));
  return shown.length === 1 ? shown[0] : `(${shown.join(' OR ')})`;
}

function firstFew(items: readonly string[]): readonly string[] {
  const rest = items.length - MAX_LITERALS_SHOWN;
  return rest > 0 ? [...items.slice(0, MAX_LITERALS_SHOWN), `${rest} more`] : items;
}

function heading({ index, source }: PatternReport): string {
  return `#${index} /${visible(abbreviate(source, MAX_SOURCE_SHOWN))}/`;
}

function number(value: number): string {
  return value.toLocaleString('en-US');
}
