// Rewrites for RegExp a pattern that mixes RE2's own spellings with what only RegExp can run.
import { LIMITS } from '../common/limits.js';
import { spellClass, spellSingle, Unspellable } from './respell-class.js';
import { isRepeat, quotedBy, readClass, tokensOf } from './tokens.js';

/** The tokens, and the members of a class, that RegExp refuses or misreads. The u flag gives it the last kind. */
const OWN_TOKEN = /^(?:\(\?P[<=]|\(\?(?!:)[imsU-]*[:)]|\\[AzZCQ])/;
const OWN_MEMBER = /^(?:\[:|\\[ahH]|\\[4-7][0-7]{2}|\\x\{|\\[pP](?:[A-Z]|\{\^))/;
const UNICODE_MEMBER = /^\\[upP]\{/;

/** `unicode` says that RegExp accepts the pattern as it is with the u flag, and is to read it so. */
export function needsRespelling(source: string, unicode: boolean): boolean {
  const isOwn = (member = ''): boolean =>
    OWN_MEMBER.test(member) || (!unicode && UNICODE_MEMBER.test(member));
  return tokensOf(source, 'mixed').some((token) =>
    token[0] === '['
      ? /^\[\^?\]./s.test(token) || readClass(token, 'mixed').members.some((ends) => ends.some(isOwn))
      : OWN_TOKEN.test(token) || isOwn(token),
  );
}

const INLINE_FLAGS = /^\(\?([imsU]*)-?([imsU]*)([:)])$/;
const REFERENCE = /^(?:\(\?:\\|\\k<|\(\?P=)/;

/** RegExp repeats these only inside a group. */
const ASSERTION = /^(?:[$^]|\\[bB]|\(\?<?[=!])/;

/**
 * The same pattern in RegExp's syntax, with the same groups, and the flags for it: always u, and never s. Node 20 has
 * no flags for a part of a pattern, so i is spelled out, and is among the flags only for the sake of a backreference.
 */
export function respell(source: string, flags: string): { source: string; flags: string } {
  const tokens = tokensOf(source, 'mixed');
  const multiline =
    flags.includes('m') || tokens.some((token) => INLINE_FLAGS.exec(token)?.[1].includes('m'));
  const speller = new Speller(flags, multiline);
  for (const token of tokens) speller.read(token);
  return {
    source: speller.parts.join(''),
    flags: `${speller.needsFlagI() ? 'i' : ''}${multiline ? 'm' : ''}u`,
  };
}

const spellChars = (token: string, caseless: boolean): string =>
  token[0] === '[' ? spellClass(readClass(token, 'mixed'), caseless) : spellSingle(token, caseless);

class Speller {
  readonly parts: string[] = [];
  private length = 0;
  /** For each open group: where in `parts` it starts, and the flags outside it. */
  private readonly open: { start: number; flags: string }[] = [];
  /** Where in `parts` the operand of a repeat would start, if there is one. It outlasts `(?i)` and an empty quote. */
  private operand: number | undefined;
  private repeated = false;
  private previous = '';
  /** The characters, classes and backreferences that stand where case counts. */
  private readonly sensitive = new Set<string>();
  private caselessReference = false;

  /** `flags` are those in force, and `multiline` is whether RegExp gets the flag m. */
  constructor(
    private flags: string,
    private readonly multiline: boolean,
  ) {}

  read(token: string): void {
    const [, on, off, ending] = INLINE_FLAGS.exec(token) ?? [];
    if (ending) {
      if (ending === ':') this.openGroup('(?:');
      this.flags = [...'imsU']
        .filter((flag) => (this.flags + on).includes(flag) && !off.includes(flag))
        .join('');
    } else if (REFERENCE.test(token)) this.reference(token);
    else if (token[0] === '(') this.openGroup(token.replace('(?P<', '(?<'));
    else if (token === ')') this.closeGroup();
    else if (token === '|') this.add(token, undefined);
    else if (isRepeat(token)) this.repeat(token);
    else if (token.startsWith('\\Q'))
      for (const char of quotedBy(token)) this.chars(char.replace(/[\\[]/, '\\$&'));
    else if (token === '.') this.add(this.flags.includes('s') ? '[^]' : '.', this.parts.length);
    else if (/^(?:[$^]|\\[AzZbB])$/.test(token)) this.add(this.assertion(token), this.parts.length);
    else if (/^\\[1-7]$/.test(token)) throw new Unspellable(`there is no group ${token[1]}`);
    else if (token === '\\') throw new Unspellable('\\ at end of pattern');
    else this.chars(token);
    this.previous = token;
  }

  needsFlagI(): boolean {
    const hasCase = (token: string): boolean =>
      REFERENCE.test(token) || spellChars(token, true) !== spellChars(token, false);
    if (this.caselessReference && [...this.sensitive].some(hasCase))
      throw new Unspellable('a backreference can ignore case only if the whole pattern does');
    return this.caselessReference;
  }

  private add(part: string, operand: number | undefined): void {
    this.parts.push(part);
    this.operand = operand;
    this.repeated = false;
    this.length += part.length;
    if (this.length > LIMITS.patternLength)
      throw new Unspellable(`spelled for it, the length is over the limit of ${LIMITS.patternLength}`);
  }

  private openGroup(opening: string): void {
    if (opening === '(?') throw new Unspellable('Invalid group');
    this.open.push({ start: this.parts.length, flags: this.flags });
    this.add(opening, undefined);
  }

  private closeGroup(): void {
    const group = this.open.pop();
    this.flags = group?.flags ?? this.flags;
    this.add(')', group?.start);
  }

  private repeat(token: string): void {
    const { operand, parts } = this;
    if (operand === undefined || isRepeat(this.previous)) throw new Unspellable('Nothing to repeat');
    const wraps = this.repeated || ASSERTION.test(parts[operand]);
    if (wraps) parts[operand] = `(?:${parts[operand]}`;
    const greedy = token.replace(/(?<=.)\?$/, '');
    const lazy = (greedy !== token) !== this.flags.includes('U');
    this.add(`${wraps ? ')' : ''}${greedy}${lazy ? '?' : ''}`, operand);
    this.repeated = true;
  }

  private reference(token: string): void {
    if (this.flags.includes('i')) this.caselessReference = true;
    else this.sensitive.add(token);
    this.add(token.replace(/^\(\?P=(.*)\)$/s, '\\k<$1>'), this.parts.length);
  }

  private chars(token: string): void {
    const caseless = this.flags.includes('i');
    if (!caseless) this.sensitive.add(token);
    this.add(spellChars(token, caseless), this.parts.length);
  }

  private assertion(token: string): string {
    if (/b/i.test(token) || (token.length === 1 && this.flags.includes('m'))) return token;
    const [start, end] = this.multiline ? ['^(?<![^])', '$(?![^])'] : ['^', '$'];
    // Written \n, the newline would count for a wish to match across lines.
    if (token === '\\Z') return `(?=\\cJ?${end})`;
    return token === '^' || token === '\\A' ? start : end;
  }
}
