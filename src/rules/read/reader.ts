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
import { addJunction, negateLast, type Rules, Term } from '../code.js';
import { excerptOf } from '../source.js';
import { BadRule, TOO_DEEP } from './bad-rule.js';
import { doubtOfKeys, type Kind, kindOf } from './keys.js';
import { type Faults, type LeafPattern, Leaves } from './leaves.js';
import { type Doubt, QueryReader } from './query.js';
import { MAX_QUERIES } from './query-memory.js';

/** Of the queries that are read at one go. */
const MAX_RUN_LENGTH = 1 << 13;

/** What the user wrote, for `explain` and for warnings. */
export interface Written {
  /** By leaf: its pattern, and the first rule that has it. */
  readonly leaves: readonly LeafPattern[];
  readonly firstRules: Int32Array;
  readonly doubts: readonly Doubt[];
}

type Rule = { readonly when: unknown; readonly flags?: unknown };
type Skipped = Pick<ReadonlySet<number>, 'has'>;

export class RuleReader {
  readonly leaves: Leaves;
  readonly problems: Problem[] = [];
  private readonly doubts: Doubt[] = [];
  private readonly code = new IntList();
  private readonly queries: QueryReader;
  private conditions = 0;

  /** It reads once. With `faults`, it finds the places of leaves that are known to be bad. */
  constructor(
    private readonly given: readonly unknown[],
    private readonly reading: Reading,
    faults?: Faults,
  ) {
    this.leaves = new Leaves(reading, faults);
    this.queries = new QueryReader(this.code, this.leaves, this.doubts, reading);
  }

  get written(): Written {
    return { leaves: this.leaves.patterns, firstRules: this.leaves.firstRules.copy(), doubts: this.doubts };
  }

  /** The `skipped` ones are not read. Any other that is bad goes to `problems`, and may leave leaves behind. */
  *read(skipped?: Skipped): Steps<Rules> {
    const { given, code, leaves } = this;
    const roots = new Int32Array(given.length);
    const isPattern = new Uint8Array(given.length);
    code.reserve(8 * given.length);
    for (let next = 0; next < given.length; yield) {
      const run = this.queriesFrom(next, skipped);
      if (run.length > 1 && this.addRun(run, next, roots)) next += run.length;
      else
        for (const end = next + Math.max(1, run.length); next < end; next++) {
          isPattern[next] = Number(!isRule(given[next]));
          if (skipped?.has(next) || !this.add(next)) addJunction(code, code.length, 0, 1);
          roots[next] = code.length - 1;
        }
    }
    this.queries.close();
    return {
      code: code.values.subarray(0, code.length),
      roots,
      isPattern,
      fields: leaves.fields,
      leafFields: leaves.leafFields.copy(),
    };
  }

  /** Those of the rules from `first` on that are nothing but a query, as most of a large set are. */
  private queriesFrom(first: number, skipped: Skipped | undefined): string[] {
    const { given } = this;
    const run: string[] = [];
    for (
      let index = first, room = MAX_RUN_LENGTH;
      index < given.length && run.length < MAX_QUERIES;
      index++
    ) {
      const rule = given[index];
      if (!isRule(rule) || skipped?.has(index)) break;
      const { when, flags } = rule as Rule;
      if (typeof when !== 'string' || when.length > room || flags || doubtOfKeys(rule)) break;
      run.push(when);
      room -= when.length;
    }
    return run;
  }

  /** Reads them at one go. If one is bad it returns false, and they must be added one by one. */
  private addRun(run: readonly string[], first: number, roots: Int32Array): boolean {
    const { length } = this.doubts;
    try {
      this.leaves.startRule(first, '');
      this.queries.readRules(run, roots);
      this.count(run.length);
      return true;
    } catch (error) {
      if (!(error instanceof BadRule)) throw error;
      this.doubts.length = length;
      return false;
    }
  }

  /** Writes the term of one rule or pattern, or notes its problem and returns false. */
  private add(index: number): boolean {
    const { code, doubts } = this;
    const given = this.given[index];
    const [codeBefore, doubtsBefore] = [code.length, doubts.length];
    try {
      if (isRule(given)) this.rule(given, index);
      else {
        this.leaves.startRule(index, '');
        this.leaf(given, NONE);
      }
      const message = doubtOfKeys(given);
      if (message) doubts.push({ index, message });
      return true;
    } catch (error) {
      if (!(error instanceof BadRule || error instanceof BadPattern)) throw error;
      [code.length, doubts.length] = [codeBefore, doubtsBefore];
      const fault = error instanceof BadRule ? error : new BadRule(error.message);
      this.problems.push(
        isRule(given)
          ? fault.toProblem(index, excerptOf(given.when))
          : { index, source: sourceOf(given), message: error.message },
      );
      return false;
    }
  }

  private rule({ when, flags }: Rule, index: number): void {
    this.leaves.startRule(index, typeof flags === 'string' ? flags : '');
    this.condition(when, 0);
  }

  /** A tree that uses its parts many times can be far larger than it looks. */
  private count(conditions: number): void {
    this.conditions += conditions;
    if (this.conditions > LIMITS.conditions || this.code.length > 4 * LIMITS.conditions)
      throw new RangeError(
        `the rules have more conditions than the limit of ${LIMITS.conditions}: split them into several sets`,
      );
  }

  private condition(condition: unknown, depth: number): void {
    this.count(1);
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
    this.code.push(this.leaves.forPattern(field, pattern, flags, isLiteral(given, reading)) << Term.Shift);
  }
}
