// Kernel: cuts a query into its tokens.
import { extendHash } from '../../../wasm/hash.js';
import { i32, u16 } from '../../../wasm/machine.js';
import { Cell, Fault, fail } from './host.js';

export const enum Kind {
  End,
  Close,
  And,
  Or,
  /** This one and those below start a term. */
  Not,
  Open,
  Field,
  Phrase,
  Pattern,
  Word,
  /** It has a character that may mean something in other query languages. */
  OddWord,
}

/** Places count the units of all queries under way. */
export const enum Token {
  Kind,
  /** Where it lies, with a field's colon. */
  Start,
  End,
  /** Where its text ends. For a pattern, that is its last slash. */
  TextEnd,
  /** That of a word's or a phrase's text. */
  Hash,
  Size,
}

const [QUOTE, OPEN, CLOSE, COLON, SLASH, SPACE, BACKSLASH, CLASS, CLASS_END] = Buffer.from('"():/ \\[]');
const [A, D, N, O, R, T] = Buffer.from('ADNORT');

const enum Char {
  InWord = 0,
  Wildcard = 1,
  Odd = 2,
  Flag = 4,
  /** This one and the next end a word. */
  Mark = 8,
  Space = 16,
}

const ASCII = new Uint8Array(0x80);
for (const [char, members] of [
  [Char.Wildcard, '*?'],
  [Char.Odd, "'`<>=|&!-+%~^$.,\\"],
  [Char.Flag, 'imswdgu'],
  [Char.Mark, '"():'],
  [Char.Space, ' \t\n\v\f\r'],
] as const)
  for (const unit of Buffer.from(members)) ASCII[unit] = char;

const unitsOf = (text: string): number[] => Array.from(text, (char) => char.charCodeAt(0));
const WIDE_MARKS = unitsOf('“”„‘’‚«»‹›「『＂（）：');
/** With U+2000 to U+200A, these are the rest of JavaScript's `\s`. */
const SPACES = unitsOf('\xa0\u1680\u2028\u2029\u202f\u205f\u3000\ufeff');

function wideChar(unit: number): Char {
  for (const space of SPACES) if (unit === space) return Char.Space;
  for (const mark of WIDE_MARKS) if (unit === mark) return Char.Odd;
  return unit >= 0x2000 && unit <= 0x200a ? Char.Space : Char.InWord;
}

function charOf(unit: number): Char {
  return unit < 0x80 ? ASCII[unit] : wideChar(unit);
}

/** `at` is an index of `u16`. @inline */
function kindOfWord(at: number, length: number, chars: number): Kind {
  if (length === 2 && u16[at] === O && u16[at + 1] === R) return Kind.Or;
  if (length === 3 && u16[at] === A && u16[at + 1] === N && u16[at + 2] === D) return Kind.And;
  if (length === 3 && u16[at] === N && u16[at + 1] === O && u16[at + 2] === T) return Kind.Not;
  return chars & Char.Odd ? Kind.OddWord : Kind.Word;
}

/**
 * As in a spreadsheet, a quote inside it is written twice, and a backslash is itself. Its text is closed up where it
 * stands. This and the next return the token's end.
 */
function phrase(token: number, units: number, to: number): number {
  const start = i32[token + Token.Start];
  let end = start + 1;
  let out = end;
  let hash = i32[Cell.Seed];
  for (; end < to && (u16[units + end] !== QUOTE || u16[units + end + 1] === QUOTE); end++) {
    if (u16[units + end] === QUOTE) end++;
    hash = extendHash(hash, u16[units + end]);
    u16[units + out++] = u16[units + end];
  }
  if (end === to) fail(Fault.OpenPhrase, token);
  if (end === start + 1) fail(Fault.EmptyPhrase, token);
  i32[token + Token.TextEnd] = out;
  i32[token + Token.Hash] = hash;
  return end + 1;
}

/** As in JavaScript, a slash inside a class does not end it. */
function pattern(token: number, units: number, to: number): number {
  const start = i32[token + Token.Start];
  let end = start + 1;
  for (let inClass = false; end < to && (inClass || u16[units + end] !== SLASH); end++) {
    const unit = u16[units + end];
    if (unit === BACKSLASH) end++;
    else if (unit === CLASS || unit === CLASS_END) inClass = unit === CLASS;
  }
  if (end >= to) fail(Fault.OpenPattern, token);
  if (end === start + 1) fail(Fault.EmptyPattern, token);
  i32[token + Token.TextEnd] = end;
  for (end++; end < to && charOf(u16[units + end]) < Char.Mark; end++)
    if (charOf(u16[units + end]) !== Char.Flag) fail(Fault.BadFlags, token);
  return end;
}

/** Lists the tokens of the query between two places, from the word `next` on. Returns the word after them. */
export function listTokens(from: number, to: number, next: number): number {
  const units = 2 * i32[Cell.Units];
  let token = next;
  for (let start = from, end = from; start < to; start = end) {
    const first = u16[units + start];
    let kind = Kind.Pattern;
    i32[token + Token.Start] = start;
    if (first === SLASH) end = pattern(token, units, to);
    else if (charOf(first) < Char.Mark) {
      let chars = 0;
      let hash = i32[Cell.Seed];
      for (; end < to; end++) {
        const unit = u16[units + end];
        const char = charOf(unit);
        if (char >= Char.Mark) break;
        chars |= char;
        hash = extendHash(hash, unit);
      }
      i32[token + Token.Hash] = hash;
      i32[token + Token.TextEnd] = end;
      if (chars & Char.Wildcard) fail(Fault.Wildcard, token);
      kind = kindOfWord(units + start, end - start, chars);
    } else if (first === QUOTE) {
      end = phrase(token, units, to);
      kind = Kind.Phrase;
    } else {
      if (first === COLON) fail(Fault.StrayColon, token);
      end++;
      if (first !== OPEN && first !== CLOSE) continue;
      kind = first === OPEN ? Kind.Open : Kind.Close;
    }
    const after = u16[units + end];
    if (after === COLON && kind !== Kind.Open && kind !== Kind.Close && kind !== Kind.Pattern) {
      kind = Kind.Field;
      end++;
    }
    i32[token + Token.Kind] = kind;
    i32[token + Token.End] = end;
    token += Token.Size;
    // The usual space needs no turn of its own.
    end += Number(after === SPACE);
  }
  i32[token + Token.Kind] = Kind.End;
  i32[token + Token.Start] = to;
  i32[token + Token.End] = to;
  return token + Token.Size;
}
