// The process of isolated.ts.
import { peakMb } from './measure.js';

const [url, name, argument] = process.argv.slice(2);
const result = await (await import(url))[name](JSON.parse(argument));
console.log(JSON.stringify({ ...result, peakMb: peakMb() }));
