/** The von Neumann entropy −tr(ρ·ln ρ) of a density matrix or a graph, by any method. */
import { Complex } from '../complex.js';
import { InputError } from '../errors.js';
import { formatNumber } from '../format.js';
import { ScalarFunction } from '../formula/scalar-function.js';
import type { Graph } from '../graphs/graph.js';

import { allowedError } from '../krylov/problem.js';
import type { CompressedRows } from '../linalg/native.js';
import { checkSquare } from '../linalg/shapes.js';
import { SparseMatrix } from '../linalg/sparse.js';
import { Vector } from '../linalg/vector.js';
import { EPSILON, smallest } from '../rounding.js';
import { Pencil } from '../solvers/pencil.js';
import { enclose, encloseHermitian, type Enclosure } from '../spectral/enclosure.js';
import { surveyHermitian } from '../spectral/survey.js';
import type { Task } from '../task.js';
import { chooseMethod } from './choice.js';
import { denseTime, eigenvalueRounding, eigenvaluesOf } from './dense.js';
import { determinantEntropy, entropyNodes } from './determinants.js';
import { LanczosForms } from './forms.js';
import { checkEigenvalue, entropyAt, EntropyIntegrand } from './gauss-rule.js';
import { hutchTrace } from './hutch.js';
import { MixedForms } from './mixed-forms.js';
import { Prober, type Patience } from './prober.js';
import { probingTrace } from './probing.js';
import { noWork, type Trace, type TraceProblem, type TraceSettings } from './problem.js';
import { stochasticProbing } from './stochastic-probing.js';
import { isGood, type SamplingMethod } from './trace.js';

export type EntropyMethod = 'auto' | 'dense' | 'determinant' | SamplingMethod;

export interface EntropySettings extends TraceSettings {
  /** What a form's error is judged by. */
  readonly formError?: 'bound' | 'estimate';
}

interface EntropyProblem extends TraceProblem, EntropySettings {
  /** Present if the matrix is its Laplacian. */
  readonly graph?: Graph;
  /** A lower bound on the entropy. */
  readonly least: number;
}

/** Determinants are cheap to make accurate, so they aim at this share of the tolerance. */
const DETERMINANT_SHARE = 0.5;

function* denseEntropy(problem: EntropyProblem): Task<Trace> {
  const { norm } = problem.enclosure;
  const eigenvalues = yield* eigenvaluesOf(problem);
  const blur = eigenvalueRounding(problem, 0);
  const terms = new Vector(eigenvalues.map((x) => entropyAt(Math.abs(x) <= blur ? 0 : x, norm)));
  const slopeAt = (x: number): number => 1 + Math.abs(Math.log(Math.max(x, blur)));
  const errors = new Vector(eigenvalues.map((x) => eigenvalueRounding(problem, x) * slopeAt(x)));
  const value = new Complex(Math.max(0, terms.sum().re));
  return {
    method: 'dense',
    stop: 'converged',
    value,
    error: errors.norm() + 4 * EPSILON * value.re,
    errorKind: 'estimate',
    work: noWork(),
    eigenvalues,
  };
}

function* sampled(
  problem: EntropyProblem,
  method: SamplingMethod,
  patience?: Patience,
): Task<Trace> {
  const { matrix, enclosure, distance, formError = 'bound' } = problem;
  const [low, high] = enclosure.real;
  // A few steps from a probe could miss a negative eigenvalue.
  if (low < -4 * EPSILON * enclosure.norm)
    checkEigenvalue(surveyHermitian(matrix, enclosure.norm).values[0], enclosure.norm);
  const integrand = new EntropyIntegrand([0, high], formError === 'bound');
  const mixed = new MixedForms(problem, integrand, problem.graph);
  try {
    // Much of a vector of ones lies in a graph's null space, and next to nothing of a random one.
    const prepare = method === 'probing' ? mixed.deflate.bind(mixed) : undefined;
    const forms = new LanczosForms(problem, integrand, { rescue: mixed, prepare });
    const prober = new Prober(problem, forms);
    prober.scale = problem.least;
    if (method === 'hutch++') return yield* hutchTrace(prober, patience);
    if (method === 'stochastic-probing') return yield* stochasticProbing(prober, patience);
    const areFormsBounded = formError === 'bound';
    if (distance !== 'bound') return yield* probingTrace(prober, { areFormsBounded });
    const least = yield* mixed.leastEigenvalue(method, prober.forms.work);
    const greatest = Math.min(high, surveyHermitian(matrix, enclosure.norm).values.at(-1) ?? high);
    const trace = yield* probingTrace(prober, {
      areFormsBounded,
      spectrum: [Math.min(least, greatest), greatest],
    });
    return {
      ...trace,
      numbers: { ...trace.numbers, leastEigenvalue: least, greatestEigenvalue: greatest },
    };
  } finally {
    mixed.free();
  }
}

