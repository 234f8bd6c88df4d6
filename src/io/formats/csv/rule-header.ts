// Finds the header where rules have a say: in a table that may hold them, or whose fields they name.
import { faultIn, type Note, noteFor, type Reading, seemsQuery } from '../format.js';
import { namesIn } from './cells.js';
import { type FirstLine, firstLines } from './first-lines.js';
import { findHeader, HEADER_LINES, type Header, type HeaderOptions, headerAt, isFilled } from './header.js';

function ruleFieldsIn(header: Header, { ruleColumns = [] }: Reading): number {
  const names = new Set(header.names.map((name) => name.toLowerCase()));
  return ruleColumns.filter(({ name }) => names.has(name.toLowerCase())).length;
}

/** How many of the rules' fields the header must name: a summary above it may name some. Undefined if more must be read. */
function mostRuleFields(bytes: Buffer, last: boolean, reading: Reading): number | undefined {
  let [most, width, lines, end] = [0, 0, 0, 0];
  for (const line of firstLines(bytes, last)) {
    if (!isFilled(line.text)) continue;
    const header = headerAt(line, reading);
    // A row of the table so far may happen to have such names.
    if (header && (header.names.length > width || line.start > end)) {
      most = Math.max(most, ruleFieldsIn(header, reading));
      width = header.names.length;
    }
    end = line.end;
    if (most === reading.ruleColumns?.length || ++lines === HEADER_LINES) return most;
  }
  return last ? most : undefined;
}

/** A table holds rules if it plainly has queries, or cannot be read as patterns. */
function ofPatternsOrRules(
  bytes: Buffer,
  last: boolean,
  reading: Reading,
  ofRules: Reading,
  options: HeaderOptions,
  note: Note,
): Header | undefined {
  const find = (own: Reading, noted = note): Header | undefined =>
    findHeader(bytes, last, own, options, noted);
  const lines: FirstLine[] = [];
  for (const line of firstLines(bytes, last))
    if (isFilled(line.text) && lines.push(line) > HEADER_LINES) break;
  if (!last && lines.length <= HEADER_LINES) return undefined;
  const at = lines.findIndex((line) => headerAt(line, ofRules) ?? headerAt(line, reading));
  if (at < 0 || headerAt(lines[at], reading)) return find(reading);
  const below = lines.slice(at + 1);
  const { names, delimiter } = headerAt(lines[at], ofRules) as Header;
  const place = names.indexOf(ofRules.columns[0]);
  const hasQuery = ({ text }: FirstLine): boolean => seemsQuery(namesIn(text, delimiter)[place] ?? '');
  const asRules = (line: FirstLine | undefined, why: string, otherwise: string): Header | undefined => {
    const taken = `the column "${reading.when}" is read as rules, ${why}`;
    if (line) note(line.start, `${taken}: say so with --when-column, or ${otherwise}`);
    return find(ofRules);
  };
  // Only the reading that is taken may warn, so this one is first tried in silence.
  const unheard = noteFor(note.lineAt, () => {});
  if (faultIn(() => find(reading, unheard))) {
    // Among queries, a word such as "regex" is data.
    const synonyms = below.some(hasQuery) ? [] : reading.synonyms;
    const rival = below.find((line) => headerAt(line, { ...reading, synonyms }));
    return asRules(rival, 'though this line could be the header', 'remove what stands above it if it is');
  }
  // What stands under a later header is that one's.
  const telling = below.find((line) => headerAt(line, reading) ?? hasQuery(line));
  return !telling || headerAt(telling, reading)
    ? find(reading)
    : asRules(telling, 'since this line looks like a query', 'give --pattern-column if it holds patterns');
}

/** As `findHeader`. */
export function headerFor(
  bytes: Buffer,
  last: boolean,
  reading: Reading,
  options: HeaderOptions,
  note: Note,
): Header | undefined {
  const { when, ruleColumns } = reading;
  if (options.expected && when)
    return ofPatternsOrRules(
      bytes,
      last,
      reading,
      { ...reading, columns: [when], synonyms: [] },
      options,
      note,
    );
  if (!options.expected || !ruleColumns) return findHeader(bytes, last, reading, options, note);
  const most = mostRuleFields(bytes, last, reading);
  if (most === undefined) return undefined;
  return findHeader(
    bytes,
    last,
    reading,
    { ...options, suffices: (header) => ruleFieldsIn(header, reading) >= most },
    note,
  );
}
