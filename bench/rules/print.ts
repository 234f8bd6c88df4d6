// print.js CORPUS COUNT: the lines and so many rules as JSON, for the Spark benchmark.
import { linesOf, makeRules, queryOf } from './workload.js';

const [corpus, count] = process.argv.slice(2);
const lines = linesOf(corpus);
const trees = makeRules(lines, Number(count), 1);
console.log(JSON.stringify({ lines, trees, queries: trees.map((tree) => queryOf(tree)) }));