function* entropyOf(problem: EntropyProblem, method: EntropyMethod): Task<Trace> {
  const { matrix, memory, least } = problem;
  if (method === 'dense') return yield* denseEntropy(problem);
  if (method !== 'auto' && method !== 'determinant') return yield* sampled(problem, method);
  const allowed = DETERMINANT_SHARE * allowedError(problem, least);
  const factorizations = entropyNodes(problem, allowed).nodes.length;
  const pencil = new Pencil(matrix, { isHermitian: true, memory, factorizations });
  try {
    if (method === 'determinant') return yield* determinantEntropy(problem, pencil, allowed);
    return yield* chooseMethod(problem, {
      sure: [
        {
          isFactored: false,
          time: () => denseTime(problem, false),
          run: () => denseEntropy(problem),
        },
        {
          isFactored: true,
          time: () =>
            pencil.capacity() === 0 ? Infinity : factorizations * pencil.forecast().factorTime,
          run: () => determinantEntropy(problem, pencil, allowed),
        },
      ],
      *sample(patience) {
        const trace = yield* sampled(problem, 'stochastic-probing', patience);
        return { ...trace, reason: 'it takes less time than eigenvalues or factors would' };
      },
      isGood: (trace) => isGood(problem, trace),
    });
  } finally {
    pencil.free();
  }
}

/** `matrix` has trace 1, and `norm` is its Frobenius norm. */
function problemOf(
  matrix: SparseMatrix,
  enclosure: Enclosure,
  norm: number,
  settings: EntropySettings,
): EntropyProblem {
  const least = Math.max(0, -2 * Math.log(norm));
  return { ...settings, matrix, enclosure, f: ScalarFunction.parse('-z*log(z)'), least };
}

/** The matrix is scaled to trace 1. */
export function* matrixEntropy(
  given: SparseMatrix,
  method: EntropyMethod,
  settings: EntropySettings,
): Task<Trace> {
  checkSquare(given, 'matrix');
  encloseHermitian(given, 'matrix');
  const diagonal = given.diagonal().realPart();
  const trace = diagonal.sum().re;
  if (!(trace > 0 && Number.isFinite(1 / trace))) {
    throw new InputError(
      'entropy/no-trace',
      `The matrix has the trace ${formatNumber(trace)}, so it cannot be scaled to trace 1. Give a positive semidefinite matrix, or an adjacency matrix as "graph".`,
      ['matrix'],
    );
  }
  const { starts, columns, values } = given.compressedRows();
  const entries = new Vector(values, given.complex).times(1 / trace);
  const matrix = SparseMatrix.fromRows(given.rows, starts, columns, entries);
  try {
    const enclosure = { ...enclose(matrix), isHermitian: true };
    checkEigenvalue(smallest(diagonal.data) / trace, enclosure.norm);
    return yield* entropyOf(problemOf(matrix, enclosure, entries.norm(), settings), method);
  } finally {
    matrix.free();
  }
}

/** The Laplacian over its trace, in compressed rows with each diagonal entry in its place. */
function densityOf({ order, starts, targets, weights }: Graph): CompressedRows {
  const scale = 1 / new Vector(weights).sum().re;
  const columns = new Uint32Array(targets.length + order);
  const values = new Float64Array(columns.length);
  for (let node = 0; node < order; node++) {
    let place = starts[node] + node;
    let degree = 0;
    while (place - node < starts[node + 1] && targets[place - node] < node) place++;
    for (let k = starts[node]; k < starts[node + 1]; k++) {
      const position = k + node + Number(k + node >= place);
      columns[position] = targets[k];
      values[position] = -scale * weights[k];
      degree += scale * weights[k];
    }
    columns[place] = node;
    values[place] = degree;
  }
  return { starts: starts.map((start, node) => start + node), columns, values };
}

export function* graphEntropy(
  graph: Graph,
  method: EntropyMethod,
  settings: EntropySettings,
): Task<Trace> {
  if (graph.targets.length === 0)
    throw new InputError(
      'entropy/no-edges',
      'The graph has no edges, so it has no entropy. Check that it is the right graph.',
      ['graph'],
    );
  const { starts, columns, values } = densityOf(graph);
  const matrix = SparseMatrix.fromRows(graph.order, starts, columns, new Vector(values));
  try {
    const enclosure = enclose(matrix);
    if (!enclosure.isHermitian) {
      throw new InputError(
        'entropy/directed',
        'The graph is directed, but the entropy needs each arc to run both ways with one weight. Set "undirected".',
        ['graph'],
      );
    }
    const problem = problemOf(matrix, enclosure, new Vector(values).norm(), settings);
    return yield* entropyOf({ ...problem, graph }, method);
  } finally {
    matrix.free();
  }
}
