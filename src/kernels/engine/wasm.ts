/** Runs the WebAssembly build, whose memory holds only copies of a few spans of the callers' arrays. */
import type { TypedArray } from '../../core/dtypes.js';
import { CORE, INITIAL_PAGES, TABLE_LENGTH } from './binaries.js';
import { type CompiledEngine, type Entry, type Loaded, messageOf, unavailable } from './engine.js';

/** A memory cannot shrink, so one that a call has grown past this is dropped. */
const MOST_KEPT_BYTES = 32 * 2 ** 20;

/** The functions of the modules that have been linked: see hosts/wasm.cpp and entries.h. */
type Exports = Record<string, (...numbers: number[]) => number>;

type Words = Uint8Array | Uint16Array | Int32Array;

/** The bytes of `array` as unsigned or 32-bit integers, which unlike floats keep any bits. */
function wordsOf({ buffer, byteOffset, byteLength }: ArrayBufferView, elementSize: number): Words {
  const kind = elementSize === 1 ? Uint8Array : elementSize === 2 ? Uint16Array : Int32Array;
  return new kind(buffer as ArrayBuffer, byteOffset, byteLength / kind.BYTES_PER_ELEMENT);
}

function bytesOf(hex: string): Uint8Array<ArrayBuffer> {
  const digitAt = (i: number): number => (hex.charCodeAt(i) & 15) + 9 * (hex.charCodeAt(i) >> 6);
  const bytes = new Uint8Array(hex.length / 2);
  for (let i = 0; i < bytes.length; i++) bytes[i] = 16 * digitAt(2 * i) + digitAt(2 * i + 1);
  return bytes;
}

const modules = /* @__PURE__ */ new Map<string, WebAssembly.Module>();

function moduleOf(binary: string): WebAssembly.Module {
  const module = modules.get(binary) ?? new WebAssembly.Module(bytesOf(binary));
  modules.set(binary, module);
  return module;
}

/** The core and the modules that have been needed so far, in one memory. */
class Instance {
  readonly #memory = new WebAssembly.Memory({ initial: INITIAL_PAGES });
  readonly #table = new WebAssembly.Table({ element: 'anyfunc', initial: TABLE_LENGTH });
  readonly #linked = new Set<string>();
  readonly #exports: Exports = {};
  #heap = new Uint8Array(0);
  #buffers: readonly TypedArray[] = [];

  constructor() {
    this.#link(CORE);
  }

  #link(binary: string): void {
    const module = moduleOf(binary);
    const env: WebAssembly.ModuleImports = {
      ...this.#exports,
      memory: this.#memory,
      __indirect_function_table: this.#table,
    };
    // A table of folds may be linked later, or never: see folds/fold.h.
    for (const { name } of WebAssembly.Module.imports(module))
      env[name] ??= () => this.#exports[name]?.() ?? 0;
    const host = { copy: this.#copy.bind(this), fail: this.#fail.bind(this) };
    Object.assign(this.#exports, new WebAssembly.Instance(module, { env, host }).exports);
    this.#linked.add(binary);
  }

  /** Growing the memory empties the views of it. */
  get heap(): Uint8Array {
    if (this.#heap.length === 0) this.#heap = new Uint8Array(this.#memory.buffer);
    return this.#heap;
  }

  run(entry: Entry, plan: Float64Array, buffers: readonly TypedArray[]): boolean {
    for (const binary of entry.modules) if (!this.#linked.has(binary)) this.#link(binary);
    const count = plan.length + 2 * buffers.length;
    const address = this.#exports.reserve(count);
    const numbers = new Float64Array(this.heap.buffer, address, count);
    numbers.set(plan);
    for (let i = 0, at = plan.length; i < buffers.length; i++) {
      numbers[at++] = buffers[i].BYTES_PER_ELEMENT;
      numbers[at++] = buffers[i].length;
    }
    this.#buffers = buffers;
    const answer = this.#exports[entry.name](
      this.#exports.openPlan(address, plan.length, buffers.length),
    );
    this.#buffers = [];
    return answer !== 0;
  }

  /** Copies `count` elements of a buffer, `stride` apart from number `first`, to an address or `out` from it. */
  #copy(buffer: number, first: number, stride: number, count: number, at: number, out: number) {
    const array = this.#buffers[buffer];
    const size = array.BYTES_PER_ELEMENT;
    const address = at >>> 0;
    if (stride === 1 || count === 1) {
      const span = new Uint8Array(array.buffer, array.byteOffset + first * size, count * size);
      if (out) span.set(this.heap.subarray(address, address + span.length));
      else this.heap.set(span, address);
      return;
    }
    const outside = wordsOf(array, size);
    const inside = wordsOf(this.heap.subarray(address, address + count * size), size);
    const each = size / inside.BYTES_PER_ELEMENT;
    for (let word = 0; word < each; word++) {
      let outer = first * each + word;
      if (out)
        for (let i = word; i < inside.length; i += each, outer += stride * each)
          outside[outer] = inside[i];
      else
        for (let i = word; i < inside.length; i += each, outer += stride * each)
          inside[i] = outside[outer];
    }
  }

  #fail(reason: number): never {
    if (reason === 0) throw new RangeError('cannot allocate working memory');
    const letters = this.heap.subarray(reason, this.heap.indexOf(0, reason));
    throw new TypeError(String.fromCharCode(...letters));
  }
}

export function loadWasm(): Loaded {
  try {
    let idle: Instance | undefined = new Instance();
    const run: CompiledEngine['run'] = (entry, numbers, length, buffers) => {
      // A call that throws leaves its stack behind, so that instance is not used again.
      const instance = idle ?? new Instance();
      idle = undefined;
      const answer = instance.run(entry, numbers.subarray(0, length), buffers);
      if (instance.heap.length <= MOST_KEPT_BYTES) idle = instance;
      return answer;
    };
    return { name: 'wasm', isa: 'simd128', run };
  } catch (error) {
    return unavailable(
      `WebAssembly did not start (${messageOf(error)}). It needs SIMD, address space, and 'wasm-unsafe-eval' in any content security policy.`,
    );
  }
}
