// Finds the fields that may hold a text or an object, as `error` does in `error:boom OR error.message:boom`.
import { leavesAt, type Rules } from '../../rules/code.js';
import { pathsTo } from '../../text/field-texts.js';

/** Those of `names` that another lies inside. */
function outerOf(names: readonly string[]): Set<string> {
  const outer = new Set(names.flatMap((name) => pathsTo(name.toLowerCase()).slice(0, -1)));
  return new Set(names.filter((name) => outer.has(name.toLowerCase())));
}

/** Each rule that reads one of these also reads inside it. Any other rule would miss an object's texts in silence. */
export function outerFields({ code, roots, fields, leafFields }: Rules): Set<string> {
  const found = outerOf(fields);
  for (let rule = 0; rule < roots.length && found.size > 0; rule++) {
    const names = leavesAt(code, roots[rule]).flatMap((leaf) => fields[leafFields[leaf]] ?? []);
    if (!names.some((name) => found.has(name))) continue;
    const own = outerOf(names);
    for (const name of names) if (!own.has(name)) found.delete(name);
  }
  return found;
}
