// Puts rows into their frame: below a header, in one JSON array, or in a table.
import type { RowFormat } from '../../rows/shape.js';
import type { Output } from './output.js';
import { Table } from './table.js';

/** The last two are made of JSON Lines. */
export type OutputFormat = RowFormat | 'json' | 'table';

/** A table shows what it holds after this long, so that rare matches do not wait for the end. */
const TABLE_WAIT_MS = 1000;

export interface Printer {
  /** Takes one whole row or more. */
  print(rows: Buffer): Promise<void>;
  /** Shows what is held back. Only a `complete` result gets its end, so that no other passes for one. */
  end(complete: boolean): Promise<void>;
}

/** The header waits for the first row, or for the end. */
function belowHeader(output: Output, header: string): Printer {
  let due = header;
  const start = async (): Promise<void> => {
    await output.write(due);
    due = '';
  };
  return {
    print: (rows) => start().then(() => output.write(rows)),
    end: async (complete) => (complete ? start() : undefined),
  };
}

function inArray(output: Output): Printer {
  let isEmpty = true;
  return {
    print(rows) {
      const items = rows.toString('latin1', 0, rows.length - 1).replaceAll('\n', ',\n');
      const before = isEmpty ? '[\n' : ',\n';
      isEmpty = false;
      return output.write(Buffer.from(before + items, 'latin1'));
    },
    end: (complete) => output.write((isEmpty ? '' : '\n') + (!complete ? '' : isEmpty ? '[]\n' : ']\n')),
  };
}

function inTable(output: Output, columns: readonly string[]): Printer {
  const table = new Table(columns, (output.isTerminal && process.stdout.columns) || Infinity);
  let timer: NodeJS.Timeout | undefined;
  return {
    print(rows) {
      timer ??= setTimeout(() => output.write(table.flush()).catch(() => {}), TABLE_WAIT_MS).unref();
      return output.write(table.add(rows));
    },
    end: (complete) => output.write(complete || timer ? table.flush() : ''),
  };
}

export function printerFor(
  output: Output,
  format: OutputFormat,
  columns: readonly string[],
  header: string,
): Printer {
  if (format === 'table') return inTable(output, columns);
  return format === 'json' ? inArray(output) : belowHeader(output, format === 'lines' ? '' : header);
}
