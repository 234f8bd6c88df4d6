// The leaves of a set's rules. Those that are written alike are one, however many rules have them.
import { IntList, NONE } from '../common/int-list.js';
import { LIMITS } from '../common/limits.js';
import { BadPattern, type Reading, readFlags, toSpec } from '../patterns/spec.js';

/** A leaf's pattern, as `compile` would take it. A string is plain text in which no character is special. */
export type LeafPattern =
  string | { readonly pattern: string | RegExp; readonly flags: string; readonly literal: boolean };

const SPECIAL = /[\\^$.*+?()[\]{}|]/;

export class Leaves {
  readonly fields: string[] = [];
  /** By leaf. */
  readonly patterns: LeafPattern[] = [];
  readonly leafFields = new IntList();
  /** Those of the rule under way, which each of its leaves gets. */
  private ruleFlags = '';
  /** By leaf: why it is bad, once that is known. */
  faults: ReadonlyMap<number, string> | undefined;
  private readonly fieldNumbers = new Map<string, number>();
  /** Leaves by their source: plain text by its field plus one, which is the common case, and the others by their kind. */
  private readonly texts = [new Map<string, number>()];
  private readonly kinds = new Map<string, Map<string, number>>();

  constructor(private readonly reading: Reading) {}

  /** @throws BadPattern, as all below do */
  startRule(flags: string): void {
    if (flags) readFlags(flags);
    this.ruleFlags = flags;
  }

  field(name: string): number {
    let field = this.fieldNumbers.get(name);
    if (field === undefined) {
      field = this.fields.push(name) - 1;
      this.fieldNumbers.set(name, field);
      this.texts.push(new Map());
    }
    return field;
  }

  text(field: number, text: string): number {
    const { flags } = this.reading;
    if (this.ruleFlags) return this.pattern(field, text, flags, true);
    const known = this.texts[field - NONE];
    return this.checked(
      known.get(text) ??
        this.add(known, text, field, SPECIAL.test(text) ? { pattern: text, flags, literal: true } : text),
    );
  }

  pattern(field: number, pattern: string | RegExp, ownFlags: string, literal: boolean): number {
    const leaf = { pattern, flags: ownFlags + this.ruleFlags, literal };
    const { source, flags } = toSpec(leaf, this.reading);
    const kind = `${field} ${flags}`;
    const known = this.kinds.get(kind) ?? new Map<string, number>();
    this.kinds.set(kind, known);
    return this.checked(known.get(source) ?? this.add(known, source, field, leaf));
  }

  private add(known: Map<string, number>, source: string, field: number, pattern: LeafPattern): number {
    if (this.patterns.push(pattern) > LIMITS.patterns)
      throw new RangeError(
        `the rules have more different leaves than the limit of ${LIMITS.patterns}: split them into several sets`,
      );
    known.set(source, this.leafFields.length);
    return this.leafFields.push(field);
  }

  private checked(leaf: number): number {
    const fault = this.faults?.get(leaf);
    if (fault !== undefined) throw new BadPattern(fault);
    return leaf;
  }
}
