// What is wrong with a rule, and where.
import { abbreviate } from '../../common/display.js';
import { LIMITS } from '../../common/limits.js';
import type { Problem } from '../../common/types.js';

export const TOO_DEEP = `conditions are nested deeper than the limit of ${LIMITS.ruleNesting}`;

const MAX_QUOTED = 24;
const MAX_PATH = 80;

/** Each reader that it passes on its way out adds what it knows of the place. */
export class BadRule extends Error {
  /** Such as `.all[1].not`. */
  path = '';

  constructor(
    reason: string,
    private readonly inQuery?: { readonly query: string; readonly offset: number },
  ) {
    super(reason);
  }

  toProblem(index: number, source: string): Problem {
    const path = `when${this.path}`;
    const places = this.path ? [`in ${abbreviate(path, MAX_PATH)}`] : [];
    if (this.inQuery) {
      const { query, offset } = this.inQuery;
      const rest = abbreviate(query.slice(offset), MAX_QUOTED);
      places.push(rest ? `at character ${offset + 1} (${rest})` : 'at the end');
    }
    const message = places.length > 0 ? `${places.join(', ')}: ${this.message}` : this.message;
    return { index, source, message, path, ...(this.inQuery && { offset: this.inQuery.offset }) };
  }
}
