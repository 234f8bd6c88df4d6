// Warns of patterns that do not mean what they seem to, in themselves or on the input at hand.
import { hasTextAnchor, seeksBlank, spansLines } from '../explain/lines.js';
import { warningsOn } from '../explain/warnings.js';
import type { Piece } from '../io/records.js';
import type { Catalog } from '../patterns/catalog.js';
import { byCause, type Patterns } from './patterns.js';
import { warn } from './terminal.js';

export function warnOfPatterns(
  { describe }: Patterns,
  found: readonly { index: number; message: string }[],
): void {
  for (const line of byCause(found, describe, 1)) warn(line);
}

/** Says briefly what `explain` would say of the answers. */
export function warnOfSurprises(patterns: Patterns): void {
  const { runner, patterns: given } = patterns.set;
  const found: { index: number; message: string }[] = [];
  runner.catalog.data.firstIndices.forEach((index, pattern) => {
    for (const message of warningsOn(runner.catalog, pattern, given[index])) found.push({ index, message });
  });
  warnOfPatterns(patterns, found);
}

/** What is made of the matches: rows, lines as grep prints them, or new texts. */
type Use = 'rows' | 'grep' | 'replace';

/** A layout of the input, the uses for which it matters, which patterns it fails, and what to say. */
const MISFITS: readonly (readonly [
  string,
  readonly Use[],
  (catalog: Catalog, pattern: number) => boolean,
  string,
])[] = [
  [
    'lines',
    ['rows', 'grep'],
    spansLines,
    'it can only match across lines, but the input is read line by line (a file in a folder is read whole)',
  ],
  ['lines', ['replace'], spansLines, 'it can only match across lines, but the input is read line by line'],
  [
    'lines',
    ['rows'],
    seeksBlank,
    'it can match a blank line, but those are documents only with --format lines',
  ],
  [
    'file',
    ['grep'],
    hasTextAnchor,
    'its anchor is for the whole text, which in a folder is a file, and no line as in grep (--input-format lines reads each line apart)',
  ],
];

/** Gives a function that sees each piece, and warns when the first of a layout comes. */
export function watchLayouts(patterns: Patterns, use: Use): (piece: Piece) => void {
  const { catalog } = patterns.set.runner;
  const seen = new Set<string>();
  return ({ layout: { format } }) => {
    if (seen.has(format)) return;
    seen.add(format);
    for (const [layout, uses, fails, message] of MISFITS) {
      if (layout !== format || !uses.includes(use)) continue;
      const indices = catalog.data.firstIndices.filter((_, pattern) => fails(catalog, pattern));
      warnOfPatterns(
        patterns,
        Array.from(indices, (index) => ({ index, message })),
      );
    }
  };
}
