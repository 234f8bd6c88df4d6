// Reads the user's rules and patterns into terms and leaves.
import { isRegExp } from 'node:util/types';
import { IntList, NONE } from '../../common/int-list.js';
import { LIMITS } from '../../common/limits.js';
import { describeType } from '../../common/options.js';
import type { Steps } from '../../common/steps.js';
import type { Problem } from '../../common/types.js';
import {
  BadPattern,
  fieldOf,
  flagsOf,
  isLiteral,
  isRule,
  type Reading,
  sourceOf,
  toSpec,
} from '../../patterns/spec.js';
import { addJunction, negateLast, type Rules } from '../code.js';
import { excerptOf } from '../source.js';
import { BadRule, TOO_DEEP } from './bad-rule.js';
import { doubtOfKeys, type Kind, kindOf } from './keys.js';
import { type LeafPattern, Leaves } from './leaves.js';
import { QueryReader } from './query.js';

const WORDS_PER_STEP = 512;

/** What the user wrote, for `explain` and for warnings. */
export interface Written {
  /** By leaf: its pattern, and the first rule that has it. */
  readonly leaves: readonly LeafPattern[];
  readonly firstRules: Int32Array;
  /** What may not mean what it seems to. */
  readonly doubts: readonly { readonly index: number; readonly message: string }[];
}

export class RuleReader {
  readonly leaves: Leaves;
  readonly problems: Problem[] = [];
  private readonly doubts: Written['doubts'][number][] = [];
  private readonly code = new IntList();
  private readonly queries: QueryReader;
  private conditions = 0;

  constructor(
    private readonly given: readonly unknown[],
    private readonly reading: Reading,
  ) {
    this.leaves = new Leaves(this.code, reading);
    this.queries = new QueryReader(this.code, this.leaves, reading);
  }

  get written(): Written {
    return { leaves: this.leaves.patterns, firstRules: this.leaves.firstRules.copy(), doubts: this.doubts };
  }

  /** From now on these leaves are bad, for these reasons. Adding a rule again then finds their places. */
  startAgain(faults: ReadonlyMap<number, string>): void {
    this.leaves.faults = faults;
    this.code.length = 0;
    this.conditions = 0;
  }

  /** The `skipped` ones are not read. Any other that is bad goes to `problems`, and may leave leaves behind. */
  *read(skipped: ReadonlySet<number> = new Set()): Steps<Rules> {
    const { given, code, leaves } = this;
    const roots = new Int32Array(given.length);
    const isPattern = new Uint8Array(given.length);
    code.reserve(8 * given.length);
    for (let next = 0; next < given.length; yield) next = this.readSome(next, skipped, roots, isPattern);
    leaves.settle();
    return {
      code: code.values.subarray(0, code.length),
      roots,
      isPattern,
      fields: leaves.fields,
      leafFields: leaves.leafFields.copy(),
    };
  }

  /** Returns the index after the last that it has read. A plain function is optimised sooner than a generator. */
  private readSome(
    first: number,
    skipped: ReadonlySet<number>,
    roots: Int32Array,
    isPattern: Uint8Array,
  ): number {
    const { given, code } = this;
    let index = first;
    for (const pause = code.length + WORDS_PER_STEP; index < given.length && code.length < pause; index++) {
      const start = code.length;
      if (!isRule(given[index])) isPattern[index] = 1;
      if ((skipped.size > 0 && skipped.has(index)) || !this.add(index)) {
        code.length = start;
        addJunction(code, start, 0, 1);
      }
      roots[index] = code.length - 1;
    }
    return index;
  }

