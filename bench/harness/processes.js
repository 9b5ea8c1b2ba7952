// The benchmark's processes: their environment, and the lines of JSON that pass between them.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';

const ONE_THREAD = {
  NDREDUCE_THREADS: '1',
  OMP_NUM_THREADS: '1',
  OPENBLAS_NUM_THREADS: '1',
  MKL_NUM_THREADS: '1',
  VECLIB_MAXIMUM_THREADS: '1',
  NUMEXPR_NUM_THREADS: '1',
  POLARS_MAX_THREADS: '1',
  // These two would override OpenBLAS's own detection of the processor.
  OPENBLAS_CORETYPE: undefined,
  OPENBLAS_L2_SIZE: undefined,
};

const TIMEOUT_SECONDS = 120;

/**
 * A process that answers each line of JSON with one, in order: `{ reply }` or `{ error }`. It starts
 * at the first request, again after a crash, and ends with its input.
 */
export function createServer(command, args) {
  const env = { ...process.env, ...ONE_THREAD, PYTHONDONTWRITEBYTECODE: '1' };
  let running;
  function start() {
    const child = spawn(command, args, { env });
    const server = { child, waiting: [], complaint: '' };
    const complain = (text) => {
      server.complaint = String(text).trim().split('\n').at(-1);
    };
    child.on('error', ({ message }) => complain(message));
    child.stderr.on('data', complain);
    // A write fails only where the process has gone, which `close` reports.
    child.stdin.on('error', () => {});
    createInterface({ input: child.stdout }).on('line', (line) => {
      if (/^\{"(reply|error)"/.test(line)) server.waiting.shift()(JSON.parse(line));
    });
    child.on('close', (code, signal) => {
      if (running === server) running = undefined;
      const error = server.complaint || `ended with ${signal ?? code}`;
      for (const settle of server.waiting.splice(0)) settle({ error });
    });
    return server;
  }
  return {
    async ask(request) {
      running ??= start();
      const server = running;
      const timer = setTimeout(() => {
        server.complaint = `no answer in ${TIMEOUT_SECONDS} s`;
        server.child.kill();
      }, TIMEOUT_SECONDS * 1000);
      server.child.stdin.write(`${JSON.stringify(request)}\n`);
      const { reply, error } = await new Promise((settle) => server.waiting.push(settle));
      clearTimeout(timer);
      if (error !== undefined) throw new Error(error);
      return reply;
    },
    async stop() {
      if (!running) return;
      running.child.stdin.end();
      await once(running.child, 'close');
    },
  };
}

/** The other end of `createServer`, for a JavaScript process. */
export async function serve(answer) {
  for await (const line of createInterface({ input: process.stdin })) {
    try {
      console.log(JSON.stringify({ reply: await answer(JSON.parse(line)) }));
    } catch ({ message }) {
      const error = message.split('\n')[0].replace(/ imported from .*/, '');
      console.log(JSON.stringify({ error }));
    }
  }
}
