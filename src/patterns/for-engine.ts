// A pattern as each engine is to read it, which is how the catalog holds it.
import { regExpFault } from '../engine/regexp-engine.js';
import { needsRespelling, respell } from '../syntax/respell.js';
import { Unspellable } from '../syntax/respell-class.js';
import { unaccentedPattern } from '../syntax/unaccented.js';
import { ENGINE_FLAGS, engineFlags, Flag, readFlags, type Spec } from './spec.js';

export function forRe2(spec: Spec, ignoreAccents: boolean): Spec {
  return ignoreAccents ? { ...spec, source: unaccentedPattern(spec.source, 're2') } : spec;
}

/** The pattern in RegExp's own syntax, or else why RegExp cannot run it. */
export function forRegExp({ source, flags }: Spec, ignoreAccents: boolean): Spec | string {
  // The u flag must not make an error of a pattern that is valid without it.
  const unicode = (flags & Flag.Unicode) !== 0 && regExpFault(source, engineFlags(flags)) === undefined;
  if (flags & Flag.FromRegExp || !needsRespelling(source, unicode)) {
    const kept = unicode ? flags : flags & ~Flag.Unicode;
    const read = ignoreAccents ? unaccentedPattern(source, unicode ? 'unicode' : 'regexp') : source;
    return regExpFault(source, engineFlags(kept)) ?? { source: read, flags: kept };
  }
  try {
    // Accents go first, since a named class that is spelled out as ranges must gain no base letters.
    const spelled = respell(ignoreAccents ? unaccentedPattern(source, 'mixed') : source, engineFlags(flags));
    const spec = { source: spelled.source, flags: (flags & ~ENGINE_FLAGS) | readFlags(spelled.flags) };
    return regExpFault(spelled.source, spelled.flags) ?? spec;
  } catch (error) {
    if (error instanceof Unspellable) return error.message;
    throw error;
  }
}
