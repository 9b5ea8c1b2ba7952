// Starts and stops the processes of a cluster on one machine. The tests and the benchmark use it too.
import { fork, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const HOST = '127.0.0.1';
const children = new Set();
process.on('exit', () => {
  for (const child of children) child.kill('SIGKILL');
});
for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => process.exit(1));

/** A folder that is removed when this process ends, even by an interrupt. */
export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'ndreduce-'));
  process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Waits until `child` is ready, and gives the function that stops it. */
async function started(child, name, whenReady) {
  children.add(child);
  const ended = new Promise((resolve) => child.once('exit', resolve).once('error', resolve));
  ended.then(() => children.delete(child));
  await new Promise((resolve, reject) => {
    whenReady(resolve);
    ended.then((outcome) => reject(new Error(`${name} did not start: ${outcome}`)));
  });
  return async (signal = 'SIGTERM') => {
    child.kill(signal);
    await ended;
  };
}

async function freePort() {
  const server = createServer().listen(0, HOST);
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** A Redis on a loopback port, by default a free one. It keeps its data in `folder`, if it is to be `durable`. */
export async function startRedis(folder, { port, durable = false } = {}) {
  const connection = { host: HOST, port: port ?? (await freePort()) };
  const settings = {
    bind: HOST,
    port: connection.port,
    dir: folder,
    save: '',
    appendonly: durable ? 'yes' : 'no',
  };
  const args = Object.entries(settings).flatMap(([name, value]) => [`--${name}`, `${value}`]);
  const server = spawn('redis-server', args, { stdio: ['ignore', 'pipe', 'inherit'] });
  let log = '';
  const stop = await started(server, 'redis-server, which has to be installed,', (ready) =>
    server.stdout.on('data', (text) => {
      log += text;
      if (log.includes('Ready to accept connections')) ready();
    }),
  );
  return { connection, stop };
}

/** Runs a script that starts a worker. It gets `settings` as JSON, and sends a message when it is ready. */
export async function forkWorker(script, settings) {
  const child = fork(script, [JSON.stringify(settings)], { execArgv: [] });
  const stop = await started(child, 'a worker', (ready) => child.once('message', ready));
  return { child, stop };
}
