// Numbers the leaves of a set's rules. Those that are spelled alike are one, however many rules have them.
import { IntList } from '../../common/int-list.js';
import { LIMITS } from '../../common/limits.js';
import { BadPattern, type Reading, readFlags, type Spec, toSpec } from '../../patterns/spec.js';

/** A leaf's pattern, as `compile` would take it. A string is plain text in which no character is special. */
export type LeafPattern =
  string | { readonly pattern: string | RegExp; readonly flags: string; readonly literal: boolean };

/** Why some leaves are bad, by `keyOf` them. */
export type Faults = ReadonlyMap<string, string>;

export const keyOf = ({ flags, source }: Spec): string => `${flags} ${source}`;

const SPECIAL = /[\\^$.*+?()[\]{}|]/;

export class Leaves {
  readonly fields: string[] = [];
  /** By leaf. */
  readonly patterns: LeafPattern[] = [];
  readonly leafFields = new IntList();
  readonly firstRules = new IntList();
  /** The rule under way, and its flags, which each of its leaves gets. */
  rule = 0;
  private ruleFlags = '';
  private textLength = 0;
  private readonly fieldNumbers = new Map<string, number>();
  /** Plain text with the set's flags is the common case, for which the kernel has a table. Other leaves go by their kind and then their source. */
  private readonly kinds = new Map<string, Map<string, number>>();

  constructor(
    private readonly reading: Reading,
    private readonly faults: Faults | undefined,
  ) {}

  /** Whether the words and phrases of the rule under way are for that table. */
  get takesTexts(): boolean {
    return this.ruleFlags === '' && !this.faults;
  }

  /** @throws BadPattern, as `forPattern` does */
  startRule(index: number, flags: string): void {
    if (flags) readFlags(flags);
    this.rule = index;
    this.ruleFlags = flags;
  }

  field(name: string): number {
    const field = this.fieldNumbers.get(name) ?? this.fields.push(name) - 1;
    this.fieldNumbers.set(name, field);
    return field;
  }

  forPattern(
    field: number,
    pattern: string | RegExp,
    ownFlags: string,
    literal: boolean,
    rule = this.rule,
  ): number {
    const given = { pattern, flags: ownFlags + this.ruleFlags, literal };
    const spec = toSpec(given, this.reading);
    const fault = this.faults?.get(keyOf(spec));
    if (fault !== undefined) throw new BadPattern(fault);
    const kind = `${field} ${spec.flags}`;
    const known = this.kinds.get(kind) ?? new Map<string, number>();
    const leaf = known.get(spec.source) ?? this.newLeaf(field, given, rule);
    this.kinds.set(kind, known.set(spec.source, leaf));
    return leaf;
  }

  newText(field: number, text: string, rule: number): number {
    this.textLength += text.length;
    if (this.textLength > LIMITS.queryTexts)
      throw new RangeError(
        `the different words and phrases of the queries are longer together than the limit of ${LIMITS.queryTexts}: split the rules into several sets`,
      );
    const given = SPECIAL.test(text) ? { pattern: text, flags: this.reading.flags, literal: true } : text;
    return this.newLeaf(field, given, rule);
  }

  private newLeaf(field: number, pattern: LeafPattern, rule: number): number {
    if (this.patterns.push(pattern) > LIMITS.patterns)
      throw new RangeError(
        `the rules have more different leaves than the limit of ${LIMITS.patterns}: split them into several sets`,
      );
    this.firstRules.push(rule);
    return this.leafFields.push(field);
  }
}
