// Gathers the members of a bracketed class.
import { type CharSet, exactly, negate, union } from './char-set.js';
import { normalize } from './ranges.js';

/** Gathers the members of a bracketed class. Sorting and folding wait until the class proves new. */
export class ClassBuilder {
  private readonly pairs: number[] = [];
  private readonly sets: CharSet[] = [];

  constructor(private readonly negated: boolean) {}

  addRange(first: number, last: number): void {
    this.pairs.push(first, last);
  }

  /** Adds one character, or a named class to which the i flag has been applied. */
  add(member: number | CharSet): void {
    if (typeof member === 'number') this.addRange(member, member);
    else this.sets.push(member);
  }

  build(applyCase: (set: CharSet) => CharSet): CharSet {
    const set = union([applyCase(exactly(normalize(this.pairs))), ...new Set(this.sets)]);
    return this.negated ? negate(set) : set;
  }
}
