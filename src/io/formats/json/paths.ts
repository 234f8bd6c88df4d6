// Kernel: checks a JSON record and lists the values of the fields that rules read, without making a string.
import { pathsTo } from '../../../text/field-texts.js';
import { BINARIES } from '../../../wasm/binaries.js';
import { Kernel } from '../../../wasm/kernel.js';
import { i32, u8 } from '../../../wasm/machine.js';
import { type Loaded, Workspace } from '../../bytes/workspace.js';
import { Cell, MAX_DEPTH, name, space, string, UNUSUAL, value } from './kernel.js';

/** The kernel's own words, after those of `Cell`. */
export const enum Listing {
  /** Where the `Path`s start and end, and the `Found`s of the latest record. These are words. */
  Paths = 272,
  PathsEnd,
  Found,
  FoundEnd,
  /** The word before which those must end. */
  Limit,
  /** Counts the records. */
  Record,
}

/** A field, or what comes before one of its dots. The first is the empty path of the record itself. */
const enum Path {
  Address,
  Length,
  /** The index of the field that it is, or -1. */
  Field,
  /** The latest record that had it, the path of the object that it was a member of, and that object's address. */
  Record,
  Outer,
  Object,
  Size,
}

/** A string, a number or a Boolean. */
export const enum Found {
  Field,
  /** Where it is written, and where its text is: there too, unless it is a string. */
  Start,
  End,
  TextStart,
  TextEnd,
  IsInList,
  Size,
}

const [QUOTE, COMMA, BRACE, BRACKET, DOT, N] = Buffer.from('",{[.n');
const CLOSING = 2;

/** The path that the name just written to `out` adds to `outer`, or 0. It is UNUSUAL if that may be so in another case. */
function pathFor(outer: number, out: number): number {
  const before = i32[outer + Path.Length];
  const skipped = before + Number(before > 0);
  const length = i32[Cell.Out] - out;
  let found = 0;
  for (let path = i32[Listing.Paths] + Path.Size; path < i32[Listing.PathsEnd]; path += Path.Size) {
    if (i32[path + Path.Length] !== skipped + length) continue;
    const own = i32[path + Path.Address];
    let differences = before > 0 ? u8[own + before] ^ DOT : 0;
    for (let at = 0; at < before; at++) differences |= u8[own + at] ^ u8[i32[outer + Path.Address] + at];
    if (differences) continue;
    for (let at = 0; at < length; at++) differences |= u8[own + skipped + at] ^ u8[out + at];
    if (differences === 32) return UNUSUAL;
    if (differences === 0) found = path;
  }
  return found;
}

/** Whether an object has the path twice, or the record has it by two ways. Only one of those counts. */
function isRepeat(path: number, outer: number, object: number): boolean {
  const repeats =
    i32[path + Path.Record] === i32[Listing.Record] &&
    (i32[path + Path.Outer] !== outer || i32[path + Path.Object] === object);
  i32[path + Path.Record] = i32[Listing.Record];
  i32[path + Path.Outer] = outer;
  i32[path + Path.Object] = object;
  return repeats;
}

/** Where the next text is written: after that of the last string that was found. */
let free = 0;

function scalar(from: number, field: number, isInList: number): number {
  // A path that stops at a text gets a warning.
  if (field < 0 && u8[from] === QUOTE && u8[from + 1] !== QUOTE) return UNUSUAL;
  const end = u8[from] === QUOTE ? string(from, free) : value(from, free, 0);
  if (end < 0 || field < 0 || u8[from] === N) return end;
  const found = i32[Listing.FoundEnd];
  if (found + Found.Size > i32[Listing.Limit]) return UNUSUAL;
  i32[Listing.FoundEnd] = found + Found.Size;
  i32[found + Found.Field] = field;
  i32[found + Found.Start] = from;
  i32[found + Found.End] = end;
  i32[found + Found.TextStart] = u8[from] === QUOTE ? free : from;
  if (u8[from] === QUOTE) free = i32[Cell.Out];
  i32[found + Found.TextEnd] = u8[from] === QUOTE ? free : end;
  i32[found + Found.IsInList] = isInList;
  return end;
}

/** Reads the value that `path` leads to, and returns the address after it, or UNUSUAL. */
function follow(from: number, path: number, isInList: number, depth: number): number {
  const first = u8[from];
  if (first !== BRACE && first !== BRACKET) return scalar(from, i32[path + Path.Field], isInList);
  if (depth === MAX_DEPTH || (first === BRACE && i32[path + Path.Field] >= 0)) return UNUSUAL;
  let at = space(from + 1);
  if (u8[at] === first + CLOSING) return at + 1;
  for (;;) {
    let inner = path;
    if (first === BRACE) {
      at = name(at, free);
      inner = at < 0 ? at : pathFor(path, free);
      if (inner < 0 || (inner > 0 && isRepeat(inner, path, from))) return UNUSUAL;
    }
    at = inner ? follow(at, inner, isInList | Number(first === BRACKET), depth + 1) : value(at, free, depth);
    if (at < 0) return at;
    at = space(at);
    if (u8[at] === first + CLOSING) return at + 1;
    if (u8[at] !== COMMA) return UNUSUAL;
    at = space(at + 1);
  }
}

/** Lists what it finds in the record that ends at `to`, with the strings' texts from `out` on. Returns whether it could. */
function record(from: number, to: number, out: number): boolean {
  free = out;
  i32[Listing.Record]++;
  i32[Listing.FoundEnd] = i32[Listing.Found];
  i32[Cell.PlainNumbers] = 1;
  const start = space(from);
  const end = u8[start] === BRACE ? follow(start, i32[Listing.Paths], 0, 0) : UNUSUAL;
  return end >= 0 && end <= to && space(end) >= to;
}

const ENTRIES = { record };
const workspace = new Workspace(new Kernel(BINARIES.paths, ENTRIES));

/** Each key is compared with each path of its length. The room for output has space for these beside the texts. */
const MAX_PATHS = 1000;
const MAX_NAME_BYTES = 200;
const TABLE_BYTES = 1 << 20;

/** A number in a path may pick an element, and other scripts have their own letter cases. */
const isPlainPath = (field: string): boolean =>
  field.length <= MAX_NAME_BYTES &&
  field.split('.').every((part, i) => /^[ -~]+$/.test(part) && !(i > 0 && /^\d+$/.test(part)));

/** The kernel, ready for the records in `bytes`, with its room for texts as `output`, unless some field is too odd for it. */
export function loadPaths(bytes: Buffer, fields: readonly string[]): Loaded<typeof ENTRIES> | undefined {
  const paths = ['', ...new Set(fields.flatMap(pathsTo))];
  const loaded = paths.length <= MAX_PATHS && fields.every(isPlainPath) ? workspace.load(bytes) : undefined;
  if (!loaded) return undefined;
  const { words, output } = loaded;
  let [path, address] = [output >> 2, output + 4 * Path.Size * paths.length];
  words[Listing.Paths] = path;
  for (const text of paths) {
    words[path + Path.Address] = address;
    words[path + Path.Length] = text.length;
    words[path + Path.Field] = fields.indexOf(text);
    words[path + Path.Record] = 0;
    address += loaded.bytes.write(text, address);
    path += Path.Size;
  }
  words[Listing.PathsEnd] = path;
  words[Listing.Found] = (address + 3) >> 2;
  words[Listing.Limit] = (output + TABLE_BYTES) >> 2;
  words[Listing.Record] = 0;
  return { ...loaded, output: output + TABLE_BYTES };
}
