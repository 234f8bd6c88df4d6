// Finds the header where rules have a say: in a table that may hold them, or whose fields they name.
import { faultIn, type Note, type Reading, seemsQuery } from '../format.js';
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
  find: (reading: Reading) => Header | undefined,
): Header | undefined {
  const lines: FirstLine[] = [];
  for (const line of firstLines(bytes, last))
    if (isFilled(line.text) && lines.push(line) > HEADER_LINES) break;
  if (!last && lines.length <= HEADER_LINES) return undefined;
  const at = lines.findIndex((line) => headerAt(line, ofRules) ?? headerAt(line, reading));
  if (at < 0 || headerAt(lines[at], reading)) return find(reading);
  if (lines.slice(at + 1).some(({ text }) => seemsQuery(text))) return find(ofRules);
  let header: Header | undefined;
  const fault = faultIn(() => {
    header = find(reading);
  });
  return fault ? find(ofRules) : header;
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
  const find = (own: Reading): Header | undefined => findHeader(bytes, last, own, options, note);
  if (options.expected && when)
    return ofPatternsOrRules(bytes, last, reading, { ...reading, columns: [when], synonyms: [] }, find);
  if (!options.expected || !ruleColumns) return find(reading);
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
