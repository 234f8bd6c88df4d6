// What a replacement's author may have taken for a group or an escape, though it is none.
import { NONE } from '../common/int-list.js';
import type { Catalog } from '../patterns/catalog.js';
import { fieldOf, isLiteral } from '../patterns/spec.js';
import type { Groups } from '../syntax/tokens.js';

/** Other tools' ways to name a group. */
const FOREIGN = /\\(\d)|\\[gk]<(\w+)>|\$\+?\{(\w+)\}|\$(0)(?![.,]?\d)/;

/** A number that goes on is a price. */
const NUMBERED = /\$0?([1-9])(?![.,]?\d)/g;

/** `owners` gives the groups of each pattern that the replacement is for. */
function slipIn(replacement: string, owners: () => readonly Groups[]): string | undefined {
  const text = replacement.replaceAll('$$', ' ');
  const has =
    (wanted: string) =>
    ({ names }: Groups): boolean =>
      names.some(([name]) => name === wanted);
  const bare = [...text.matchAll(/\$([a-z_]\w*)/gi)].find(([, name]) => owners().some(has(name)));
  const [spelling, ...groups] = FOREIGN.exec(text) ?? bare ?? [];
  const name = groups.join('');
  const meant = name === '0' ? '$&' : /^\d+$/.test(name) ? `$${name}` : `$<${name}>`;
  if (spelling) return `${spelling} is plain text in a replacement (write ${meant} for a group)`;
  const unknown = [...text.matchAll(/\$<([^>]*)>/g)].find(([, other]) => !owners().every(has(other)));
  if (unknown) return `${unknown[0]} in a replacement names no group of a pattern that it is for`;
  const beyond = [...text.matchAll(NUMBERED)].find(([, group]) =>
    owners().some(({ count }) => count < Number(group)),
  );
  return beyond && `${beyond[0]} is plain text for a pattern without that group (write $$ for a dollar sign)`;
}

/** `index` is that of the pattern, or NONE for the replacement for all. */
export interface Slip {
  readonly index: number;
  readonly message: string;
}

export function replacementSlips(
  catalog: Catalog,
  patterns: readonly unknown[],
  replacement: unknown,
): Slip[] {
  const { firstIndices, reading } = catalog.data;
  const slips: Slip[] = [];
  const check = (text: unknown, index: number, owners: () => number[]): void => {
    if (typeof text !== 'string' || !/[\\$]/.test(text)) return;
    let groups: Groups[] | undefined;
    const message = slipIn(text, () => {
      groups ??= owners().map((pattern) => catalog.groups(pattern));
      return groups;
    });
    if (message) slips.push({ index, message });
  };
  if (replacement !== undefined) check(replacement, NONE, () => [...firstIndices.keys()]);
  else
    firstIndices.forEach((index, pattern) => {
      if (!isLiteral(patterns[index], reading))
        check(fieldOf(patterns[index], 'replacement'), index, () => [pattern]);
    });
  return slips;
}

/** For replacements from a shell or a file. A program's own strings have had their escapes read. */
export function escapeSlips(catalog: Catalog, patterns: readonly unknown[], replacement: unknown): Slip[] {
  return (replacement === undefined ? [...catalog.data.firstIndices] : [NONE]).flatMap((index) => {
    const [spelled] = /\\[nrt]/.exec(String(replacement ?? fieldOf(patterns[index], 'replacement'))) ?? [];
    if (!spelled) return [];
    const message = `${spelled} is a backslash and a letter in a replacement (if a line end or a tab is meant, write that itself)`;
    return { index, message };
  });
}
