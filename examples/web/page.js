import { array, max, mean, median, min, stdev } from '/ndreduce/index.js';

const REDUCTIONS = { mean, median, stdev, min, max };
const element = (id) => document.getElementById(id);

function drawMap({ shape: [height, width], data }) {
  const image = new ImageData(width, height);
  for (const [i, millimetres] of data.entries()) {
    const wet = Math.min(1, millimetres / 4000) ** 0.7;
    image.data.set([250 - 240 * wet, 246 - 180 * wet, 225 - 85 * wet, 255], 4 * i);
  }
  Object.assign(element('map'), { width, height }).getContext('2d').putImageData(image, 0, 0);
}

/** One bar a value, growing away from the map. */
function drawBars(canvas, values, sideways) {
  const context = canvas.getContext('2d');
  const top = max(values).get();
  const thickness = (sideways ? canvas.height : canvas.width) / values.length;
  const scale = (sideways ? canvas.width : canvas.height) / top;
  context.reset();
  context.fillStyle = '#3d7ab8';
  for (const [i, value] of values.toArray().entries()) {
    if (sideways) context.fillRect(0, i * thickness, value * scale, thickness);
    else context.fillRect(i * thickness, 0, thickness, value * scale);
  }
  element(`${canvas.id}-top`).value = `up to ${Math.round(top).toLocaleString('en')} mm`;
}

/** Browsers blur their clocks, so the calls are repeated until the time is long enough to read. */
function millisecondsOf(call) {
  const start = performance.now();
  let calls = 0;
  for (; performance.now() - start < 50; calls++) call();
  return (performance.now() - start) / calls;
}

function show(grid) {
  const op = REDUCTIONS[element('reduction').value];
  const reduce = () => [op(grid, { dim: 1 }), op(grid, { dim: 0 })];
  const [rows, columns] = reduce();
  drawBars(element('rows'), rows, true);
  drawBars(element('columns'), columns, false);
  millisecondsOf(reduce); // The first calls wait for the optimizing compilers.
  const { backend, engine } = op.explain(grid, { dim: 1 });
  element('status').value =
    `${op.name}: backend ${backend}, ${millisecondsOf(reduce).toFixed(3)} ms for both, on the ${engine} engine`;
}

const { values, width, height } = await (await fetch('/precipitation.json')).json();
const grid = array(values, { shape: [height, width] });
element('reduction').append(...Object.keys(REDUCTIONS).map((name) => new Option(name)));
element('reduction').addEventListener('change', () => show(grid));
drawMap(grid);
show(grid);
