import { LIMITS } from '../common/limits.js';
import type { Text } from '../common/types.js';
import { describeType, isText } from '../text/subject.js';
import type { JoinOptions } from './types.js';

/** A document's text, or null if it has none. Errors name `index`. */
export type TextOf<D> = (document: D, index: number) => Text | null;

export function textReader<D>(option: JoinOptions<D>['text']): TextOf<D> {
  if (typeof option === 'function') return (document, index) => checked(option(document), index);
  if (option !== undefined && !['string', 'number', 'symbol'].includes(typeof option)) {
    throw new TypeError(`text must be the name of a field or a function, not ${describeType(option)}`);
  }
  const field = option ?? 'text';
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
