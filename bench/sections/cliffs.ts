// The search for cliffs: hard cases through every method, at one size and at ten times that.
import { type Case, generatedCase, numbered, writtenCases } from '../cliffs/cases.js';
import { METHODS } from '../cliffs/methods.js';
import { RAMPS, steepestStep } from '../cliffs/ramps.js';
import { examine, type Finding, MOST_GROWTH, MOST_RATIO, RATIO_FROM_MS } from '../cliffs/search.js';
import { figure, printTable } from '../measure.js';

const COUNTS = [1, 10, 100];
const LISTED = 5;

interface Row extends Finding {
  readonly given: Case;
  readonly method: string;
}

function shown({
  given,
  method,
  bytes,
  ms,
  growth,
  equalGrowth,
  ratio,
  equalRatio,
}: Row): Record<string, string> {
  const { sample, ...options } = given.options ?? {};
  const names = Object.entries(options).map(([name, value]) => (value === true ? name : `${name}: ${value}`));
  return {
    case: given.name,
    patterns: figure(given.patterns.length),
    method,
    options: [...names, ...(sample ? ['sample'] : [])].join(', '),
    text: figure(bytes / 1000, ' kB'),
    time: figure(ms[0], ' ms'),
    'ten times': figure(ms[1], ' ms'),
    growth: figure(growth, 'x'),
    'on equal terms': figure(equalGrowth, 'x'),
    'vs naive': figure(ratio, 'x'),
    'with compiling': figure(equalRatio, 'x'),
  };
}

/** It runs the cases that are written out and so many generated from `seed` on, or those that `only` names. */
export async function cliffs(
  only: readonly string[] | undefined,
  seed: number,
  count: number,
): Promise<void> {
  const cases = [...writtenCases(COUNTS), ...numbered(count, (n) => generatedCase(seed + n, COUNTS))];
  const rows: Row[] = [];
  for (const given of cases.filter(({ name }) => !only || only.includes(name))) {
    for (const [method, way] of Object.entries(METHODS)) {
      const row = { given, method, ...examine(given, way) };
      if ((row.growth ?? 0) > MOST_GROWTH || (row.ratio ?? 0) > MOST_RATIO)
        console.log(`A cliff: ${Object.values(shown(row)).join(' | ')}`);
      rows.push(row);
    }
  }
  for (const [key, bound, title] of [
    ['growth', MOST_GROWTH, 'The worst growth for ten times the text'],
    ['equalGrowth', MOST_GROWTH, 'Of those over the bound, the worst on equal terms'],
    ['ratio', MOST_RATIO, `The worst times against the naive loop, past ${RATIO_FROM_MS} ms`],
    ['equalRatio', MOST_RATIO, 'Of those over the bound, the worst with compiling on both sides'],
  ] as const) {
    const worst = rows.filter((row) => row[key] !== undefined).sort((a, b) => (b[key] ?? 0) - (a[key] ?? 0));
    const over = worst.filter((row) => (row[key] ?? 0) > bound).length;
    if (worst.length > 0)
      printTable(
        `${title}: ${over} of ${worst.length} are over ${bound}x`,
        worst.slice(0, LISTED).map(shown),
      );
  }
}

/** What happens on the way past each constant of the tuning. */
export async function constants(): Promise<void> {
  const rows = Object.entries(RAMPS).map(([constant, ramp]) => {
    const { from, to, rise, ratio } = steepestStep(ramp);
    return {
      constant: `\`${constant}\``,
      'what grows': ramp.what,
      'steepest step': `${figure(from)} to ${figure(to)}`,
      'time for a byte': figure(rise, 'x'),
      'worst vs naive': figure(ratio, 'x'),
    };
  });
  printTable('Past each constant', rows);
}
