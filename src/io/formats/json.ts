import { LIMITS } from '../../index.js';
import { type Piece, TOO_LONG } from '../bytes/text.js';
import { type Entry, type Fields, isBlank, lineByLine, type Parser, type Reading } from './format.js';

/** A string, or an integer that a double may not hold. */
const STRING_OR_LONG_INTEGER = /"[^"\\]*(?:\\.[^"\\]*)*"|(?<![\d.eE+-])-?\d{16,}(?![\d.eE])/g;

function parseRecord(text: string, line: number, reading: Reading): Fields {
  let value: unknown;
  try {
    // Files that were joined end to end have a byte-order mark at each seam.
    value = JSON.parse(text.startsWith('\ufeff') ? text.slice(1) : text);
  } catch (error) {
    throw reading.error(line, `this is not valid JSON, or it is cut off (${(error as Error).message})`);
  }
  if (typeof value === 'string') return { [reading.column]: value };
  if (typeof value !== 'object' || value === null || Array.isArray(value)) {
    throw reading.error(line, 'a record must be a JSON object or a string');
  }
  let fields = value as Fields;
  // Rounding a 64-bit id would name another record, so such numbers are kept as strings.
  if (Object.values(fields).some((field) => Number.isInteger(field) && !Number.isSafeInteger(field))) {
    const keep = (token: string): string =>
      token[0] === '"' || Number.isSafeInteger(Number(token)) ? token : `"${token}"`;
    fields = JSON.parse(text.trimStart().replace(STRING_OR_LONG_INTEGER, keep));
  }
  for (const name in fields) {
    const canonical = reading.canonical(name);
    if (canonical === name || Object.hasOwn(fields, canonical)) continue;
    fields[canonical] = fields[name];
    delete fields[name];
  }
  return fields;
}

export function jsonLinesParser(reading: Reading): Parser {
  return lineByLine((text, line) => parseRecord(text, line, reading));
}

/** Reads one array of records, or records that simply follow each other, however they are laid out. */
export class JsonParser implements Parser {
  /** Where the text between records stands. */
  private place: 'start' | 'bare' | 'arrayStart' | 'afterRecord' | 'afterComma' | 'arrayEnd' = 'start';
  /** Of the record under way: its open brackets, its text in earlier pieces, and its first line. */
  private depth = 0;
  private held = '';
  private firstLine = 1;
  private line = 1;

  constructor(private readonly reading: Reading) {}

  *push({ text }: Piece): Generator<Entry> {
    let start = 0;
    for (let at = 0; at < text.length; at++) {
      const char = text[at];
      if (char === '\n') this.line++;
      if (this.depth === 0) {
        if (isBlank(char) || this.between(char)) continue;
        start = at;
        this.firstLine = this.line;
      }
      if (char === '"') at = this.endOfString(text, at);
      else if (char === '{' || char === '[') this.depth++;
      else if (char === '}' || char === ']') this.depth--;
      if (this.depth > 0) continue;
      const record = this.held + text.slice(start, at + 1);
      this.held = '';
      yield { fields: parseRecord(record, this.firstLine, this.reading), line: this.firstLine };
    }
    if (this.depth === 0) return;
    if (this.held.length + text.length > LIMITS.recordLength)
      throw this.reading.error(this.firstLine, TOO_LONG);
    this.held += text.slice(start);
  }

  end(): Entry[] {
    if (this.depth > 0)
      throw this.reading.error(this.firstLine, 'the file is cut off: this record never closes');
    if (!['start', 'bare', 'arrayEnd'].includes(this.place)) {
      throw this.reading.error(this.firstLine, 'the file is cut off: its array never closes');
    }
    return [];
  }

  /** Takes a character outside any record. Returns false if it starts one. */
  private between(char: string): boolean {
    const { place } = this;
    const startsRecord = (char === '{' || char === '"') && place !== 'afterRecord' && place !== 'arrayEnd';
    if (startsRecord) this.place = place === 'start' || place === 'bare' ? 'bare' : 'afterRecord';
    else if (char === '[' && place === 'start') this.place = 'arrayStart';
    else if (char === ',' && place === 'afterRecord') this.place = 'afterComma';
    else if (char === ']' && ['arrayStart', 'afterRecord', 'afterComma'].includes(place))
      this.place = 'arrayEnd';
    else
      throw this.reading.error(
        this.line,
        `unexpected ${JSON.stringify(char)}: expected JSON objects or strings, or one array of them`,
      );
    return !startsRecord;
  }

  private endOfString(text: string, open: number): number {
    for (let at = open + 1; at < text.length && text[at] !== '\n'; at++) {
      if (text[at] === '"') return at;
      if (text[at] === '\\' && text[at + 1] !== '\n') at++;
    }
    throw this.reading.error(
      this.line,
      'this is not valid JSON, or it is cut off: a string does not close on its line',
    );
  }
}
