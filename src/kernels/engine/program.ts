/** Writes expressions as the nodes that read/program.h interprets. */

import { type DType, isBig, isFloat } from '../../core/dtypes.js';
import {
  type Application,
  type Expression,
  isColumn,
  type Leaf,
  nodesOf,
} from '../../core/lazy/expression.js';
import type { PlanWriter } from './encode.js';
import type { Input } from './inputs.js';

/** What an operation is computed in. `wide` is a 128-bit integer. */
type WorkingType = 'float64' | 'float32' | 'wide' | 'bit';

/** An operation on earlier nodes, a conversion of one, an input by its number, or a constant by its two halves. */
interface Node {
  readonly name: string;
  readonly type: WorkingType | DType;
  readonly operands: readonly number[];
}

const bits = /* @__PURE__ */ new DataView(/* @__PURE__ */ new ArrayBuffer(8));

function isBigint(node: Expression): boolean {
  return isBig(node.dtype) || (node.kind === 'constant' && typeof node.value === 'bigint');
}

/** Whether it is a bare number that no integer stands for: a fraction, -0, an infinity or NaN. */
function isOnlyFloat(node: Expression): boolean {
  if (node.kind !== 'constant' || typeof node.value !== 'number') return false;
  return !Number.isInteger(node.value) || Object.is(node.value, -0);
}

/** Whether each of its values is a whole number of at most 64 bits. */
function isWhole(node: Expression): boolean {
  if (node.kind !== 'constant') return !isFloat(node.dtype) && node.dtype !== 'generic';
  const value = node.value as number;
  return !isOnlyFloat(node) && value >= -(2 ** 63) && value < 2 ** 64;
}

/** `undefined` where each element decides whether it is computed as a bigint or as a float. */
function workingTypeOf(node: Application): WorkingType | undefined {
  const { operation, operands, dtype, single } = node;
  const values = operands.slice(operation.conditions);
  if (values.length === 0) return 'bit';
  if (!operation.exact || !(isBig(dtype) || values.some(isBigint)))
    return single ? 'float32' : 'float64';
  // Rounding keeps the order of numbers, so it can come first where the operation only chooses.
  const onlyChooses = operation.inFloat32 === 'always' && operation.result !== 'bool';
  if (!isBig(dtype) && (onlyChooses || values.some(isOnlyFloat))) return 'float64';
  return values.every(isWhole) ? 'wide' : undefined;
}

function isCompiled(node: Expression, plainArrays: boolean): boolean {
  if (node.kind === 'constant') return ['number', 'bigint'].includes(typeof node.value);
  if (node.kind === 'leaf' && Array.isArray(node.data)) return plainArrays;
  if (node.kind === 'slot' || node.dtype === 'generic') return false;
  if (node.kind === 'leaf') return true;
  const { loop, isPlainOnly } = node.operation;
  return loop !== undefined && !isPlainOnly && workingTypeOf(node) !== undefined;
}

/** Whether the engines can compute the expressions. Of `generic` elements they read only `plainArrays`. */
export function compiles(roots: readonly Expression[], plainArrays: boolean): boolean {
  return nodesOf(roots).every((node) => isCompiled(node, plainArrays));
}

/** A list of nodes, each of which refers to earlier ones by their numbers. */
export class Program {
  readonly inputs: Input[] = [];
  readonly #nodes: Node[] = [];
  readonly #operandOf: (leaf: Leaf) => number;
  readonly #byExpression = new Map<Expression, number>();

  /** `operandOf` gives the number that a leaf has in the axes of the walk. */
  constructor(operandOf: (leaf: Leaf) => number) {
    this.#operandOf = operandOf;
  }

  /** The number of the node for an expression that `compiles`. */
  add(expression: Expression): number {
    let node = this.#byExpression.get(expression);
    if (node !== undefined) return node;
    if (expression.kind === 'leaf') node = this.#leaf(expression);
    else if (expression.kind === 'constant') node = this.#constant(expression.value, 'float64');
    else node = this.#application(expression as Application);
    this.#byExpression.set(expression, node);
    return node;
  }

