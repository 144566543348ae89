/**
 * The density as diag(Q·f(T)·Qᴴ), from Lanczos with full reorthogonalisation (Saad and Sidje, 2009,
 * section 4). It needs no factor, but a basis that holds every occupied state.
 */
import { Complex } from '../complex.js';
import { ScalarFunction } from '../formula/scalar-function.js';
import { computeAction } from '../krylov/action.js';
import { checkBudget, misfit } from '../krylov/problem.js';
import { Basis } from '../linalg/basis.js';
import { tridiagonalEigen, type HermitianEigen } from '../linalg/decompositions.js';
import { Vector } from '../linalg/vector.js';
import { signSequence } from '../random.js';
import { fermi } from '../rational/fermi.js';
import { EPSILON, largest } from '../rounding.js';
import { relayed, type Task } from '../task.js';
import { potentialOfLevels } from './potential.js';
import { potentialRange, type Density, type DensityProblem, type Filling } from './problem.js';

const METHOD = 'lanczos';
const FIRST_CHECK = 50;
const GROWTH = 1.3;
const MAX_STEPS = 8000;
/** Compared with the norm of the matrix. */
const BREAKDOWN_RATIO = 1e-13;
const PROBES = 2;
const PROBE_SAFETY = 2;
const MAX_PROBE_PRODUCTS = 1e7;

/** H·Q = Q·T + residual. After a breakdown it goes on from a random vector, with a zero in T. */
class FullLanczos {
  readonly alphas: number[] = [];
  readonly basis: Basis;
  private readonly betas: number[] = [];

  constructor(private readonly problem: DensityProblem) {
    this.basis = new Basis(problem.matrix.rows, problem.matrix.complex);
    this.appendRandom();
  }

  step(): void {
    const { matrix, enclosure } = this.problem;
    const [alpha, beta] = this.basis.appendProduct(matrix).realPart().data.subarray(-2);
    const isBroken = beta <= BREAKDOWN_RATIO * enclosure.norm;
    this.alphas.push(alpha);
    this.betas.push(isBroken ? 0 : beta);
    if (!isBroken) return;
    this.basis.dropLast();
    this.appendRandom();
  }

  eigen(): HermitianEigen {
    return tridiagonalEigen(this.alphas, this.betas.slice(0, -1));
  }

  private appendRandom(): void {
    this.basis.append(Vector.random(this.basis.rows, this.alphas.length + 1, -0.5));
  }
}

function* fillingOf(
  problem: DensityProblem,
  basis: Basis,
  { values, vectors }: HermitianEigen,
  mu: number,
): Task<Omit<Filling, 'error'>> {
  const density = Vector.zeros(basis.rows);
  const width = basis.complex ? 2 : 1;
  let bandEnergy = 0;
  for (const [k, energy] of values.entries()) {
    const occupation = problem.spin * fermi((energy - mu) / problem.kT);
    if (occupation < EPSILON ** 2) break;
    const { data } = basis.combine(vectors.column(k));
    for (let i = 0; i < data.length; i++)
      density.data[Math.floor(i / width)] += occupation * data[i] ** 2;
    bandEnergy += occupation * energy;
    yield { method: METHOD, products: values.length };
  }
  return { mu, density, electrons: density.sum().re, bandEnergy };
}

/**
 * Applies f(H) − Q·f(T)·Qᴴ to random signs. An entry of the result is about the norm of that row, which
 * is at least its diagonal entry. A level trace would miss the other copies of a multiple eigenvalue.
 */
function* probedError(
  problem: DensityProblem,
  basis: Basis,
  { values, vectors }: HermitianEigen,
  mu: number,
): Task<{ error: number; products: number }> {
  const { matrix, kT, spin, tolerance, memory } = problem;
  const parameters = new Map(Object.entries({ mu: new Complex(mu), kT: new Complex(kT) }));
  const f = ScalarFunction.parse('fermi((z - mu)/kT)', parameters);
  const settings = {
    tolerance: 0,
    absoluteTolerance: tolerance / (8 * spin),
    memory,
    maxProducts: MAX_PROBE_PRODUCTS,
  };
  const sign = signSequence(1);
  let [error, products] = [0, 0];
  for (let k = 0; k < PROBES; k++) {
    const probe = new Vector(Float64Array.from({ length: matrix.rows }, sign));
    const exact = yield* relayed(computeAction(matrix, probe, [f], 'auto', settings), () => ({
      method: METHOD,
      products: values.length,
    }));
    const along = vectors.applyAdjoint(basis.project(probe).view(0, values.length));
    const filled = Vector.build(values.length, (j) =>
      along.at(j).scale(fermi((values[j] - mu) / kT)),
    );
    const missing = exact.values[0].minus(basis.combine(vectors.apply(filled)));
    error = Math.max(
      error,
      PROBE_SAFETY * largest(missing.data.map(Math.abs)) + exact.errors[0] / Math.sqrt(matrix.rows),
    );
    products += exact.products;
  }
  return { error: spin * error, products };
}

function mostSteps({ matrix, memory, degree, overlap }: DensityProblem): number {
  if (overlap) throw misfit(METHOD, 'it takes no overlap matrix', 'Use compressed.');
  const bytesFor = (steps: number): number =>
    steps * ((matrix.complex ? 16 : 8) * matrix.rows + 32 * steps);
  let steps = Math.min(matrix.rows, degree ?? MAX_STEPS);
  checkBudget(
    METHOD,
    bytesFor(degree === undefined ? Math.min(steps, FIRST_CHECK) : steps),
    memory,
    'or take fewer steps',
  );
  while (bytesFor(steps) > memory) steps--;
  return steps;
}

export function* densityByLanczos(problem: DensityProblem): Task<Density> {
  const { matrix, enclosure, degree, tolerance, spin, kT, electrons = 0 } = problem;
  const most = mostSteps(problem);
  const process = new FullLanczos(problem);
  let products = 0;
  try {
    const first = degree ?? Math.max(FIRST_CHECK, Math.ceil((GROWTH * electrons) / spin));
    for (let size = Math.min(most, first); ; size = Math.min(most, Math.ceil(GROWTH * size))) {
      while (process.alphas.length < size) {
        process.step();
        yield { method: METHOD, products: process.alphas.length };
      }
      const eigen = process.eigen();
      const range = potentialRange(problem, enclosure.real);
      const mu =
        problem.mu ??
        potentialOfLevels(
          eigen.values,
          eigen.values.map(() => spin),
          problem,
          range,
        );
      const probed =
        size === matrix.rows
          ? { error: spin * EPSILON * (Math.sqrt(size) + enclosure.norm / kT), products: 0 }
          : yield* probedError(problem, process.basis, eigen, mu);
      products += probed.products;
      yield { method: METHOD, products: size, error: probed.error };
      if (probed.error > tolerance && size < most) continue;
      const isCut = probed.error > tolerance && size < matrix.rows;
      return {
        ...(yield* fillingOf(problem, process.basis, eigen, mu)),
        error: probed.error,
        method: METHOD,
        stop: degree === undefined ? (isCut ? 'step-limit' : 'converged') : 'fixed-degree',
        errorKind: 'estimate',
        work: { products: size + products, solves: 0, factorizations: 0 },
        numbers: { steps: size },
        trials: [],
      };
    }
  } finally {
    process.basis.free();
  }
}
