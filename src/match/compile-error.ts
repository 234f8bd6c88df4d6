import { abbreviate } from '../display.js';

export interface Problem {
  /** Into the patterns as given. */
  readonly index: number;
  readonly source: string;
  readonly message: string;
}

export class CompileError extends Error {
  override readonly name = 'CompileError';

  /** `problems` has every bad pattern. */
  constructor(readonly problems: readonly Problem[]) {
    const lines = problems.map(
      ({ index, source, message }) => `  pattern ${index}, /${abbreviate(source)}/: ${message}`,
    );
    super([`${problems.length} bad pattern${problems.length === 1 ? '' : 's'}:`, ...lines].join('\n'));
  }
}
