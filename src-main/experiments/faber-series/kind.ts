import {
  approximate,
  evaluator,
  factsOf,
  MAX_SERIES_DEGREE,
  type Approximation,
} from '../../numerics/conformal/approximation.js';
import { faberMonomials, faberZeros } from '../../numerics/conformal/faber.js';
import { exteriorMap } from '../../numerics/conformal/mapping.js';
import { InputError } from '../../numerics/errors.js';
import { formatNumber } from '../../numerics/format.js';
import { MAP_TOLERANCE } from '../../numerics/krylov/faber-region.js';
import { relativeError } from '../../numerics/krylov/problem.js';
import { Vector } from '../../numerics/linalg/vector.js';
import { addPolynomials, type Polynomial } from '../../numerics/polynomial/monomial.js';
import type { Task } from '../../numerics/task.js';
import { checkAccuracy, goalOf } from '../fields/accuracy.js';
import { buildFunctions, checkFunction } from '../fields/function.js';
import { readPoints } from '../fields/points.js';
import { checkRegion, regionOf } from '../fields/region.js';
import type { Inputs } from '../inputs.js';
import { defineKind, type Limits, type Outcome } from '../kind.js';
import { arrayOf, UNBOUNDED } from '../outcome.js';
import { seriesFigures } from './figures.js';
import { faberSeriesSchema, SERIES_TOLERANCE, type FaberSeriesExperiment } from './schema.js';

/** Beyond this degree, a polynomial in powers of z has no correct digit on most regions. */
const MAX_MONOMIAL_DEGREE = 40;
/** The share of the tolerance that the map may use. */
const MAP_SHARE = 0.1;

function explainMiss({ degree, map }: Approximation, isFixed: boolean, tolerance: number): string {
  const missed = `The tolerance ${formatNumber(tolerance)} was not reached`;
  if (isFixed) return `${missed} at the fixed degree. Raise the degree, or leave it out.`;
  if (degree === MAX_SERIES_DEGREE)
    return `${missed} at the highest degree, ${degree}. Keep the region further from the singularities, or loosen the tolerance.`;
  return `${missed}: rounding, or the map's error of ${formatNumber(map.error, 2)}, allows no less. Loosen the tolerance.`;
}

function monomialArrays({ laurent, series, degree }: Approximation): Outcome['arrays'] {
  if (degree > MAX_MONOMIAL_DEGREE) return {};
  const family = faberMonomials(laurent, degree);
  const sum = family.reduce<Polynomial>(
    (total, member, j) => addPolynomials(total, member, series.coefficients.at(j)),
    [],
  );
  return {
    monomials: arrayOf(Vector.of(sum).padded(degree + 1)),
    faberMonomials: arrayOf(Vector.of(family[degree]).padded(degree + 1)),
  };
}

function start(
  experiment: FaberSeriesExperiment,
  inputs: Inputs,
  { memory }: Limits,
): Task<Outcome> {
  const { functions, warnings } = buildFunctions(experiment);
  const points = readPoints(inputs, 'evaluateAt', experiment.evaluateAt);
  const { tolerance, goal } = goalOf(experiment, SERIES_TOLERANCE);
  const isFixed = experiment.degree !== undefined;

  function* compute(): Task<Outcome> {
    const settings = {
      method: experiment.method,
      tolerance: Math.min(MAP_TOLERANCE, MAP_SHARE * tolerance),
      memory,
    };
    const map = yield* exteriorMap(regionOf(experiment.region), settings);
    const approximation = yield* approximate(functions[0], map, { ...experiment, tolerance });
    const { laurent, series, degree, maxError, size } = approximation;
    const error = relativeError(maxError, size);
    const isGood = goal === undefined || error <= goal;
    const short = degree === MAX_SERIES_DEGREE ? 'step-limit' : 'rounding-floor';
    const [coefficients, zeros] = [series.upTo(degree).copy(), faberZeros(laurent, degree)];
    return {
      status: isGood ? 'ok' : 'not-converged',
      method: map.method,
      stop: isFixed ? 'fixed-degree' : isGood ? 'converged' : short,
      error: { size: Math.min(error, UNBOUNDED), kind: 'estimate' },
      values: yield* factsOf(approximation),
      work: { products: 0, solves: 0, factorizations: 0 },
      warnings: [...(isGood ? [] : [explainMiss(approximation, isFixed, tolerance)]), ...warnings],
      arrays: {
        coefficients: arrayOf(coefficients),
        laurent: arrayOf(Vector.of(laurent.terms).padded(degree + 1)),
        ...(degree > 0 ? { zeros: arrayOf(Vector.of(zeros)) } : {}),
        ...monomialArrays(approximation),
        ...(points.length > 0
          ? { evaluated: arrayOf(yield* evaluator(laurent, coefficients)(points)) }
          : {}),
      },
      figures: () => seriesFigures(functions[0], approximation, zeros),
    };
  }
  return compute();
}

export const faberSeries = defineKind({
  name: 'faber-series',
  title: 'Faber series',
  description: 'A near-best polynomial for a function on a region of the plane.',
  schema: faberSeriesSchema,
  check(experiment) {
    checkRegion(experiment);
    checkFunction(experiment);
    checkAccuracy(experiment);
    if (Object.values(experiment.parameters).some((value) => Array.isArray(value))) {
      throw new InputError(
        'parameters/list',
        'A series is that of one function. Give each parameter one value, or vary it in a "sweep".',
        ['parameters'],
      );
    }
  },
  start,
});
