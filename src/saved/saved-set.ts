// The stored form of a set. docs/saved-sets.md describes it, and every later version must read it.
import { isAnyArrayBuffer, isUint8Array } from 'node:util/types';
import { load } from '../common/load.js';
import { describeType } from '../common/options.js';
import { textAt } from '../common/text-list.js';
import type { CompileOptions, Problem } from '../common/types.js';
import { VERSION } from '../common/version.js';
import { re2Version } from '../engine/re2.js';
import type { Catalog, CatalogData } from '../patterns/catalog.js';
import { forRe2, forRegExp } from '../patterns/for-engine.js';
import { Flag, type Reading, toSpec } from '../patterns/spec.js';
import type { SetPlan } from '../plan/plan.js';
import { asBuffer } from '../text/batch.js';
import { pack, unpack } from './pack.js';
import { cannotSave, fromJson, type SavedPatterns, toJson } from './patterns-json.js';

export const MARK = Buffer.from('\x89resieve', 'latin1');

/** A set without rules keeps the first format, which earlier releases can open too. */
const FORMATS = { patterns: 1, rules: 2 };

/** After the mark: the format, the length of the JSON, and that of the cache, in 32 bits each. */
const HEADER_BYTES = MARK.length + 12;
const CHECKSUM_BYTES = 32;

/** It must rise whenever a cache could mean something else: with any change to its layout, to a pattern's tree, or to how rules number their leaves. */
const CACHE_LAYOUT = 8;

interface Contents extends SavedPatterns {
  readonly options: CompileOptions;
  /** All that the cache depends on. */
  readonly madeBy: string;
}

export interface Cache {
  readonly catalog: CatalogData;
  readonly plan: SetPlan;
}

function madeBy(): string {
  return `resieve ${VERSION}, layout ${CACHE_LAYOUT}, re2 ${re2Version()}, Unicode ${process.versions.unicode}, ${load('node:os').endianness()}`;
}

const checksumOf = (bytes: Uint8Array): Buffer =>
  load('node:crypto').createHash('sha256').update(bytes).digest();

/** The cache must answer as the saved patterns would. */
function requireUnchanged(patterns: readonly unknown[], catalog: Catalog): void {
  const { reading, sources, flags } = catalog.data;
  const ignored = Flag.Unicode | Flag.OnRegExp | Flag.HasGroups | Flag.FromRegExp;
  for (let pattern = 0; pattern < catalog.size; pattern++) {
    for (const index of catalog.indicesOf(pattern)) {
      const given = toSpec(patterns[index], reading);
      const spec = (catalog.has(pattern, Flag.OnRegExp) ? forRegExp : forRe2)(given, reading.ignoreAccents);
      if (
        typeof spec === 'string' ||
        spec.source !== textAt(sources, pattern) ||
        (spec.flags | ignored) !== (flags[pattern] | ignored)
      )
        throw cannotSave(index, patterns[index], 'it has been changed since it was compiled');
    }
  }
}

export function saveSet(
  patterns: readonly unknown[],
  catalog: Catalog,
  plan: SetPlan,
  automatonBytes: number,
): Buffer {
  requireUnchanged(patterns, catalog);
  const { reading, problems } = catalog.data;
  const options = optionsFor(reading, problems, automatonBytes);
  return savedAs(FORMATS.patterns, patterns, options, { catalog: catalog.data, plan } satisfies Cache);
}

export function saveRules(
  rules: readonly unknown[],
  cache: { readonly catalog: CatalogData; readonly problems: readonly Problem[] },
  automatonBytes: number,
): Buffer {
  return savedAs(
    FORMATS.rules,
    rules,
    optionsFor(cache.catalog.reading, cache.problems, automatonBytes),
    cache,
  );
}

function optionsFor(reading: Reading, problems: readonly Problem[], automatonBytes: number): CompileOptions {
  return { ...reading, onInvalid: problems.length > 0 ? 'skip' : 'throw', automatonBytes };
}

function savedAs(
  format: number,
  patterns: readonly unknown[],
  options: CompileOptions,
  data: object,
): Buffer {
  const json = JSON.stringify({ madeBy: madeBy(), options, ...toJson(patterns) } satisfies Contents);
  const cache = pack(data);
  const jsonLength = Buffer.byteLength(json);
  const end = HEADER_BYTES + jsonLength + cache.length;
  const bytes = Buffer.alloc(end + CHECKSUM_BYTES);
  let at = MARK.copy(bytes);
  for (const number of [format, jsonLength, cache.length]) at = bytes.writeUInt32LE(number, at);
  bytes.write(json, at);
  cache.writeTo(bytes.subarray(at + jsonLength));
  bytes.set(checksumOf(bytes.subarray(0, end)), end);
  return bytes;
}

/** The cache is there only if this very version made it. */
export function openSet(saved: Uint8Array): {
  patterns: unknown[];
  options: CompileOptions;
  hasRules: boolean;
  cache: unknown;
} {
  if (!isUint8Array(saved))
    throw new TypeError(
      `a saved set is a Uint8Array, not ${describeType(saved)}${isAnyArrayBuffer(saved) ? '' : ': read its file first'}`,
    );
  const bytes = asBuffer(saved);
  const start = bytes.subarray(0, MARK.length);
  if (bytes.length === 0 || !start.equals(MARK.subarray(0, start.length)))
    throw new Error('this is no saved set: it does not start with the mark of one');
  if (bytes.length < HEADER_BYTES) throw new Error('the saved set is cut off inside its header');
  const [format, jsonLength, cacheLength] = [0, 4, 8].map((offset) =>
    bytes.readUInt32LE(MARK.length + offset),
  );
  if (format !== FORMATS.patterns && format !== FORMATS.rules)
    throw new Error(
      `the saved set has format ${format}, and resieve ${VERSION} reads formats ${FORMATS.patterns} and ${FORMATS.rules}: it is damaged, or needs a newer resieve`,
    );
  const end = HEADER_BYTES + jsonLength + cacheLength;
  if (bytes.length !== end + CHECKSUM_BYTES) {
    const fault = bytes.length < end + CHECKSUM_BYTES ? 'cut off or damaged' : 'damaged';
    throw new Error(
      `the saved set is ${fault}: it has ${bytes.length} bytes, and its header says ${end + CHECKSUM_BYTES}`,
    );
  }
  if (!checksumOf(bytes.subarray(0, end)).equals(bytes.subarray(end)))
    throw new Error('the saved set is damaged: its checksum does not fit');
  const contents: Contents = JSON.parse(bytes.toString('utf8', HEADER_BYTES, HEADER_BYTES + jsonLength));
  // A copy, so that the arrays are aligned and the caller may do as it likes with its bytes.
  const cache =
    contents.madeBy === madeBy()
      ? unpack(new Uint8Array(bytes.subarray(end - cacheLength, end)).buffer)
      : undefined;
  return {
    patterns: fromJson(contents),
    options: contents.options,
    hasRules: format === FORMATS.rules,
    cache,
  };
}