  /** Writes the term of one rule or pattern, or notes its problem and returns false. */
  add(index: number): boolean {
    const given = this.given[index];
    const { doubts } = this.queries;
    try {
      if (isRule(given)) this.rule(given, index);
      else {
        this.leaves.startRule(index, '');
        this.leaf(given, NONE);
      }
      const doubt = doubtOfKeys(given);
      if (doubt) doubts.push(doubt);
      if (doubts.length > 0) for (const message of doubts.splice(0)) this.doubts.push({ index, message });
      return true;
    } catch (error) {
      if (!(error instanceof BadRule || error instanceof BadPattern)) throw error;
      doubts.length = 0;
      // Its terms are about to be written over.
      this.leaves.settle();
      const fault = error instanceof BadRule ? error : new BadRule(error.message);
      this.problems.push(
        isRule(given)
          ? fault.toProblem(index, excerptOf(given.when))
          : { index, source: sourceOf(given), message: error.message },
      );
      return false;
    }
  }

  private rule({ when, flags }: { when: unknown; flags?: unknown }, index: number): void {
    this.leaves.startRule(index, typeof flags === 'string' ? flags : '');
    this.condition(when, 0);
  }

  private condition(condition: unknown, depth: number): void {
    // A tree that uses its parts many times can be far larger than it looks.
    if (++this.conditions > LIMITS.conditions || this.code.length > 4 * LIMITS.conditions)
      throw new RangeError(
        `the rules have more conditions than the limit of ${LIMITS.conditions}: split them into several sets`,
      );
    if (depth > LIMITS.ruleNesting) throw new BadRule(TOO_DEEP);
    if (typeof condition === 'string') return void this.queries.read(condition, depth);
    if (isRegExp(condition)) return void this.leaf(condition, NONE);
    if (typeof condition !== 'object' || condition === null || Array.isArray(condition)) {
      const advice = Array.isArray(condition) ? ': put a list in { all } or { any }' : '';
      throw new BadRule(
        `a condition must be a query, a RegExp or an object, not ${describeType(condition)}${advice}`,
      );
    }
    const keys = condition as Readonly<Record<string, unknown>>;
    const kind = kindOf(keys);
    if (kind === 'pattern') this.leaf(keys, this.fieldFor(keys.field));
    else if (kind === 'not') {
      this.part(keys.not, depth, kind);
      negateLast(this.code);
    } else this.junction(kind, keys[kind], keys.atLeast, depth);
  }

  private junction(kind: Kind, parts: unknown, atLeast: unknown, depth: number): void {
    if (!Array.isArray(parts)) throw new BadRule(`${kind} must be an array, not ${describeType(parts)}`);
    const { length } = parts;
    if (
      atLeast !== undefined &&
      !(Number.isInteger(atLeast) && Number(atLeast) >= 1 && Number(atLeast) <= length)
    )
      throw new BadRule(
        `atLeast must be a whole number from 1 to that of its conditions, ${length}, not ${typeof atLeast === 'number' ? atLeast : describeType(atLeast)}`,
      );
    const start = this.code.length;
    for (let i = 0; i < length; i++) this.part(parts[i], depth, kind, i);
    addJunction(this.code, start, length, kind === 'all' ? length : Number(atLeast ?? 1));
  }

  private part(condition: unknown, depth: number, kind: Kind, index?: number): void {
    try {
      this.condition(condition, depth + 1);
    } catch (error) {
      const fault = error instanceof BadPattern ? new BadRule(error.message) : error;
      if (fault instanceof BadRule)
        fault.path = `.${kind}${index === undefined ? '' : `[${index}]`}${fault.path}`;
      throw fault;
    }
  }

  private fieldFor(name: unknown): number {
    if (name === undefined) return NONE;
    if (typeof name === 'string' && name !== '') return this.leaves.field(name);
    throw new BadRule(`field must be the name of one, not ${name === '' ? 'empty' : describeType(name)}`);
  }

  private leaf(given: unknown, field: number): void {
    const { reading } = this;
    toSpec(given, reading);
    const pattern = (fieldOf(given, 'pattern') ?? given) as string | RegExp;
    const flags = flagsOf(given, pattern, reading) as string;
    this.leaves.addPattern(field, pattern, flags, isLiteral(given, reading));
  }
}
