// Loaded into `resieve serve` by the tests. Each process leaves its id in a folder, and while that
// folder has a file named "armed", the one that removes it dies halfway through its second batch's reply.
import { unlinkSync, writeFileSync, writeSync } from 'node:fs';

const folder = new URL(import.meta.url).searchParams.get('folder');
writeFileSync(`${folder}/${process.pid}.pid`, '');

function disarm() {
  try {
    unlinkSync(`${folder}/armed`);
    return true;
  } catch {
    return false;
  }
}

const write = process.stdout.write.bind(process.stdout);
let replies = 0;
process.stdout.write = (reply, done) => {
  if (++replies === 3 && disarm()) {
    writeSync(1, reply.subarray(0, reply.length >> 1));
    process.kill(process.pid, 'SIGKILL');
  }
  return write(reply, done);
};
