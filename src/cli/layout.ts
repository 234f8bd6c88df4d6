import type { Detail, Match } from '../index.js';
import type { DocumentRecord, PatternRecord } from '../io/index.js';

export interface JoinRow {
  readonly document: DocumentRecord | null;
  readonly documentIndex: number | null;
  readonly pattern: PatternRecord | null;
  readonly patternIndex: number | null;
  readonly count?: number;
  readonly matches?: readonly Match[];
}

interface Column {
  readonly name: string;
  /** Its name where it is a list, with one item for each of a document's patterns. */
  readonly listName?: string;
  value(row: JoinRow): unknown;
}

export interface LayoutOptions {
  readonly documentColumns: readonly string[];
  readonly patternColumns: readonly string[];
  readonly detail: Detail | undefined;
  readonly group: boolean;
}

/** A record's field, by its name in any letter case. */
export function fieldOf(record: DocumentRecord | null, name: string): unknown {
  if (record === null) return undefined;
  const key = Object.hasOwn(record, name)
    ? name
    : Object.keys(record).find((k) => k.toLowerCase() === name.toLowerCase());
  const value = key === undefined ? undefined : record[key];
  return Buffer.isBuffer(value) ? value.toString() : value;
}

/** A record's id field, or else its number. */
function idOf(record: DocumentRecord | null, index: number | null): unknown {
  if (index === null) return null;
  const id = record?.id;
  return id === undefined || id === null || id === '' ? index + 1 : id;
}

const DETAIL_COLUMNS: Readonly<Record<Detail, Column>> = {
  count: { name: 'count', listName: 'counts', value: (row) => row.count },
  first: { name: 'match', listName: 'matches', value: (row) => row.matches?.[0]?.text },
  all: { name: 'matches', listName: 'matches', value: (row) => row.matches?.map((match) => match.text) },
};

/** Turns the join's rows into the cells of the output. */
export class Layout {
  readonly names: readonly string[];
  private readonly columns: readonly Column[];
  /** With `group`: the rows so far of the current document. */
  private held: JoinRow[] = [];

  constructor(private readonly options: LayoutOptions) {
    const carried = (side: 'document' | 'pattern', fields: readonly string[]): Column[] =>
      [...new Set(fields)]
        .filter((field) => field.toLowerCase() !== 'id')
        .map((field) => ({
          name: `${side}_${field}`,
          listName: side === 'pattern' ? `pattern_${field}` : undefined,
          value: (row) => fieldOf(row[side], field),
        }));
    this.columns = [
      { name: 'document_id', value: (row) => idOf(row.document, row.documentIndex) },
      ...carried('document', options.documentColumns),
      { name: 'pattern_id', listName: 'pattern_ids', value: (row) => idOf(row.pattern, row.patternIndex) },
      { name: 'pattern', listName: 'patterns', value: (row) => row.pattern?.pattern },
      ...carried('pattern', options.patternColumns),
      ...(options.detail ? [DETAIL_COLUMNS[options.detail]] : []),
    ];
    this.names = this.columns.map(({ name, listName }) => (options.group && listName) || name);
  }

  /** The output row that `row` completes, if any. */
  push(row: JoinRow): unknown[] | undefined {
    if (!this.options.group) return this.columns.map((column) => column.value(row));
    const cells = this.held[0]?.documentIndex === row.documentIndex ? undefined : this.flush();
    this.held.push(row);
    return cells;
  }

  flush(): unknown[] | undefined {
    const rows = this.held.splice(0);
    if (rows.length === 0) return undefined;
    const pairs = rows.filter((row) => row.patternIndex !== null);
    return this.columns.map((column) =>
      column.listName ? pairs.map((row) => column.value(row) ?? null) : column.value(rows[0]),
    );
  }
}
