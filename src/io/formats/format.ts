import { linesOf, type Piece } from '../bytes/text.js';
import { InputError } from '../input-error.js';

export type Fields = Record<string, unknown>;

/** A record of a file, with the line that it starts on. */
export interface Entry {
  readonly fields: Fields;
  readonly line: number;
}

/** What a format needs to know of the file that it reads. */
export class Reading {
  /** `column` is the field that holds the pattern or the text, and `option` the flag that names another. */
  constructor(
    readonly file: string,
    readonly column: string,
    readonly option: string,
    /** Other names that mean `column` in a header. */
    readonly synonyms: readonly string[] = [],
  ) {}

  error(line: number | undefined, reason: string): InputError {
    return new InputError(this.file, line, reason);
  }

  /** The name under which a field is kept: the ones with a meaning may come in any letter case. */
  canonical(name: string): string {
    const lower = name.toLowerCase();
    if (lower === this.column.toLowerCase()) return this.column;
    return ['id', 'flags', 'literal'].includes(lower) ? lower : name;
  }
}

/** Turns a file's text into records. It may hold back what is not complete yet. */
export interface Parser {
  push(piece: Piece): Iterable<Entry>;
  end(): Iterable<Entry>;
}

export function isBlank(text: string): boolean {
  return !/\S/.test(text);
}

/** A parser for formats with a record on each line that is not blank. */
export function lineByLine(parse: (text: string, line: number) => Fields): Parser {
  return {
    *push(piece) {
      let { line } = piece;
      for (const text of linesOf(piece.text)) {
        if (!isBlank(text)) yield { fields: parse(text, line), line };
        line++;
      }
    },
    end: () => [],
  };
}
