// Finds the one value of a record's field, to read, carry or rewrite it. Those of rules may be many: see text/field-texts.

export type Fields = Record<string, unknown>;

function keyIn(members: object, name: string): string | undefined {
  if (Object.hasOwn(members, name)) return name;
  const lower = name.toLowerCase();
  return Object.keys(members).find((key) => key.toLowerCase() === lower);
}

/**
 * What `name` leads to from `value`: a member by that name, by that in any letter case, or by a path such as
 * `user.bio`. `open` gives the members of a value that has any.
 */
export function follow<T>(
  value: T | undefined,
  name: string,
  open: (value: T) => Readonly<Record<string, T>> | undefined,
): T | undefined {
  const members = value === undefined ? undefined : open(value);
  if (!members) return undefined;
  const key = keyIn(members, name);
  if (key !== undefined) return members[key];
  for (let dot = name.indexOf('.'); dot >= 0; dot = name.indexOf('.', dot + 1)) {
    const outer = keyIn(members, name.slice(0, dot));
    const inner = outer === undefined ? undefined : follow(members[outer], name.slice(dot + 1), open);
    if (inner !== undefined) return inner;
  }
  return undefined;
}

const asFields = (value: unknown): Fields | undefined =>
  typeof value === 'object' && value !== null ? (value as Fields) : undefined;

export function fieldOf(record: unknown, name: string): unknown {
  return follow(record, name, asFields);
}

/** How many strings `name` could mean, in any letter case and by any path. `follow` takes one way. */
export function countStrings(value: unknown, name: string): number {
  const members = asFields(value);
  if (!members) return 0;
  let count = 0;
  for (const key of Array.isArray(value) ? name.split('.', 1) : Object.keys(members)) {
    const isLast = key.length === name.length;
    if (!isLast && name[key.length] !== '.') continue;
    if (key.toLowerCase() !== name.slice(0, key.length).toLowerCase()) continue;
    count += isLast
      ? Number(typeof members[key] === 'string')
      : countStrings(members[key], name.slice(key.length + 1));
  }
  return count;
}
