// Writes the leaves of a set's rules. Those that are spelled alike are one, however many rules have them.
import { IntList } from '../../common/int-list.js';
import { LIMITS } from '../../common/limits.js';
import { BadPattern, type Reading, readFlags, toSpec } from '../../patterns/spec.js';
import { Term } from '../code.js';
import { QUEUED, TextTable } from './text-table.js';

/** A leaf's pattern, as `compile` would take it. A string is plain text in which no character is special. */
export type LeafPattern =
  string | { readonly pattern: string | RegExp; readonly flags: string; readonly literal: boolean };

const SPECIAL = /[\\^$.*+?()[\]{}|]/;

/** What is kept of a text in the queue: its stretch of its source, and the address of its term. */
const enum Queued {
  Start,
  End,
  Field,
  Rule,
  Address,
  Size,
}

export class Leaves {
  readonly fields: string[] = [];
  /** By leaf. */
  readonly patterns: LeafPattern[] = [];
  readonly leafFields = new IntList();
  readonly firstRules = new IntList();
  /** By leaf: why it is bad, once that is known. */
  faults: ReadonlyMap<number, string> | undefined;
  /** The rule under way, and its flags, which each of its leaves gets. */
  private rule = 0;
  private ruleFlags = '';
  private readonly fieldNumbers = new Map<string, number>();
  /** Plain text with the set's flags is the common case. Other leaves go by their kind and then their source. */
  private readonly texts = new TextTable();
  private readonly sources: string[] = Array(QUEUED).fill('');
  private readonly queue = new Int32Array(QUEUED * Queued.Size);
  private readonly kinds = new Map<string, Map<string, number>>();

  constructor(
    private readonly code: IntList,
    private readonly reading: Reading,
  ) {}

  /** @throws BadPattern, as all below do */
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

  /** For the plain text `source[start .. end)`. Its term has the leaf's number only after `settle`. */
  addText(field: number, source: string, start: number, end: number): void {
    const { texts, queue } = this;
    if (this.ruleFlags)
      return void this.addPattern(field, source.slice(start, end), this.reading.flags, true);
    const at = texts.queued * Queued.Size;
    this.sources[texts.queued] = source;
    queue[at + Queued.Start] = start;
    queue[at + Queued.End] = end;
    queue[at + Queued.Field] = field;
    queue[at + Queued.Rule] = this.rule;
    queue[at + Queued.Address] = this.code.push(0);
    texts.queue(field, source, start, end);
    if (texts.queued === QUEUED || this.faults) this.settle();
  }

  addPattern(field: number, pattern: string | RegExp, ownFlags: string, literal: boolean): void {
    const given = { pattern, flags: ownFlags + this.ruleFlags, literal };
    const { source, flags } = toSpec(given, this.reading);
    const kind = `${field} ${flags}`;
    const known = this.kinds.get(kind) ?? new Map<string, number>();
    const leaf = known.get(source) ?? this.newLeaf(field, given, this.rule);
    this.kinds.set(kind, known.set(source, leaf));
    this.code.push(this.checked(leaf) << Term.Shift);
  }

  settle(): void {
    const { texts, queue } = this;
    const [{ queued }, { values }] = [texts, this.code];
    texts.settle(this.newText);
    for (let i = 0; i < queued; i++)
      values[queue[i * Queued.Size + Queued.Address]] |= this.checked(texts.leaves[i]) << Term.Shift;
  }

  private readonly newText = (place: number): number => {
    const { queue, reading } = this;
    const at = place * Queued.Size;
    const text = this.sources[place].slice(queue[at + Queued.Start], queue[at + Queued.End]);
    const given = SPECIAL.test(text) ? { pattern: text, flags: reading.flags, literal: true } : text;
    return this.newLeaf(queue[at + Queued.Field], given, queue[at + Queued.Rule]);
  };

  private newLeaf(field: number, pattern: LeafPattern, rule: number): number {
    if (this.patterns.push(pattern) > LIMITS.patterns)
      throw new RangeError(
        `the rules have more different leaves than the limit of ${LIMITS.patterns}: split them into several sets`,
      );
    this.firstRules.push(rule);
    return this.leafFields.push(field);
  }

  private checked(leaf: number): number {
    const fault = this.faults?.get(leaf);
    if (fault !== undefined) throw new BadPattern(fault);
    return leaf;
  }
}
