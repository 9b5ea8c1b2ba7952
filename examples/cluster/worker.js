// A worker process. On a real cluster, one runs for each core of each machine.
import { startWorker } from 'ndreduce/bullmq';
import { opener } from './store.js';

const { connection, queue, folder } = JSON.parse(process.argv[2]);
const worker = startWorker({ connection, queue, open: opener(folder) });
for (const event of ['SIGTERM', 'disconnect'])
  process.once(event, () => worker.close().then(() => process.exit()));
process.send('ready');
