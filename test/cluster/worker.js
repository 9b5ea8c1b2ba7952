// A worker process whose sources can misbehave: the name 'grid hangs once' is the array 'grid', with that fault.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { startWorker } from 'ndreduce/bullmq';
import { opener } from '../../examples/cluster/store.js';
import { lastPositive, shareAbove } from '../support/kernels.js';

const { folder, ...settings } = JSON.parse(process.argv[2]);

/** True for only one of all the workers that ask. */
function isFirst(name) {
  try {
    writeFileSync(join(folder, `${settings.queue} ${name}`), '', { flag: 'wx' });
    return true;
  } catch {
    return false;
  }
}

const FAULTS = {
  fails: () => Promise.reject(new Error('the disk is on fire')),
  hangs: () => new Promise(() => process.send('hanging')),
};

async function open(name) {
  const [array, fault, once] = name.split(' ');
  if (fault === 'unknown') throw new Error('no such array here');
  const source = await opener(folder)(fault === 'differs' ? 'packed' : array);
  const { shape, chunks, dtype, attrs } = source;
  async function getChunk(point) {
    if (fault === 'slow') await setTimeout(10);
    // This chunk lies in the middle of its job, so some have been reduced when the fault comes.
    if (`${point}` === '21,0,0' && fault in FAULTS && (!once || isFirst(name)))
      await FAULTS[fault]();
    return source.getChunk(point);
  }
  return { shape, chunks, dtype, attrs, getChunk };
}

const worker = startWorker({
  ...settings,
  open,
  reductions: [shareAbove, lastPositive],
  onError() {},
});
// The process has to end by itself once the worker is closed.
process.once('SIGTERM', () => process.disconnect());
process.once('disconnect', () => worker.close());
process.send('ready');
