// What to tell the user whose pattern is refused.

/** What to write for syntax of Java and PCRE, by the message with which RE2 refuses it. */
const FOREIGN_SYNTAX: readonly (readonly [RegExp, string])[] = [
  [/repetition operator: .+\+$/, 'RE2 has no possessive repeats: drop the last +, as in a+ for a++'],
  [/: \(\?>/, 'RE2 has no atomic groups: write (?:...) instead'],
  [/: \\h$/, 'write [\\t\\p{Zs}] instead of \\h'],
  [/: \\H$/, 'write [^\\t\\p{Zs}] instead of \\H'],
  [/: \\Z$/, 'write \\n?\\z instead of \\Z, or \\z for the very end of the text'],
  [/: \\R$/, 'write (?:\\r\\n|[\\n-\\r\\x85\\x{2028}\\x{2029}]) instead of \\R'],
  [/: \\V$/, 'write [^\\n-\\r\\x85\\x{2028}\\x{2029}] instead of \\V'],
  [/: \\e$/, 'write \\x1b instead of \\e'],
  [/: \\G$/, "RE2 has no \\G: write \\A, or use anchor: 'start'"],
  [/: \\X$/, 'write \\PM\\pM* instead of \\X'],
  [/: \(\?[a-zU-]*x$/, 'RE2 has no x flag: remove it, with the spaces and comments'],
  [
    /: \(\?[a-zU-]*[ud]$/,
    'drop the inline u or d flag; \\w, \\d and \\b stay ASCII, so write \\pL and \\p{Nd}, or use whole words',
  ],
  [/: \\[pP]\{(?:Is|In)\w+\}$/, 'name the script or category alone, as in \\p{Latin} or \\p{Lu}'],
  [
    /: \\[pP]\{(?:Alnum|Alpha|ASCII|Blank|Cntrl|Digit|Graph|Lower|Print|Punct|Space|Upper|XDigit)\}$/,
    'write a POSIX class instead, as in [[:alpha:]] for \\p{Alpha}',
  ],
];

const BACKTRACKING_SYNTAX: readonly (readonly [RegExp, string])[] = [
  [/: \(\?[=!]/, 'lookahead'],
  [/: \(\?<[=!]/, 'lookbehind'],
  [/: (?:\\[1-9k]|\(\?P=?$)/, 'backreference'],
];

const WAY_OUT = 'the option backtracking: true runs this pattern on RegExp, without linear time';

/** Of the foreign syntax, these keep their meaning on RegExp, in a pattern that is given as text. */
const RESPELLED = /: \\[hHZ]$/;

/**
 * RE2's `message`, with the way out if one is known. `regExpFault` is why RegExp cannot run the pattern
 * either, or undefined if it would run it.
 */
export function adviseOn(message: string, regExpFault: string | undefined, isText: boolean): string {
  const foreign = FOREIGN_SYNTAX.find(([symptom]) => symptom.test(message));
  const runs = isText && regExpFault === undefined && RESPELLED.test(message);
  if (foreign) return `${message} (${foreign[1]}${runs ? `; or ${WAY_OUT}` : ''})`;
  const construct = BACKTRACKING_SYNTAX.find(([symptom]) => symptom.test(message))?.[1];
  if (regExpFault === undefined) {
    const lack = construct ? `RE2 has no ${construct}; ` : '';
    return `${message} (${lack}${WAY_OUT})`;
  }
  if (!construct) return message;
  return `${message} (a ${construct} needs backtracking: true, but RegExp cannot run this pattern either: ${regExpFault})`;
}

/** A stand-in for the pattern without what only RegExp runs, so that RE2 can name its other faults. */
function withoutBacktracking(source: string): string {
  return source.replace(/(\(\?<?[=!])|(\\[1-9hHZ]|\\k<\w+>|\(\?P=\w+\))|\\./gs, (token, look, other) =>
    look ? '(?:' : other ? 'x' : token,
  );
}

/** RE2's message on that stand-in, quoting nothing that the user did not write. */
export function faultBeside(
  source: string,
  faultOf: (source: string) => string | undefined,
): string | undefined {
  return faultOf(withoutBacktracking(source))?.replace(/: (.*)/s, (all, quote) =>
    source.includes(quote) ? all : '',
  );
}

/** For a pattern that neither engine runs under `backtracking`. `message` is that of `faultBeside`. */
export function adviseOnBoth(message: string | undefined, regExpFault: string): string {
  const hint = FOREIGN_SYNTAX.find(([symptom]) => symptom.test(message ?? ''))?.[1];
  if (hint) return `${message} (${hint})`;
  return message
    ? `${message} (RegExp refuses this pattern too: ${regExpFault})`
    : `RE2 cannot run this pattern, and RegExp refuses it: ${regExpFault}${/Range out of order/.test(regExpFault) ? ' (a range of emoji needs the flag u, and no escape that is invalid with it)' : ''}`;
}
