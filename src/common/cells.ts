// The values in the cells of rows. They can be sent to another thread.

/** A list, an object or a number, as it is to be written. */
export interface Json {
  readonly json: string;
}

export type Cell = string | number | boolean | null | undefined | Json;

export function toCell(value: unknown): Cell {
  return typeof value === 'object' && value !== null ? { json: JSON.stringify(value) } : (value as Cell);
}

export function cellJson(cell: Cell): string {
  return typeof cell === 'object' && cell !== null ? cell.json : JSON.stringify(cell ?? null);
}

export function cellText(cell: Cell): string {
  return typeof cell === 'object' && cell !== null ? cell.json : String(cell ?? '');
}

export function listOf(cells: readonly Cell[]): Json {
  return { json: `[${cells.map(cellJson).join(',')}]` };
}
