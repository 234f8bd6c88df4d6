// Undoes the escapes of CSV and XML: in strings, and for whole batches in bytes.
import type { BatchBuilder } from '../../text/batch.js';
import { Kernel } from '../../wasm/kernel.js';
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

/** What a loop returns for a text that is left to its plain twin. */
const UNUSUAL = -1;

/** Copies `[at, to)` to `out` and returns where that ends. `atEscape` reads one escape and writes one byte. */
const copying = (name: string, escapeChar: string, atEscape: string): string => `
  function ${name}(at, to, out) {
    while (at < to) {
      v128[out] = v128[at];
      let plain = ctz(bitmask(i8x16.eq(v128[at], i8x16.splat(${escapeChar.charCodeAt(0)}))) | 0x10000);
      if (at + plain >= to) return out + to - at;
      if (plain == 16) {
        at += 16;
        out += 16;
        continue;
      }
      at += plain;
      out += plain;
      ${atEscape}
      out += 1;
    }
    return out;
  }`;

function atEntity(name: string): string {
  const text = Buffer.from(`&${name};`);
  const fits = `i32[at] == ${text.readInt32LE()} && u16[${text.length - 2} + at] == ${text.readUInt16LE(text.length - 2)}`;
  return `if (${fits}) { u8[out] = ${ENTITIES[name].charCodeAt(0)}; at += ${text.length}; } else`;
}

const workspace = new Workspace(
  new Kernel(
    () =>
      copying('quotes', '"', 'at += 2;') +
      copying('entities', '&', `${Object.keys(ENTITIES).map(atEntity).join(' ')} return ${UNUSUAL};`),
  ),
);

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
