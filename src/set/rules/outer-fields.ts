// Finds the fields that may hold a text or an object, as `error` does in `error:boom OR error.message:boom`.
import { partsAt, type Rules, Term } from '../../rules/code.js';
import { pathsTo } from '../../text/field-texts.js';

const outerPaths = (field: string): string[] => pathsTo(field).slice(0, -1);

/**
 * Each leaf on one of these has an alternative that looks for the same pattern inside it. Any other leaf would miss an
 * object's texts in silence. `patterns` gives by leaf its distinct pattern.
 */
export function outerFields({ code, roots, fields, leafFields }: Rules, patterns: Int32Array): Set<string> {
  const outer = new Set(fields.flatMap(outerPaths));
  const found = new Set(fields.filter((field) => outer.has(field)));
  const fieldOf = (leaf: number): string => fields[leafFields[leaf]] ?? '';

  /** The leaves that OR alone joins in the term at `at`. Its other parts are checked on their own. */
  function alternativesAt(at: number): number[] {
    if (!(code[at] & Term.Junction)) return [code[at] >> Term.Shift];
    const isOr = code[at] >> Term.Shift === 1;
    return partsAt(code, at).flatMap((part) => {
      if (isOr && !(code[part] & Term.Negated)) return alternativesAt(part);
      check(part);
      return [];
    });
  }

  function check(at: number): void {
    const leaves = alternativesAt(at);
    const inside = new Set(
      leaves.flatMap((leaf) => outerPaths(fieldOf(leaf)).map((path) => `${patterns[leaf]} ${path}`)),
    );
    for (const leaf of leaves)
      if (!inside.has(`${patterns[leaf]} ${fieldOf(leaf)}`)) found.delete(fieldOf(leaf));
  }

  for (let rule = 0; rule < roots.length && found.size > 0; rule++) check(roots[rule]);
  return found;
}
