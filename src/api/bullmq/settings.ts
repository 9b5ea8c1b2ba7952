/** What a cluster and its workers are both told. */
import type { ConnectionOptions } from 'bullmq';
import {
  type Callback,
  type Check,
  checkFunction,
  checkString,
  numberCheck,
} from '../../core/checks.js';
import { wrongKind, wrongValue } from '../../core/errors.js';
import { later } from '../../dispatch/options.js';
import type { QueueSettings } from './types.js';

/** BullMQ's own wait between attempts to connect grows to 20 seconds, which a short outage is not worth. */
const RECONNECT_MS = 500;

/** BullMQ would take options that name no server to mean this machine. */
const checkConnection: Check<ConnectionOptions> = (caller, name, value) => {
  const given = Object(typeof value === 'string' && value ? { url: value } : value);
  if (typeof given.duplicate === 'function') return given;
  if (!['host', 'port', 'path', 'url', 'sentinels'].some((key) => given[key]))
    throw wrongKind(caller, name, 'a Redis to use, as { host, port }, a URL or a client', value);
  return { retryStrategy: () => RECONNECT_MS, maxRetriesPerRequest: null, ...given };
};

const checkQueue: Check<string> = (caller, name, value) => {
  const queue = checkString(caller, name, value);
  if (queue && !queue.includes(':')) return queue;
  throw wrongValue(caller, name, "a name that is not empty and has no ':'", value);
};

/** A timer of Node takes no longer time. */
export const checkMilliseconds = /* @__PURE__ */ numberCheck(
  'a whole number of milliseconds, from 1 to 2^31 - 1',
  (value) => Number.isInteger(value) && value > 0 && value < 2 ** 31,
);

/** These take any value, and `checkSettings` then looks at it, given or not. */
export const SETTINGS = { connection: later, queue: later, open: later };

export function checkSettings(
  caller: string,
  { connection, queue = 'ndreduce', open }: Partial<Record<keyof QueueSettings, unknown>>,
): { connection: ConnectionOptions; queue: string; open: Callback } {
  return {
    connection: checkConnection(caller, 'connection', connection),
    queue: checkQueue(caller, 'queue', queue),
    open: checkFunction(caller, 'open', open),
  };
}
