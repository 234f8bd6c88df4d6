// The error of `compile`.
import { abbreviate } from '../common/display.js';
import type { Problem } from '../common/types.js';

/** Some patterns are bad. */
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
