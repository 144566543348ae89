/** The library. What is exported here keeps working in every later release. */
export type { Experiment } from './experiments/registry.js';
export type { Result } from './experiments/result.js';
export type { Sweep } from './experiments/sweep.js';
export type { NumericArray } from './io/npy.js';
export type { CsrMatrix, DenseArray } from './library/arrays.js';
export {
  applyFunction,
  diagonal,
  evolve,
  NotConvergedError,
  solve,
  trace,
} from './library/functions.js';
export type { Answer, MatrixInput, Trace, VectorInput } from './library/functions.js';
export { run, runSweep } from './library/running.js';
export type { RunOptions, RunResult, SweepResult } from './library/running.js';
export { InputError } from './numerics/errors.js';
export type { MatrixFree } from './numerics/linalg/operator.js';
export type { Progress } from './numerics/task.js';
