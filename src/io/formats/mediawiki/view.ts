// The revisions in a piece of a MediaWiki export.
import { joined, respelling } from '../../../common/parts.js';
import { Fault } from '../../input-error.js';
import { addEscaped } from '../escapes.js';
import type { Reading, View } from '../format.js';
import type { DumpLayout } from './cutter.js';
import { textNotation, textOf } from './xml.js';

export function dumpView(bytes: Buffer, { columns }: Reading, { fields, starts, spans }: DumpLayout): View {
  const isColumn = columns[0].toLowerCase() === 'text';
  return {
    count: fields.length,
    startOf: (index) => starts[index],
    fields(index, withText) {
      const [start, end] = [spans[3 * index], spans[3 * index + 1]];
      const wanted = start <= end && (withText || !isColumn);
      return { ...fields[index], text: wanted ? textOf(bytes.toString('utf8', start, end)) : null };
    },
    addTexts: (batch, plainly) =>
      isColumn && addEscaped(batch, bytes, 'entities', { spans, first: 0, stride: 3 }, plainly),
    rewrite(index, text, parts, script) {
      if (!isColumn) throw new Fault('only the field "text" of a dump can be rewritten');
      const [start, end] = [spans[3 * index], spans[3 * index + 1]];
      // XML allows a plain ">" anywhere but there.
      const endsData = bytes.subarray(start, end).includes('>') && joined(text, parts).includes(']]>');
      script.splice(
        start,
        end,
        endsData ? respelling('>', text, parts) : parts,
        textNotation(bytes, start, end, text.length),
      );
    },
  };
}
