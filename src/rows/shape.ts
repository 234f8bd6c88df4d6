// The columns of the command's rows.
import type { Detail, Match } from '../common/types.js';
import { fieldOf } from '../io/formats/format.js';
import type { JoinKind } from '../join/outcomes.js';

export type RowFormat = 'jsonl' | 'csv' | 'tsv' | 'lines';

/** All that decides the bytes of the rows. It can be sent to another thread. */
export interface Shape {
  readonly kind: JoinKind;
  /** Undefined if no row is wanted, but only their counts. */
  readonly format: RowFormat | undefined;
  readonly idField: string;
  readonly documentColumns: readonly string[];
  readonly patternColumns: readonly string[];
  readonly detail: Detail | 'spans' | undefined;
  readonly group: boolean;
  /** Whether control characters are to be spelled out, and matches to be coloured. */
  readonly terminal: boolean;
  readonly colour: boolean;
}

interface DetailColumn {
  readonly name: string;
  /** Its name where it is a list, with one item for each of a document's patterns. */
  readonly listName: string;
  value(count: number, matches: readonly Match[]): unknown;
}

function spanOf({ patternIndex: _, indices, ...span }: Match): unknown {
  return { ...span, indices: indices && [...indices] };
}

export const DETAIL_COLUMNS: Readonly<Record<NonNullable<Shape['detail']>, DetailColumn>> = {
  count: { name: 'count', listName: 'counts', value: (count) => count },
  first: { name: 'match', listName: 'matches', value: (_, matches) => matches[0]?.text },
  all: { name: 'matches', listName: 'matches', value: (_, matches) => matches.map(({ text }) => text) },
  spans: { name: 'spans', listName: 'spans', value: (_, matches) => matches.map(spanOf) },
};

/** The fields to carry, of those that were named. The id is there already. */
export function carried(names: readonly string[]): string[] {
  return [...new Set(names)].filter((name) => name.toLowerCase() !== 'id');
}

export function columnNames({ documentColumns, patternColumns, detail, group }: Shape): string[] {
  return [
    'document_id',
    ...documentColumns.map((name) => `document_${name}`),
    ...(group ? ['pattern_ids', 'patterns'] : ['pattern_id', 'pattern']),
    ...patternColumns.map((name) => `pattern_${name}`),
    ...(detail ? [DETAIL_COLUMNS[detail][group ? 'listName' : 'name']] : []),
  ];
}

/** A record's id, or else its number. */
export function idOr(id: unknown, index: number): unknown {
  return id === undefined || id === null || id === '' ? index + 1 : id;
}

/** A pattern's id, its source, and its carried fields. */
export function patternCells(pattern: unknown, index: number, columns: readonly string[]): unknown[] {
  const source = fieldOf(pattern, 'pattern') ?? pattern;
  const text = typeof source === 'string' ? source : (source as RegExp | null)?.source;
  return [idOr(fieldOf(pattern, 'id'), index), text, ...columns.map((name) => fieldOf(pattern, name))];
}
