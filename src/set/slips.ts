// What a replacement's author may have taken for a group, though it is none.
import { NONE } from '../common/int-list.js';
import type { Catalog } from '../patterns/catalog.js';
import { fieldOf, isLiteral } from '../patterns/spec.js';

/** Other tools' ways to name a group. */
const FOREIGN = /\\(\d)|\\g<(\w+)>|\$\{(\w+)\}|\$(0)(?![.,]?\d)/;

/** `names` gives those of the groups that the replacement may refer to. */
function slipIn(replacement: string, names: () => ReadonlySet<string>): string | undefined {
  if (!/[\\$]/.test(replacement)) return undefined;
  const text = replacement.replaceAll('$$', ' ');
  const bare = [...text.matchAll(/\$([a-z_]\w*)/gi)].find(([, name]) => names().has(name));
  const [spelling, ...groups] = FOREIGN.exec(text) ?? bare ?? [];
  const name = groups.join('');
  const meant = name === '0' ? '$&' : /^\d+$/.test(name) ? `$${name}` : `$<${name}>`;
  if (spelling) return `${spelling} is plain text in a replacement (write ${meant} for a group)`;
  const unknown = [...text.matchAll(/\$<([^>]*)>/g)].find(([, other]) => !names().has(other));
  return unknown && `${unknown[0]} in a replacement names no group`;
}

/** Each with the index of its pattern, or NONE if it is in the `replacement` for all. */
export function replacementSlips(
  catalog: Catalog,
  patterns: readonly unknown[],
  replacement: unknown,
): { index: number; message: string }[] {
  const { firstIndices, reading } = catalog.data;
  const slips: { index: number; message: string }[] = [];
  const check = (text: unknown, index: number, owners: () => number[]): void => {
    let names: Set<string> | undefined;
    const namesOnce = (): Set<string> => {
      names ??= new Set(owners().flatMap((pattern) => catalog.groupNames(pattern).map(([name]) => name)));
      return names;
    };
    const message = typeof text === 'string' ? slipIn(text, namesOnce) : undefined;
    if (message) slips.push({ index, message });
  };
  if (replacement !== undefined)
    check(replacement, NONE, () => [...firstIndices.keys()].filter((pattern) => !catalog.isWord(pattern)));
  else
    firstIndices.forEach((index, pattern) => {
      if (!isLiteral(patterns[index], reading))
        check(fieldOf(patterns[index], 'replacement'), index, () => [pattern]);
    });
  return slips;
}
