/** Turns an experiment with arrays and operators in it into JSON that refers to them by name. */
import { asDocument, isDocument, type Document } from '../experiments/document.js';
import { withoutProject } from '../experiments/inputs.js';
import { kindOf } from '../experiments/registry.js';
import { InputError, type FieldPath } from '../numerics/errors.js';
import { Operator, type MatrixFree } from '../numerics/linalg/operator.js';
import { MAX_ORDER, type SparseMatrix } from '../numerics/linalg/sparse.js';
import type { Depot } from '../runner/run.js';
import {
  fromCsr,
  fromDense,
  isNumberArray,
  type CsrMatrix,
  type DenseArray,
  type NumberArray,
} from './arrays.js';

export type InMemory = NumberArray | DenseArray | CsrMatrix | MatrixFree;

/** `T`, where typed arrays may stand for lists, and arrays or operators for stored matrices. */
export type WithArrays<T> = T extends { stored: string }
  ? T | (InMemory & Omit<T, 'stored'>) | InMemory
  : T extends readonly (infer Entry)[]
    ? readonly WithArrays<Entry>[] | (number extends Entry ? NumberArray : never)
    : T extends object
      ? { [Key in keyof T]: WithArrays<T[Key]> }
      : T;

const ARRAY_FIELDS = ['indptr', 'indices', 'data', 'shape', 'type'];
const GRAPH_FLAGS = ['binary', 'undirected', 'largestComponent'];
/** The answer of one function may go straight into the next. */
const KNOWN_FIELDS = [...ARRAY_FIELDS, ...GRAPH_FLAGS, 'result'];
/** No experiment is nearly as deep, so an object that is must hold itself. */
const MAX_DEPTH = 32;

export class Given {
  readonly document: unknown;
  private readonly builders = new Map<string, () => SparseMatrix>();
  private readonly operators = new Map<string, Operator>();

  constructor(private readonly experiment: unknown) {
    this.document = this.lift(experiment, []);
  }

  /** A project keeps a copy of each array, as it does of a file. */
  around(depot: Depot): Depot {
    const built = new Map<string, SparseMatrix>();
    return {
      ...depot,
      operators: this.operators,
      stored: (name) => {
        const matrix = this.builders.get(name)?.();
        if (matrix) built.set(name, matrix);
        return matrix ?? (depot.stored ?? withoutProject)(name);
      },
      deliver: (record, origins) =>
        depot.deliver(
          record,
          origins.map((origin) => {
            const matrix = 'stored' in origin && built.get(origin.stored);
            return matrix ? { field: origin.field, path: origin.stored, matrix } : origin;
          }),
        ),
    };
  }

  private lift(part: unknown, path: FieldPath): unknown {
    if (typeof part !== 'object' || part === null) return part;
    if (path.length > MAX_DEPTH)
      throw new InputError(
        'experiment/too-deep',
        'This holds itself, or is nested too deeply. Give plain data.',
        path.slice(0, 1),
      );
    if (Array.isArray(part)) return part.map((entry, k) => this.lift(entry, [...path, k]));
    if (this.takesStored(path)) {
      const reference = this.refer(part, path);
      if (reference) return reference;
    }
    if (isNumberArray(part)) return Array.from<number | bigint, number>(part, Number);
    return Object.fromEntries(
      Object.entries(part).map(([key, value]) => [key, this.lift(value, [...path, key])]),
    );
  }

  private takesStored(path: FieldPath): boolean {
    const isSwept = path.length === 3 && path[0] === 'sweep';
    const own = isSwept ? [path[1]] : path;
    if (own.length !== 1) return own.at(-1) === 'vector' && own[0] === 'forcing';
    return kindOf(asDocument(this.experiment))?.takesStored(String(own[0])) ?? false;
  }

  /** Nothing for the forms that JSON has too. */
  private refer(part: object, path: FieldPath): Document | undefined {
    const stored = `given ${path.join(' ').replaceAll('.', ' ')}`;
    if (isNumberArray(part)) {
      this.builders.set(stored, () => fromDense({ data: part, shape: [part.length] }));
      return { stored };
    }
    if ('apply' in part) {
      this.operators.set(stored, operatorOf(part, path));
      return { stored };
    }
    if (!isDocument(part) || !('data' in part)) return undefined;
    const source = part as unknown as CsrMatrix & DenseArray;
    this.builders.set(stored, () => ('indptr' in part ? fromCsr(source) : fromDense(source)));
    const stray = Object.keys(part).find((key) => !KNOWN_FIELDS.includes(key));
    if (stray !== undefined)
      throw new InputError(
        'array/invalid',
        `"${stray}" is not a field of an array. Use ${ARRAY_FIELDS.join(', ')}.`,
        path,
      );
    const flags = Object.entries(part).filter(([key]) => GRAPH_FLAGS.includes(key));
    return { ...Object.fromEntries(flags), stored };
  }
}

function operatorOf(part: object, path: FieldPath): Operator {
  const { order, apply } = asDocument(part);
  const isSized = typeof order === 'number' && Number.isInteger(order) && order >= 1;
  if (isSized && order <= MAX_ORDER && typeof apply === 'function')
    return new Operator(part as MatrixFree);
  throw new InputError(
    'operator/invalid',
    `This is not an operator. Give its "order", from 1 to ${MAX_ORDER}, and a function "apply(x, y)".`,
    path,
  );
}
