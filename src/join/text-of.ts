// Finds a document's texts.
import { isProxy } from 'node:util/types';
import { LIMITS } from '../common/limits.js';
import { describeType } from '../common/options.js';
import type { Text } from '../common/types.js';
import { isText } from '../text/batch.js';
import type { JoinOptions } from './types.js';

/** A document's text, or null if it has none. Errors name `index`. */
export type TextOf<D> = (document: D, index: number) => Text | null;

type TextOption<D> = JoinOptions<D>['text'];

/** One for each of a document's texts. */
export function textReaders<D>(option: TextOption<D>): TextOf<D>[] {
  if (!Array.isArray(option)) return [textReader(option as keyof D | undefined)];
  if (option.length === 0) throw new TypeError('text must name at least one field');
  return option.map(textReader<D>);
}

/** A document's one text if that is a string or null, and reading it early runs none of the user's code. Else undefined. */
export function quietText<D>(document: D, option: TextOption<D>): string | null | undefined {
  if (typeof option === 'function' || typeof option === 'object') return undefined;
  let text: unknown = document;
  if (typeof document === 'object' && document !== null)
    text = isProxy(document) ? undefined : Object.getOwnPropertyDescriptor(document, option ?? 'text')?.value;
  else if (option !== undefined) return undefined;
  return text === null || (typeof text === 'string' && 3 * text.length <= LIMITS.documentBytes)
    ? text
    : undefined;
}

function textReader<D>(option: Exclude<TextOption<D>, readonly unknown[]> | keyof D): TextOf<D> {
  if (typeof option === 'function') return (document, index) => checked(option(document), index);
  if (option !== undefined && !['string', 'number', 'symbol'].includes(typeof option)) {
    throw new TypeError(`text must be the name of a field or a function, not ${describeType(option)}`);
  }
  const field = (option ?? 'text') as PropertyKey;
  return (document, index) => {
    if (option === undefined && (typeof document !== 'object' || document === null || isText(document))) {
      return checked(document, index);
    }
    if (typeof document !== 'object' || document === null || !(field in document)) {
      throw new TypeError(
        `document ${index} has no field "${String(field)}"; the option text names the field to read`,
      );
    }
    return checked(Reflect.get(document, field), index);
  };
}

function checked(text: unknown, index: number): Text | null {
  if (text === null || text === undefined) return null;
  if (!isText(text)) {
    throw new TypeError(
      `document ${index}: its text must be a string or a Uint8Array, not ${describeType(text)}`,
    );
  }
  if (3 * text.length > LIMITS.documentBytes && Buffer.byteLength(text) > LIMITS.documentBytes) {
    throw new RangeError(`document ${index}: its text is over the limit of ${LIMITS.documentBytes} bytes`);
  }
  return text;
}
