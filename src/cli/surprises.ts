// Warns of patterns that do not mean what they seem to, in themselves or on the input at hand.

import { isAscii } from 'node:buffer';
import { decomposedIn } from '../explain/composition.js';
import {
  crossesLines,
  hasTextAnchor,
  matchesOnlyEmpty,
  needsReturn,
  passesLines,
  seeksBlank,
  seeksBlock,
  spansLines,
} from '../explain/lines.js';
import { warningsOn } from '../explain/warnings.js';
import { contentField } from '../io/formats/whole-file.js';
import { placed } from '../io/input.js';
import type { Piece } from '../io/records.js';
import type { Catalog } from '../patterns/catalog.js';
import { isLiteral, isRule, sourceOf } from '../patterns/spec.js';
import { ruleWarnings } from '../set/rules/explain-rules.js';
import { RuleSet } from '../set/rules/rule-set.js';
import { byCause, type Patterns } from './patterns.js';
import { warn } from './terminal.js';

export function warnOfPatterns(
  { describe }: Patterns,
  found: readonly { index: number; message: string }[],
): void {
  for (const line of byCause(found, describe, 1)) warn(line);
}

/** All of them, end to end. */
function sourcesOf({ set }: Patterns): string {
  const { units } = set.runner.catalog.data.sources;
  return Buffer.from(units.buffer, units.byteOffset, units.byteLength).toString('utf16le');
}

const COMPOSE = 'convert both to NFC, or give --ignore-accents';

