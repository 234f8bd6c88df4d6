// Each rule evaluated plainly on each record, with every leaf run alone. It shares no code with src/.
import { naive } from './oracle.js';

const isText = (value) => typeof value === 'string' || value instanceof Uint8Array;

/** `[value, whether it is in a list]` for all that `name` leads to, or undefined if it leads nowhere. */
function valuesAt(holder, name, inList) {
  if (typeof holder !== 'object' || holder === null || isText(holder)) return undefined;
  if (Array.isArray(holder) && !/^\d+(\.|$)/.test(name)) {
    const found = holder.map((item) => valuesAt(item, name, true)).filter(Boolean);
    return found.length > 0 ? found.flat() : undefined;
  }
  const member = (wanted) => {
    const keys = Object.keys(holder).filter((key) => key.toLowerCase() === wanted.toLowerCase());
    return holder[keys.includes(wanted) ? wanted : keys[0]];
  };
  if (member(name) !== undefined)
    return [member(name)].flat(Infinity).map((value) => [value, inList || Array.isArray(member(name))]);
  return [...name.matchAll(/\./g)]
    .map(({ index }) => valuesAt(member(name.slice(0, index)), name.slice(index + 1), inList))
    .find(Boolean);
}

export function textsAt(document, name) {
  return (valuesAt(isText(document) ? { text: document } : document, name, false) ?? [])
    .filter(([value]) => value !== null && value !== undefined)
    .map(([value, inList], element) => ({
      text: isText(value) ? value : String(value),
      ...(inList && { element }),
    }));
}

/**
 * A rule's `tree` is its condition without queries, and with the flags of each leaf as they apply. `texts` names
 * the fields that hold a document's text.
 */
export function naiveRules(rules, options = {}, texts = ['text']) {
  const trees = rules.map((rule) => (rule.when === undefined ? rule : rule.tree));
  const leavesOf = (tree) =>
    'pattern' in tree ? [tree] : (tree.all ?? tree.any ?? [tree.not]).flatMap(leavesOf);
  const identity = ({ pattern, literal = options.literal, flags = options.flags ?? '', isRegExp }) => {
    const letters = new Set(flags.replace('g', '') + (options.wholeWords ? 'w' : ''));
    const source = literal ? pattern.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&') : pattern;
    return JSON.stringify([source, [...letters].sort(), Boolean(isRegExp && options.backtracking)]);
  };
  const leaves = new Map(trees.flatMap(leavesOf).map((leaf) => [identity(leaf), leaf]));
  const engines = new Map(Array.from(leaves, ([key, leaf]) => [key, naive([leaf], options)]));
  const engineOf = (leaf) => engines.get(identity(leaf));
  const refused = [...trees.keys()].filter((i) =>
    leavesOf(trees[i]).some((leaf) => engineOf(leaf).refused.length > 0),
  );
  const fieldsOf = (leaf) => (leaf.field === undefined ? texts : [leaf.field]);

  function holds(tree, document) {
    if ('pattern' in tree)
      return fieldsOf(tree).some((field) =>
        textsAt(document, field).some(({ text }) => engineOf(tree).match(text).length > 0),
      );
    if (tree.not) return !holds(tree.not, document);
    const parts = tree.all ?? tree.any;
    return (
      parts.filter((part) => holds(part, document)).length >= (tree.all ? parts.length : (tree.atLeast ?? 1))
    );
  }

  const match = (document) =>
    [...trees.keys()].filter((i) => !refused.includes(i) && holds(trees[i], document));

  const rank = ({ field = texts[0] }) => (texts.includes(field) ? texts.indexOf(field) : texts.length);
  const byName = (a = texts[0], b = texts[0]) => Number(a > b) - Number(a < b);
  const inOrder = (a, b) =>
    rank(a) - rank(b) ||
    byName(a.field, b.field) ||
    (a.element ?? 0) - (b.element ?? 0) ||
    a.start - b.start ||
    a.patternIndex - b.patternIndex ||
    a.end - b.end;

  function matchesOf(patternIndex, document) {
    const shown = (tree) => ('pattern' in tree ? [tree] : (tree.all ?? tree.any ?? []).flatMap(shown));
    const searches = shown(trees[patternIndex]).flatMap((leaf) =>
      fieldsOf(leaf).map((field) => [identity(leaf) + field, [leaf, field]]),
    );
    const isNamed = rules[patternIndex].when !== undefined || texts.length > 1;
    const matches = [...new Map(searches).values()].flatMap(([leaf, field]) =>
      textsAt(document, field).flatMap(({ text, ...place }) =>
        (engineOf(leaf).byPattern(text)[0] ?? []).map((found) => ({
          ...found,
          patternIndex,
          ...(isNamed && { field }),
          ...place,
        })),
      ),
    );
    return matches.sort(inOrder);
  }

  /** `[index, its matches]` for each rule that holds. */
  const byRule = (document) => match(document).map((index) => [index, matchesOf(index, document)]);

  function join(documents, { how = 'inner', detail, pick } = {}) {
    const rows = [];
    const add = (documentIndex, patternIndex, found) => {
      const lists = found.map(([, list]) => list);
      const matches =
        detail === 'first' ? lists.flatMap((list) => list.slice(0, 1)) : lists.flat().sort(inOrder);
      rows.push({
        documentIndex,
        patternIndex,
        ...(detail && (detail === 'count' ? { count: matches.length } : { matches })),
      });
    };
    documents.forEach((document, d) => {
      const all = detail ? byRule(document) : match(document).map((index) => [index, []]);
      const found = all.slice(0, pick === 'first' ? 1 : undefined);
      if (found.length === 0 && ['left', 'full', 'anti'].includes(how)) add(d, null, []);
      else if (found.length > 0 && how === 'semi') add(d, null, found);
      else if (how !== 'anti') for (const own of found) add(d, own[0], [own]);
    });
    const matched = new Set(rows.map((row) => row.patternIndex));
    for (const index of how === 'right' || how === 'full' ? rules.keys() : [])
      if (!matched.has(index)) add(null, index, []);
    return rows;
  }

  return { refused, match, byRule, inOrder, join };
}
