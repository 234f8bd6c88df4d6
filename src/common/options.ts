/** `value`, or the first of `allowed` if it is undefined. Anything else is an error that names the option. */
export function oneOf<T>(name: string, value: T | undefined, allowed: readonly T[]): T {
  if (value === undefined) return allowed[0];
  if (allowed.includes(value)) return value;
  const choices = allowed.flatMap((choice) => (choice === undefined ? [] : [JSON.stringify(choice)]));
  throw new TypeError(`${name} must be one of ${choices.join(', ')}, not ${JSON.stringify(value)}`);
}

/** A lone text is iterable too, by character or byte, which is never what its caller means. */
export function requireCollection(name: string, value: unknown, allowAsync = false): void {
  const iterable =
    typeof value === 'object' &&
    value !== null &&
    (Symbol.iterator in value || (allowAsync && Symbol.asyncIterator in value));
  if (!iterable || value instanceof Uint8Array) {
    throw new TypeError(`${name} must be an array or another iterable; put a single one in an array`);
  }
}
