// The columns of the command's rows.

import type { Cell } from '../common/cells.js';
import type { Detail, Match, Problem } from '../common/types.js';
import { fieldOf } from '../io/formats/fields.js';
import { patternCell } from '../io/read-patterns.js';
import type { JoinKind } from '../join/outcomes.js';
import { isRule } from '../patterns/spec.js';
import { sourcesOf } from '../rules/source.js';
import { patternIds } from './ids.js';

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

/** A carried field whose name would be that of another column gets a number. */
export function columnNames({ documentColumns, patternColumns, detail, group }: Shape): string[] {
  const [documentId, ...patternNames] = [
    'document_id',
    ...(group ? ['pattern_ids', 'patterns'] : ['pattern_id', 'pattern']),
  ];
  const taken = new Set([documentId, ...patternNames]);
  const carried = (side: string, names: readonly string[]): string[] =>
    names.map((name) => {
      let column = `${side}_${name}`;
      for (let number = 2; taken.has(column); number++) column = `${side}_${name}_${number}`;
      taken.add(column);
      return column;
    });
  return [
    documentId,
    ...carried('document', documentColumns),
    ...patternNames,
    ...carried('pattern', patternColumns),
    ...(detail ? [DETAIL_COLUMNS[detail][group ? 'listName' : 'name']] : []),
  ];
}

/** Gives a pattern's id, its source, and its carried fields. */
export function patternCells(
  { patterns, problems }: { patterns: readonly unknown[]; problems: readonly Problem[] },
  columns: readonly string[],
): (index: number) => Cell[] {
  const [idOf, sourceOf] = [patternIds(patterns), sourcesOf(patterns, problems)];
  return (index) => {
    const pattern = patterns[index];
    const source = isRule(pattern) ? sourceOf(index) : (fieldOf(pattern, 'pattern') ?? pattern);
    const text = typeof source === 'string' ? source : (source as RegExp | null)?.source;
    return [idOf(index), text, ...columns.map((name) => patternCell(pattern, name))];
  };
}
