// The fixed costs of element-wise functions, and the memory of a fused expression.
import * as nd from 'ndreduce';
import { formatSize, formatTime } from '../harness/format.js';
import { measure, secondsOf } from '../harness/timing.js';
import { figure, markdownTable, megabytesAddedBy, randomArray } from '../tools.js';
import { DTYPES } from '../warm.js';

const FIRST_CALL_SIZE = 1e5;
const MAP_SIZE = 1e6;

export const measures = {
  eager() {
    const [a, b] = [randomArray([100]), randomArray([100])];
    return formatTime(measure(() => nd.add(a, b), { batch: 1000 }).seconds);
  },
  /** Each expression has a structure that the process has not seen. */
  firstCalls() {
    const x = nd.lazy(randomArray([FIRST_CALL_SIZE]));
    const [first, ...later] = [nd.sqrt, nd.abs, nd.square, nd.exp].flatMap((outer) =>
      [nd.add, nd.multiply, nd.minimum].map((inner) =>
        secondsOf(() => nd.mean(outer(inner(x, 1)))),
      ),
    );
    return [first, later.sort((a, b) => a - b)[later.length >> 1]].map(formatTime);
  },
  /** V8 inlines a program's only callback. Once it has seen others, each element costs a real call. */
  map() {
    const x = randomArray([MAP_SIZE]);
    const callback = (value) => 2 * value + 1;
    const time = () => formatTime(measure(() => nd.map(callback, x)).seconds / MAP_SIZE);
    const only = time();
    for (const dtype of DTYPES) nd.map((value) => Number(value), nd.ones([1000], { dtype }));
    return [only, time()];
  },
  memory(size) {
    const x = new Uint8Array(size).fill(3);
    return `${figure(megabytesAddedBy(() => nd.mean(nd.sqrt(nd.add(nd.lazy(x), 1)))))} MB`;
  },
};

export function describe(alone, size) {
  const [first, later] = alone('firstCalls');
  const [only, amongOthers] = alone('map');
  const rows = [
    ['`add` of 100 elements', alone('eager')],
    [`The first call of a new expression, on ${formatSize(FIRST_CALL_SIZE)} elements`, later],
    ["The same, for a process's first expression, which loads the engine too", first],
    ["`map` for each element, with a program's only callback", only],
    ['The same, after other callbacks and dtypes', amongOthers],
    [
      `Memory that \`mean(sqrt(add(lazy(x), 1)))\` adds to ${formatSize(size)} bytes`,
      alone('memory'),
    ],
  ];
  return [markdownTable(['Element-wise', 'Cost'], rows)];
}