/** Patterns for SQL have capitals too, but not beside such words. */
const QUERY =
  /(?:[a-z/)]|\w") (?:AND|OR) (?:NOT )?(?:[a-z"/(]|\w+:)|^NOT (?:[a-z"/]|\w+:)|^[\w.]+:(?:"\w+ [\w ]+"|\/(?:\^|\\b)[^/]*\/[imsw]*)$/;

/** Each such query has one of these. */
const QUERY_MARKS = [' AND ', ' OR ', 'NOT ', ':"', ':/^', ':/\\b'];

/** Says briefly what `explain` would say of the answers. */
export function warnOfSurprises(patterns: Patterns): void {
  const { set } = patterns;
  const found: { index: number; message: string }[] = set instanceof RuleSet ? ruleWarnings(set) : [];
  if (!(set instanceof RuleSet))
    set.runner.catalog.data.firstIndices.forEach((index, pattern) => {
      for (const message of warningsOn(set.runner.catalog, pattern, set.patterns[index]))
        found.push({ index, message });
    });
  const sources = sourcesOf(patterns);
  const mayHaveQuery = QUERY_MARKS.some((mark) => sources.includes(mark));
  for (const [index, given] of mayHaveQuery ? set.patterns.entries() : [])
    if (!isRule(given) && !isLiteral(given, set.runner.catalog.data.reading) && QUERY.test(sourceOf(given)))
      found.push({
        index,
        message:
          'it is a pattern, in which AND, OR, NOT and fields are mere letters: for a rule, give --when or --when-column',
      });
  warnOfPatterns(patterns, found);
  const [apart] = decomposedIn(sources);
  if (apart)
    warn(`a pattern has "${apart}" as a letter and a mark, which misses it as one character: ${COMPOSE}`);
}

/** What is made of the matches: rows, lines as grep prints them, or new texts. */
type Use = 'rows' | 'grep' | 'replace';

/** Patterns that a layout of the input fails, unless the matches have one of the uses in `but`. */
interface Misfit {
  /** Default: any. */
  readonly layouts?: readonly Piece['layout']['format'][];
  readonly but?: readonly Use[];
  readonly test: (catalog: Catalog, pattern: number) => boolean;
  readonly message: string;
}

const BY_LINE = 'but the input is read line by line, without its line ends';

const MISFITS: readonly Misfit[] = [
  { layouts: ['lines'], test: spansLines, message: `it can only match across lines, ${BY_LINE}` },
  { layouts: ['lines'], test: passesLines, message: `it is written to match across lines too, ${BY_LINE}` },
  {
    layouts: ['lines'],
    test: seeksBlock,
    message: `it seems meant for a block from BEGIN to END, ${BY_LINE}`,
  },
  {
    layouts: ['lines'],
    but: ['grep', 'replace'],
    test: seeksBlank,
    message: 'it can match a blank line, but those are documents only with --format lines',
  },
  {
    layouts: ['file'],
    but: ['grep'],
    test: hasTextAnchor,
    message:
      'its anchor is for the whole text, which in a folder is a file, and no line as in grep (--format lines matches each line alone)',
  },
  {
    layouts: ['file'],
    but: ['rows', 'replace'],
    test: (catalog, pattern) => hasTextAnchor(catalog, pattern) && crossesLines(catalog, pattern),
    message: 'where it spans lines, its anchor is for the whole file (the flag m makes it one for lines)',
  },
  {
    layouts: ['file'],
    but: ['rows', 'replace'],
    test: seeksBlock,
    message: 'it seems meant for a block from BEGIN to END, but --format lines matches each line alone',
  },
  {
    layouts: ['file', 'csv', 'mediawiki'],
    test: needsReturn,
    message: 'it needs a CR, but each CRLF is read as LF',
  },
  {
    but: ['rows', 'grep'],
    test: matchesOnlyEmpty,
    message: 'it matches only empty text, which is never replaced',
  },
];

/** The patterns that pass the test, or the first rule with each such leaf that reads a text. */
function indicesFor(
  { set }: Patterns,
  test: Misfit['test'],
  { ruleColumns = [] }: Piece['reading'],
): number[] {
  const { catalog } = set.runner;
  const indices = [...catalog.data.firstIndices.filter((_, pattern) => test(catalog, pattern))];
  if (!(set instanceof RuleSet)) return indices;
  const texts = ruleColumns.filter(({ name, isText }) => isText || name === 'text');
  return indices
    .flatMap((leaf) => catalog.indicesOf(set.runner.leafRunners.patterns[leaf]))
    .filter((leaf) => texts.some((column) => set.runner.leafRunners.reads(leaf, column)))
    .map((leaf) => set.written.firstRules[leaf]);
}

/** Warns when the first piece of a layout comes. */
function watchLayouts(patterns: Patterns, use: Use): (piece: Piece) => void {
  const due = new Set(MISFITS.filter(({ but }) => !but?.includes(use)));
  return ({ reading, layout }) => {
    if (layout.format === 'file' && !contentField(reading)) return;
    // For lines as grep prints them, rules take each line of a file alone.
    const forRules =
      layout.format === 'file' && use === 'grep' && reading.ruleColumns ? 'lines' : layout.format;
    const formatFor = (index: number): typeof forRules =>
      isRule(patterns.set.patterns[index]) ? forRules : layout.format;
    for (const misfit of due) {
      const { layouts, test, message } = misfit;
      if (layouts && !layouts.includes(layout.format) && !layouts.includes(forRules)) continue;
      due.delete(misfit);
      const indices = indicesFor(patterns, test, reading).filter(
        (index) => layouts?.includes(formatFor(index)) ?? true,
      );
      warnOfPatterns(
        patterns,
        indices.map((index) => ({ index, message })),
      );
    }
  };
}

/** So much of each file's text beyond ASCII shows how it was saved. */
const SPELLING_BYTES = 1 << 16;

/** Warns of the first file that spells in parts a letter which a pattern has as one character. */
function watchSpelling(patterns: Patterns): (piece: Piece) => void {
  let file: { reading: Piece['reading']; left: number } | undefined;
  const { units } = patterns.set.runner.catalog.data.sources;
  const letters = new Set<number>();
  for (let i = 0; i < units.length; i++) if (units[i] > 0x7f) letters.add(units[i]);
  for (const [, ...digits] of sourcesOf(patterns).matchAll(/\\(?:x([89a-f][\da-f])|[xu]\{?([\da-f]{3,4}))/gi))
    letters.add(Number.parseInt(digits.join(''), 16));
  const isWanted = (char: string): boolean =>
    [char, char.toLowerCase(), char.toUpperCase()].some((form) => letters.has(form.charCodeAt(0)));
  return ({ reading, bytes, layout }) => {
    if (file?.reading !== reading) file = { reading, left: SPELLING_BYTES };
    if (letters.size === 0 || (layout.format === 'file' && !layout.isText)) return;
    for (let at = 0; at < bytes.length && file.left > 0; at += SPELLING_BYTES) {
      const part = bytes.subarray(at, at + SPELLING_BYTES);
      const hasEscapes = layout.format.startsWith('json') && part.includes('\\u');
      if (!hasEscapes && isAscii(part)) continue;
      file.left -= part.length;
      const text = part.toString();
      const read = hasEscapes
        ? text.replace(/\\u[\da-fA-F]{4}/g, (escaped) => JSON.parse(`"${escaped}"`))
        : text;
      const letter = [...decomposedIn(read)].find(isWanted);
      if (!letter) continue;
      const reason = `it has "${letter}" as a letter and a mark, which a pattern's one character misses: ${COMPOSE}`;
      warn(placed(reading.file, undefined, reason));
      letters.clear();
      return;
    }
  };
}

/** Gives a function that sees each piece of the input, and warns where the patterns do not fit it. */
export function watchInput(patterns: Patterns, use: Use): (piece: Piece) => void {
  const watchers = [watchLayouts(patterns, use), watchSpelling(patterns)];
  return (piece) => {
    for (const watch of watchers) watch(piece);
  };
}
