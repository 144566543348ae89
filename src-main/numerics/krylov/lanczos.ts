/**
 * f(A)b ≈ ‖b‖·V·f(T)·e_1 for Hermitian A. Where the basis does not fit in memory, the recurrence
 * runs a second time and adds up the result as it goes.
 */
import { Complex } from '../complex.js';
import { tridiagonalEigen, tridiagonalEigenEnds } from '../linalg/decompositions.js';
import { Vector } from '../linalg/vector.js';
import { relayed, type Task } from '../task.js';
import { RitzPairs, type LanczosError } from './lanczos-error.js';
import { LanczosProcess } from './lanczos-process.js';
import {
  allowedError,
  misfit,
  relativeError,
  requireHermitian,
  requireMemory,
  resultBytes,
  vectorBytes,
  type Action,
  type Problem,
  type Stop,
} from './problem.js';

const METHOD = 'lanczos';
/** The eigenvectors of T take memory and time that grow with the square of this. */
export const MAX_LANCZOS_STEPS = 10_000;
const EIGENVECTOR_BYTES = 32;
/** Beyond this size, writing the basis costs about as much as computing it again. */
const USEFUL_BASIS_BYTES = 2 ** 30;
const CHECK_GROWTH = 0.1;
/** So many checks without halving, near the rounding error, end the run. */
const PATIENCE = 6;

export function* lanczos(problem: Problem): Task<Action> {
  requireHermitian(problem, METHOD);
  requireMemory(problem, METHOD, 3 * vectorBytes(problem));
  const spare = problem.memory - resultBytes(problem);
  const maxSteps = Math.min(
    MAX_LANCZOS_STEPS,
    Math.max(100, Math.floor(Math.sqrt(spare / EIGENVECTOR_BYTES))),
  );
  if ((problem.degree ?? 0) > maxSteps)
    throw misfit(METHOD, `it takes at most ${maxSteps} steps here`, 'Lower the degree.');
  const basisBytes = problem.twoPass === false ? spare : Math.min(spare / 2, USEFUL_BASIS_BYTES);
  const keep = problem.twoPass ? 0 : basisBytes / vectorBytes(problem);

  const process = new LanczosProcess(problem.matrix, problem.vector, problem.enclosure.norm, {
    keep,
  });
  try {
    return yield* assemble(problem, process, yield* iterate(problem, process, maxSteps));
  } finally {
    process.free();
  }
}

interface Outcome {
  readonly stop: Stop;
  readonly ritz: RitzPairs;
}

function* iterate(problem: Problem, process: LanczosProcess, maxSteps: number): Task<Outcome> {
  const limit = problem.degree ?? Math.min(maxSteps, problem.maxProducts);
  const scale = problem.vector.norm();
  const allowed = ({ norm }: LanczosError): number => allowedError(problem, scale * norm) / scale;
  let best = { truncation: Infinity, age: 0 };
  // Times are usually listed in ascending order, and the last takes longest.
  let laggard = problem.functions.length - 1;
  let error: number | undefined;
  for (;;) {
    const size = Math.min(
      limit,
      process.size + Math.ceil(Math.max(1, CHECK_GROWTH * process.size)),
    );
    yield* process.growTo(size, { method: METHOD });
    const ends = tridiagonalEigenEnds(process.alphas, process.betas.slice(0, -1));
    const ritz = new RitzPairs(process, ends, problem.enclosure.real);

    // One unfinished function is reason enough to go on, so start with the last such one.
    let isPending = false;
    let isAtFloor = false;
    for (let tried = 0; tried < problem.functions.length && !isPending; tried++) {
      const found = ritz.assess(problem.functions[laggard]);
      const { truncation, rounding } = found;
      const relative = relativeError(truncation + rounding, found.norm);
      error = tried === 0 ? relative : Math.max(error ?? 0, relative);
      const isStalled = best.age >= PATIENCE && truncation <= 1e3 * rounding;
      isPending = !(truncation <= Math.max(allowed(found) - rounding, rounding / 8)) && !isStalled;
      isAtFloor ||= truncation + rounding > allowed(found);
      if (!isPending) laggard = (laggard + 1) % problem.functions.length;
      else if (tried > 0 || truncation < best.truncation / 2) best = { truncation, age: 0 };
      else best.age++;
    }
    yield { method: METHOD, products: process.size, error };

    if (process.isInvariant) return { stop: 'invariant-subspace', ritz };
    if (process.size === problem.degree) return { stop: 'fixed-degree', ritz };
    if (!isPending && problem.degree === undefined)
      return { stop: isAtFloor ? 'rounding-floor' : 'converged', ritz };
    if (process.size === limit) return { stop: 'step-limit', ritz };
  }
}

function* assemble(
  problem: Problem,
  process: LanczosProcess,
  { stop, ritz }: Outcome,
): Task<Action> {
  const { size } = process;
  const scale = problem.vector.norm();
  const { values: points, vectors } = tridiagonalEigen(process.alphas, process.betas.slice(0, -1));
  const warnings: string[] = [];
  const weights = problem.functions.map((f) => {
    const spectral = ritz.valuesOf(f, points);
    warnings.push(...spectral.warnings());
    // A Ritz value may sit on a pole by chance. The error is then reported as infinite.
    const valueAt = (i: number): Complex =>
      spectral.failures.includes(i) ? Complex.ZERO : spectral.value(i);
    return vectors.apply(Vector.build(size, (i) => valueAt(i).scale(scale * vectors.at(0, i).re)));
  });
  const errors = problem.functions.map((f) => {
    const { truncation, rounding } = ritz.assess(f);
    return scale * (truncation + rounding);
  });
  const shared = { method: METHOD, stop, errors, errorKind: 'estimate', warnings } as const;
  if (process.hasBasis)
    return { ...shared, values: weights.map((list) => process.combine(list)), products: size };

  process.free();
  const replay = new LanczosProcess(problem.matrix, problem.vector, problem.enclosure.norm, {
    weights,
  });
  try {
    yield* relayed(replay.growTo(size, { method: METHOD }), ({ products }) => ({
      method: METHOD,
      products: size + products,
      fraction: (size + products) / (2 * size),
    }));
    return { ...shared, values: replay.weightedSums(), products: 2 * size };
  } finally {
    replay.free();
  }
}
