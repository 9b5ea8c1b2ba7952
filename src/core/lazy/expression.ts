/** An expression is a small graph: operations on arrays, constants and the slots of a formula. */
import { isMissing } from '../cast.js';
import {
  type Data,
  type DType,
  holdsNumbers,
  isBig,
  isFloat,
  sizeOf,
  type TypedArray,
} from '../dtypes.js';
import type { Layout } from '../shape.js';
import type { Operation } from './operation.js';

/** `length` elements of a typed array, or bits of a bitmap, from `offset` on. Without a buffer, all bits are set. */
export interface Segment {
  readonly length: number;
  readonly offset: number;
  readonly buffer: TypedArray | undefined;
}

/** Where the elements of a column lie, for reading them in place. Each function gives those of a span. */
export interface Stored {
  readonly type: DType | 'bit';
  segments(start: number, count: number): Segment[];
  /** The bitmap of the elements that are not null. */
  readonly validity?: ((start: number, count: number) => Segment[]) | undefined;
  /** What a null is read as, if not NaN. */
  readonly missing?: number;
}

/** Elements that lie in no one typed array: in several, in bits, or nowhere until they are asked for. */
export interface Column {
  readonly length: number;
  /** Writes `count` elements, from number `start` on, into a buffer of their dtype from `at` on. */
  copy(start: number, count: number, to: Data, at: number): void;
  readonly stored?: Stored | undefined;
  /** For 64-bit integers with nulls, which `copy` gives as generic elements: those two apart. A null's value is arbitrary. */
  readonly integers?:
    | { readonly dtype: DType; readonly values: Column; readonly present: Column }
    | undefined;
}

/** An array in an expression. It broadcasts to the shape of the whole. */
export interface Leaf extends Layout {
  readonly kind: 'leaf';
  readonly dtype: DType;
  readonly data: Data | Column;
}

export interface Constant {
  readonly kind: 'constant';
  /** `generic` for what is no number: a bigint or a string. */
  readonly dtype: 'float64' | 'generic';
  readonly value: unknown;
}

/** Stands for a value that is filled in later, by its number. */
export interface Slot {
  readonly kind: 'slot';
  readonly dtype: 'float64';
  readonly number: number;
}

export interface Application {
  readonly kind: 'application';
  readonly operation: Operation;
  readonly operands: readonly Expression[];
  readonly dtype: DType;
  /** It is computed in float32. */
  readonly single: boolean;
  /** It, or a part of it, is computed an element at a time, on values that float64 may not hold. */
  readonly exact: boolean;
}

export type Expression = Leaf | Constant | Slot | Application;

export function isColumn(data: Data | Column): data is Column {
  return !Array.isArray(data) && !ArrayBuffer.isView(data);
}

export function leafOf({ dtype, data, shape, strides, offset }: Omit<Leaf, 'kind'>): Leaf {
  return { kind: 'leaf', dtype, data, shape, strides, offset };
}

export function constantOf(value: unknown): Constant {
  return { kind: 'constant', dtype: typeof value === 'number' ? 'float64' : 'generic', value };
}

/** Whether float32 holds every value that the expression can have. */
export function fitsFloat32(node: Expression): boolean {
  if (node.kind === 'constant')
    return typeof node.value === 'number' && Object.is(Math.fround(node.value), node.value);
  const isSingle = node.kind === 'application' && node.single;
  return isSingle || node.dtype === 'float32' || sizeOf(node.dtype) < 4;
}

export function isExact(node: Expression): boolean {
  return node.kind === 'application' && node.exact;
}

/** Whether storing an element in the node's dtype can be refused. */
export function mayRefuse(node: Expression): boolean {
  return node.kind === 'application' && needsCast(node.operation, node.operands, node.dtype);
}

/** Whether a node's dtype is not the one that its operation gives, so that storing can refuse a value. */
function needsCast({ result }: Operation, [first]: readonly Expression[], dtype: DType): boolean {
  const own = result === 'same' ? first.dtype : result;
  return !isFloat(dtype) && !(dtype === own && holdsNumbers(dtype));
}

/** A generic array is judged by its first value. Should a bigint come later, it has to be a safe integer. */
function holdsBigints(node: Expression): boolean {
  if (node.kind !== 'leaf' || node.dtype !== 'generic') return isBig(node.dtype);
  if (isColumn(node.data)) return node.data.integers !== undefined;
  return typeof (node.data as unknown[]).find((item) => !isMissing(item)) === 'bigint';
}

function needsExactOperand(operation: Operation, operand: Expression): boolean {
  if (operation.takesAnything) return !holdsNumbers(operand.dtype);
  const isBigint = operand.kind === 'constant' && typeof operand.value === 'bigint';
  return operation.exact !== undefined && (isBigint || holdsBigints(operand));
}

/** The operation on its operands, with each result stored as `dtype`. */
export function apply(
  operation: Operation,
  operands: readonly Expression[],
  dtype: DType,
): Application {
  const { inFloat32, conditions = 0 } = operation;
  const mayBeSingle = inFloat32 === 'always' || (inFloat32 === 'result' && dtype === 'float32');
  return {
    kind: 'application',
    operation,
    operands,
    dtype,
    single: mayBeSingle && operands.every((operand, i) => i < conditions || fitsFloat32(operand)),
    exact:
      !operation.loop ||
      needsCast(operation, operands, dtype) ||
      operands.some((operand) => isExact(operand) || needsExactOperand(operation, operand)),
  };
}

/** Every node under the roots, once, and after its operands. */
export function nodesOf(roots: readonly Expression[]): Expression[] {
  if (roots.length === 1 && roots[0].kind !== 'application') return [roots[0]];
  const nodes = new Set<Expression>();
  const visit = (node: Expression): void => {
    if (nodes.has(node)) return;
    if (node.kind === 'application') node.operands.forEach(visit);
    nodes.add(node);
  };
  roots.forEach(visit);
  return [...nodes];
}

/** Makes a function that copies expressions with their ends replaced. What they share stays shared. */
export function substituter(
  replace: (end: Leaf | Constant | Slot) => Expression,
): (root: Expression) => Expression {
  const copies = new Map<Expression, Expression>();
  const copy = (node: Expression): Expression => {
    const result =
      copies.get(node) ??
      (node.kind === 'application'
        ? apply(node.operation, node.operands.map(copy), node.dtype)
        : replace(node));
    copies.set(node, result);
    return result;
  };
  return copy;
}