  write(plan: PlanWriter): void {
    plan.number(this.#nodes.length);
    for (const { name, type, operands } of this.#nodes) {
      plan.write(name);
      plan.write(type);
      plan.list(operands);
    }
  }

  #step(name: string, type: Node['type'], ...operands: number[]): number {
    return this.#nodes.push({ name, type, operands }) - 1;
  }

  #input(leaf: Leaf, part: Input['part']): number {
    const operand = this.#operandOf(leaf);
    const known = this.inputs.findIndex(
      (input) => input.operand === operand && input.part === part,
    );
    const number = known < 0 ? this.inputs.push({ leaf, operand, part }) - 1 : known;
    return this.#step('input', leaf.dtype === 'generic' ? 'float64' : leaf.dtype, number);
  }

  #constant(value: unknown, working: WorkingType): number {
    const type = working !== 'wide' ? 'float64' : (value as number) < 0 ? 'int64' : 'uint64';
    if (working === 'wide') bits.setBigUint64(0, BigInt(value as number));
    else bits.setFloat64(0, Number(value));
    return this.#step('constant', type, bits.getUint32(0), bits.getUint32(4));
  }

  #convert(value: number, type: Node['type']): number {
    return this.#step('convert', type, value);
  }

  /** Nulls get their stand-in, and any byte of `bool` but 0 is 1. */
  #leaf(leaf: Leaf): number {
    const values = this.#input(leaf, 'values');
    if (leaf.dtype === 'bool') return this.#convert(values, 'bit');
    if (!isColumn(leaf.data) || !leaf.data.stored?.validity) return values;
    const type = leaf.dtype === 'float32' ? leaf.dtype : 'float64';
    const missing = this.#constant(leaf.data.stored.missing ?? NaN, type);
    return this.#step('where', type, this.#input(leaf, 'validity'), values, missing);
  }

  #application(node: Application): number {
    const { operation, dtype } = node;
    const type = workingTypeOf(node) as WorkingType;
    const operands = node.operands.map((operand, i) =>
      operand.kind === 'constant' && i >= (operation.conditions ?? 0)
        ? this.#constant(operand.value, type)
        : this.add(operand),
    );
    const result = this.#operation(node, type, operands);
    // A float32 value stands for the same float64 one, and a bit for a `bool`.
    if (dtype === (operation.result === 'bool' ? 'bool' : 'float64') && type !== 'wide')
      return result;
    return operation.result === 'bool' && dtype === 'bool' ? result : this.#convert(result, dtype);
  }

  /** An operation that has no row in elements/operations.cpp is written with those that have. */
  #operation(node: Application, type: WorkingType, operands: number[]): number {
    const { operation, operands: given, dtype } = node;
    const step = (name: string, ...own: number[]): number => this.#step(name, type, ...own);
    const [a, b, c] = operands;
    switch (operation.name) {
      case 'toFloat':
        return isBigint(given[0]) ? this.#convert(a, type) : a;
      case 'square':
        return step('multiply', a, a);
      case 'equal':
        return a === b && type !== 'wide' ? step('isNumber', a) : step('equal', a, b);
      case 'greater':
        return step('less', b, a);
      case 'greaterEqual':
        return step('lessEqual', b, a);
      case 'clip':
        return step('minimum', step('maximum', a, b), c);
      case 'nanUnless':
        return step('where', a, b, this.#constant(NaN, type));
      case 'polyval':
        return operands
          .slice(1)
          .reduce((value, next) => step('add', step('multiply', value, a), next));
      case 'floor':
      case 'ceil':
      case 'round':
        return type === 'wide' ? a : step(operation.name, a);
      case 'multiply': {
        const product = step('multiply', a, b);
        if (type !== 'wide' || !isFloat(dtype)) return product;
        // A whole zero has no sign, so that of the floats is taken.
        const rounded = this.#step('multiply', 'float64', a, b);
        return this.#step('where', 'float64', product, product, rounded);
      }
      default:
        return step(operation.name, ...operands);
    }
  }
}
