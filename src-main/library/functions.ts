/** The main kinds as functions. Each resolves to its answer only if that meets the tolerance. */
import type { Experiment } from '../experiments/registry.js';
import { summarise } from '../experiments/result.js';
import type { NumericArray } from '../io/npy.js';
import type { WithArrays } from './given.js';
import { run, type RunOptions, type RunResult } from './running.js';

type Fields<Kind> = WithArrays<Extract<Experiment, { kind: Kind }>>;

/** The other fields of the kind, such as `tolerance`, and the options of `run`. */
type Options<Kind, Taken extends string> = Omit<Fields<Kind>, 'kind' | Taken> & RunOptions;

export type MatrixInput = Fields<'action'>['matrix'];
export type VectorInput = Fields<'action'>['vector'];

/** An array of doubles, with the evidence for it. */
export type Answer = Extract<NumericArray, { data: Float64Array }> & { readonly result: RunResult };

/** Of several traces it holds the first. All are in the array `trace` of the result. */
export interface Trace {
  readonly value: number;
  readonly imaginaryPart: number;
  readonly result: RunResult;
}

/** The run fell short of its tolerance, or was cancelled. Its best answer is in `result`. */
export class NotConvergedError extends Error {
  override readonly name = 'NotConvergedError';

  constructor(readonly result: RunResult) {
    super([`${summarise(result)}.`, ...result.warnings].join(' '));
  }
}

async function succeed(operands: object, options: RunOptions): Promise<RunResult> {
  const { directory, project, out, format, threads, memory, signal, onProgress, ...fields } =
    options;
  const own = { directory, project, out, format, threads, memory, signal, onProgress };
  const result = await run({ ...fields, ...operands } as Experiment, own);
  if (result.status === 'ok') return result;
  throw new NotConvergedError(result);
}

async function answer(name: string, operands: object, options: RunOptions): Promise<Answer> {
  const result = await succeed(operands, options);
  return { ...result.arrays[name], result } as Answer;
}

/** f(A)b for a formula in z, such as `exp(-t*z)`. A list among `parameters` adds a first axis. */
export function applyFunction(
  formula: string,
  matrix: MatrixInput,
  vector: VectorInput,
  options: Options<'action', 'function' | 'matrix' | 'vector'> = {},
): Promise<Answer> {
  return answer('y', { kind: 'action', function: formula, matrix, vector }, options);
}

/** The x with Ax = b. The tolerance is on the relative residual. */
export function solve(
  matrix: MatrixInput,
  vector: VectorInput,
  options: Options<'solve', 'matrix' | 'vector'> = {},
): Promise<Answer> {
  return answer('x', { kind: 'solve', matrix, vector }, options);
}

/** The diagonal of f(A), for a formula in z. */
export function diagonal(
  formula: string,
  matrix: MatrixInput,
  options: Options<'diagonal', 'function' | 'matrix'> = {},
): Promise<Answer> {
  return answer('diagonal', { kind: 'diagonal', function: formula, matrix }, options);
}

/** The trace of f(A), for a formula in z. For a large matrix its error may be a random one. */
export async function trace(
  formula: string,
  matrix: MatrixInput,
  options: Options<'trace', 'function' | 'matrix'> = {},
): Promise<Trace> {
  const result = await succeed({ kind: 'trace', function: formula, matrix }, options);
  const { trace: value, traceImaginaryPart: imaginaryPart = 0 } = result.values;
  return { value, imaginaryPart, result };
}

/** The solution of My′ = −Ay + forcing with y(0) = `initial`, in one row for each time. */
export function evolve(
  matrix: MatrixInput,
  initial: VectorInput,
  times: Fields<'evolve'>['times'],
  options: Options<'evolve', 'matrix' | 'initial' | 'times'> = {},
): Promise<Answer> {
  return answer('y', { kind: 'evolve', matrix, initial, times }, options);
}
