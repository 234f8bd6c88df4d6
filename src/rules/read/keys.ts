// The keys of conditions. One that is out of place or misspelled would change the meaning in silence.
import { nearest } from '../../common/options.js';
import { isRule } from '../../patterns/spec.js';
import { BadRule } from './bad-rule.js';

/** The kinds of condition, with the other keys that each may have. */
const KINDS = { pattern: ['field', 'flags', 'literal'], all: [], any: ['atLeast'], not: [] };
export type Kind = keyof typeof KINDS;

const KIND_NAMES = Object.keys(KINDS) as Kind[];
const MODIFIERS: readonly string[] = Object.values(KINDS).flat();

/** Any condition may have these. */
const REMARKS = ['id', 'name', 'comment', 'description'];

/** A leaf may be a record of the user's, with any keys but these. */
const FOREIGN: readonly (readonly [RegExp, string])[] = [
  [/^(?:not|negated?|invert(?:ed)?|exclude)$/i, 'put the condition in { not }'],
  [/^(?:ignore_?case|case_?(?:in)?sensitive|nocase|whole_?words?)$/i, 'write flags, with i or w'],
];

function checkKey(key: string, kind: Kind): void {
  if (MODIFIERS.includes(key))
    throw new BadRule(`${key} goes with ${key === 'atLeast' ? 'any' : 'pattern'}, and not with ${kind}`);
  const meant = nearest(key, KINDS[kind], key.length > 6 ? 2 : 1);
  if (meant) throw new BadRule(`a condition has no key ${key}: write ${meant}`);
  const advice = FOREIGN.find(([symptom]) => symptom.test(key))?.[1];
  if (kind === 'pattern' && advice) throw new BadRule(`a condition has no key ${key}: ${advice}`);
  if (kind !== 'pattern' && !REMARKS.includes(key))
    throw new BadRule(
      `a condition has no key ${key}: beside ${kind} it may have only ${[...KINDS[kind], ...REMARKS].join(', ')}`,
    );
}

/** @throws BadRule */
export function kindOf(condition: Readonly<Record<string, unknown>>): Kind {
  const [kind, other] = KIND_NAMES.filter((name) => condition[name] !== undefined);
  if (!kind) {
    const keys = Object.keys(condition).slice(0, 5).join(', ') || 'nothing';
    throw new BadRule(`a condition must have pattern, all, any or not, but this one has ${keys}`);
  }
  if (other)
    throw new BadRule(`a condition cannot have both ${kind} and ${other}: put each in one of its own`);
  const allowed: readonly string[] = KINDS[kind];
  for (const key of Object.keys(condition))
    if (key !== kind && !allowed.includes(key) && condition[key] !== undefined) checkKey(key, kind);
  return kind;
}

/** For a rule, or a pattern among rules. Its other keys are the user's own, but these look as if they counted. */
export function doubtOfKeys(given: unknown): string | undefined {
  if (typeof given !== 'object' || given === null) return undefined;
  const { field } = given as Readonly<Record<string, unknown>>;
  if (field && typeof field === 'string')
    return `its key "field" chooses no field: ${isRule(given) ? 'write field:(...) in its query' : 'for that, put the pattern in the "when" of a rule'}`;
  return undefined;
}
