// Kernel: reads queries, such as `Payee:"whole foods" OR (Memo:/\bwfm\b/i AND NOT credit)`, into the code of their terms.
import { NONE } from '../../../common/int-list.js';
import { LIMITS } from '../../../common/limits.js';
import { i32 } from '../../../wasm/machine.js';
import { Term } from '../../code.js';
import { Cell, Fault, fail, fieldAt, leafAt } from './host.js';
import { fetch, leafOfText, rehash } from './text-table.js';
import { Kind, listTokens, Token } from './tokens.js';

/** The query and the token that are being looked at. */
let query = 0;
let token = 0;
/** The address that the next word of code will have, and how far from that it is written here. */
let address = 0;
let offset = 0;
let asksHost = 0;

function sees(kind: Kind): boolean {
  return i32[token + Token.Kind] === kind;
}

function skips(kind: Kind): boolean {
  if (!sees(kind)) return false;
  token += Token.Size;
  return true;
}

function write(word: number): void {
  i32[offset + address++] = word;
}

/** @inline */
function junction(start: number, count: number, needed: number): void {
  if (count === 1) return;
  write(start);
  write(count);
  write((needed << Term.Shift) | Term.Junction);
}

/** @inline */
function leaf(field: number): void {
  const isText = sees(Kind.Word) || sees(Kind.Phrase);
  const known = isText && !asksHost ? NONE : leafAt(token, field, query);
  write((known === NONE ? leafOfText(token, field, query) : known) << Term.Shift);
  token += Token.Size;
}

/** @inline */
function operand(field: number, depth: number): void {
  const first = token;
  if (i32[token + Token.Kind] < Kind.Not) fail(Fault.NoOperand, token);
  if (skips(Kind.Open)) {
    either(field, depth + 1);
    if (!skips(Kind.Close)) fail(Fault.OpenBracket, first);
  } else leaf(field);
}

function term(outerField: number, depth: number): void {
  if (depth > LIMITS.ruleNesting) fail(Fault.TooDeep, token);
  if (skips(Kind.Not)) {
    term(outerField, depth + 1);
    i32[offset + address - 1] = (i32[offset + address - 1] ^ Term.Negated) | Term.UnderNot;
    return;
  }
  let field = outerField;
  if (skips(Kind.Field)) {
    if (sees(Kind.Not)) fail(Fault.NotInField, token);
    if (sees(Kind.Field)) fail(Fault.TwoFields, token);
    field = fieldAt(token - Token.Size);
  }
  operand(field, depth);
}

/** An OR of ANDs. */
function either(field: number, depth: number): void {
  const start = address;
  let choices = 0;
  for (; choices === 0 || skips(Kind.Or); choices++) {
    const first = address;
    let terms = 0;
    for (; terms === 0 || skips(Kind.And); terms++) term(field, depth);
    junction(first, terms, terms);
  }
  junction(start, choices, 1);
  if (i32[token + Token.Kind] >= Kind.Not) fail(Fault.Neighbours, token);
}

/**
 * Reads `count` queries, each with `depth` conditions round it. Their code is to stand from the address `start` on, and
 * it returns the address after that. With `asks`, the host is asked for the leaves of texts too.
 */
function read(count: number, depth: number, start: number, asks: number): number {
  const queries = i32[Cell.Queries];
  token = i32[Cell.Tokens];
  for (let i = 0, from = 0; i < count; i++) {
    token = listTokens(from, from + i32[queries + i], token);
    from += i32[queries + i] + 1;
  }
  fetch(token);
  token = i32[Cell.Tokens];
  address = start;
  offset = i32[Cell.Code] - start;
  asksHost = asks;
  for (query = 0; query < count; query++) {
    if (sees(Kind.End)) fail(Fault.EmptyQuery, token);
    either(NONE, depth);
    if (!skips(Kind.End)) fail(Fault.StrayBracket, token);
    i32[queries + query] = address - 1;
  }
  return address;
}

export const ENTRIES = { read, rehash };
