// Undoes the escapes of CSV and XML: in strings, and for whole batches in bytes.
import type { BatchBuilder } from '../../text/batch.js';
import { BINARIES } from '../../wasm/binaries.js';
import { Kernel } from '../../wasm/kernel.js';
import { lowestBit, simd, u8 } from '../../wasm/machine.js';
import { INPUT, Workspace } from '../bytes/workspace.js';

export const undoubleQuotes = (text: string): string => text.replaceAll('""', '"');

const ENTITIES: Readonly<Record<string, string>> = { lt: '<', gt: '>', amp: '&', quot: '"', apos: "'" };
export const ENTITY = /&(?:(lt|gt|amp|quot|apos)|#(\d{1,7})|#x([\da-fA-F]{1,6}));/g;

export function decodeEntities(text: string): string {
  return text.replace(ENTITY, (entity, name?: string, decimal?: string, hex?: string) => {
    if (name) return ENTITIES[name];
    const codePoint = Number(decimal ?? `0x${hex}`);
    return codePoint <= 0x10ffff ? String.fromCodePoint(codePoint) : entity;
  });
}

/** What the kernel returns for a text that it leaves to the functions above. */
const UNUSUAL = -1;

const [QUOTE, AMPERSAND] = Buffer.from('"&');

/** Each is told by its first four bytes and its last two. */
const NAMED = Object.entries(ENTITIES).map(([name, char]) => {
  const text = Buffer.from(`&${name};`);
  return {
    first: text.readInt32LE(),
    last: text.readUInt16LE(text.length - 2),
    length: text.length,
    byte: char.charCodeAt(0),
  };
});

/** Copies `[from, to)` to `first` without its escapes, and returns where that ends. @inline */
function unescaped(mark: number, from: number, to: number, first: number): number {
  let out = first;
  for (let at = from; at < to; ) {
    const text = simd.load16(at);
    simd.store16(out, text);
    const plain = lowestBit(simd.signs(simd.equal8(text, simd.splat8(mark))) | 0x10000);
    if (at + plain >= to) return out + to - at;
    if (plain === 16) {
      at += 16;
      out += 16;
      continue;
    }
    out += plain;
    const length = mark === QUOTE ? 2 : readEntity(at + plain, out);
    if (length === UNUSUAL) return UNUSUAL;
    at += plain + length;
    out++;
  }
  return out;
}

/** Writes its byte to `out`, and returns its length. @inline */
function readEntity(at: number, out: number): number {
  for (const entity of NAMED) {
    if (simd.load4(at) === entity.first && simd.load2(at + entity.length - 2) === entity.last) {
      u8[out] = entity.byte;
      return entity.length;
    }
  }
  return UNUSUAL;
}

function quotes(from: number, to: number, out: number): number {
  return unescaped(QUOTE, from, to, out);
}

function entities(from: number, to: number, out: number): number {
  return unescaped(AMPERSAND, from, to, out);
}

const ENTRIES = { quotes, entities };
const workspace = new Workspace(new Kernel(BINARIES.escapes, ENTRIES));

/** How a text is written, where it is not written as it is. */
export const enum Written {
  AsItIs,
  Escaped,
  /** Only the record's fields tell. */
  Otherwise,
}

/** Adds texts to `batch`. For each, `spans` has [start, end, a `Written`], at every `stride` words from `first`. */
export function addEscaped(
  batch: BatchBuilder,
  bytes: Buffer,
  escapes: 'quotes' | 'entities',
  { spans, first, stride }: { spans: Int32Array; first: number; stride: number },
  plainly: (index: number) => string | null,
): boolean {
  let asTheyAre = true;
  for (let at = first; at < spans.length && asTheyAre; at += stride)
    asTheyAre = spans[at + 2] === Written.AsItIs;
  if (asTheyAre) {
    batch.bytes = bytes;
    for (let at = first; at < spans.length; at += stride) batch.addBounds(spans[at], spans[at + 1]);
    return true;
  }
  const loaded = workspace.load(bytes);
  if (!loaded) return false;
  const { output, functions } = loaded;
  let out = output;
  for (let at = first, index = 0; at < spans.length; at += stride, index++) {
    const [from, to, written] = [INPUT + spans[at], INPUT + spans[at + 1], spans[at + 2]];
    if (written === Written.AsItIs) loaded.bytes.copyWithin(out, from, to);
    const end =
      written === Written.Escaped
        ? functions[escapes](from, to, out)
        : written === Written.AsItIs
          ? out + to - from
          : UNUSUAL;
    const text = end === UNUSUAL ? plainly(index) : '';
    const start = out;
    out = end === UNUSUAL ? out + loaded.bytes.write(text ?? '', out) : end;
    batch.addBounds(start - output + Number(text === null), out - output);
  }
  batch.setBytes(loaded.bytes.subarray(output, out));
  return true;
}
