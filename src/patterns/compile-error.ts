// The error of `compile`.
import { abbreviate } from '../common/display.js';
import type { Problem } from '../common/types.js';

/** Some patterns or rules are bad. */
export class CompileError extends Error {
  override readonly name = 'CompileError';

  /** `problems` has every bad pattern. */
  constructor(readonly problems: readonly Problem[]) {
    const lines = problems.map(
      ({ index, source, message, path }) =>
        `  ${path ? `rule ${index}, ${abbreviate(source)}` : `pattern ${index}, /${abbreviate(source)}/`}: ${message}`,
    );
    const noun = problems.some(({ path }) => path) ? 'rule' : 'pattern';
    super([`${problems.length} bad ${noun}${problems.length === 1 ? '' : 's'}:`, ...lines].join('\n'));
  }
}
