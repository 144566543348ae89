/** diag f(A) by selected inversion: of a resolvent at once, and of other functions through a rational fit. */
import { Complex } from '../complex.js';
import { formatNumber } from '../format.js';
import type { ScalarFunction } from '../formula/scalar-function.js';
import { allowedError, misfit } from '../krylov/problem.js';
import type { Vector } from '../linalg/vector.js';
import { fitFractions, type Domain, type Fit } from '../rational/fit.js';
import type { Term } from '../rational/fractions.js';
import { EPSILON, largest } from '../rounding.js';
import type { Interval } from '../spectral/enclosure.js';
import { estimateInterval } from '../spectral/interval.js';
import { SingularShift, type Resolvents } from '../spectral/resolvents.js';
import {
  distanceToRectangle,
  lineDomain,
  rectangleDomain,
  spectralPieces,
} from '../spectral/support.js';
import { surveyHermitian } from '../spectral/survey.js';
import { relayed, type Task } from '../task.js';
import type { Diagonal, TraceProblem } from './problem.js';

const METHOD = 'rational';
/** ‖g(A)‖ is at most this times the largest |g| on the field of values (Crouzeix and Palencia, 2017). */
const CROUZEIX = 1 + Math.SQRT2;
/** The fit gets this share of the tolerance, and rounding in one inverse that share. */
const FIT_SHARE = 0.25;
const ROUNDING_SHARE = 0.01;
/** Without a better guess, the entries are taken to be this share of the largest |f|. */
const GUESSED_SIZE = 1e-2;

/** The pole and residue of f, if it has the form w/(z − p). */
export function resolventOf({ form }: ScalarFunction): Term | undefined {
  if (form?.name !== 'power' || !form.exponent.shift(1).isZero || form.rate.isZero)
    return undefined;
  return { pole: form.offset.div(form.rate).neg(), residue: form.weight.div(form.rate) };
}

export function likelyPoles({ f, tolerance }: TraceProblem): number {
  return resolventOf(f) ? 1 : Math.ceil(2 - 1.5 * Math.log10(Math.max(tolerance, EPSILON)));
}

/** An interval that very likely holds the spectrum. A singular point near an end may fall inside. */
export function* roughInterval(
  { matrix, enclosure, f }: TraceProblem,
  method: string,
): Task<{ interval: Interval; products: number }> {
  const functions = f.singularities.some(({ at }) => at.im === 0) ? [] : [f];
  return yield* relayed(estimateInterval(matrix, enclosure, functions), (progress) => ({
    ...progress,
    method,
  }));
}

interface Setting {
  readonly domain: Domain;
  /** A guess at the size of a typical entry of the diagonal. */
  readonly entrySize: number;
  readonly products: number;
}

function generalSetting({ f, enclosure }: TraceProblem): Setting {
  const domain = rectangleDomain(enclosure);
  const size = largest(domain.samples.map((z) => f.value(z).abs()));
  if (
    f.isAnalytic &&
    Number.isFinite(size) &&
    f.singularities.every(({ at }) => domain.distance(at) > 0)
  )
    return { domain, entrySize: GUESSED_SIZE * size, products: 0 };
  throw misfit(
    METHOD,
    `the matrix is not Hermitian, and ${f.label} is not analytic and finite on a rectangle around its field of values`,
    'Use auto.',
  );
}

function* hermitianSetting(problem: TraceProblem, { pencil }: Resolvents): Task<Setting> {
  const { matrix, enclosure, f } = problem;
  const { interval, products } = yield* roughInterval(problem, METHOD);
  const pieces = yield* spectralPieces(
    f,
    interval,
    { pencil, enclosure },
    { method: METHOD, products },
  );
  if (pieces.length === 0)
    throw misfit(METHOD, `every eigenvalue lies on a singular point of ${f.label}`, 'Use dense.');
  const domain = lineDomain(f, pieces);
  const failure = [...domain.samples, ...domain.checks].find((z) => !f.value(z).isFinite);
  if (failure) throw f.failureAt(failure);
  const { values, first } = surveyHermitian(matrix, enclosure.norm);
  const mean = values.reduce(
    (sum, x, j) =>
      domain.distance(new Complex(x)) > 0 ? sum : sum + first[j] ** 2 * f.at(x).abs(),
    0,
  );
  const entrySize = mean || GUESSED_SIZE * largest(domain.samples.map((z) => f.value(z).abs()));
  return { domain, entrySize, products: products + values.length };
}

/** What the tolerance is relative to, in the units of the diagonal's 2-norm. */
type Measure = (diagonal: Vector) => number;

function* applied(
  problem: TraceProblem,
  resolvents: Resolvents,
  { fractions, error }: Fit,
  distance: Domain['distance'],
): Task<Diagonal> {
  const { matrix, enclosure, f, tolerance } = problem;
  try {
    const precision = { share: ROUNDING_SHARE * tolerance, distance };
    const { diagonal, rounding } = yield* resolvents.apply(fractions, precision, METHOD);
    const [term] = fractions.terms;
    if (error === 0 && rounding.norm > diagonal.norm() && fractions.terms.length === 1)
      throw new SingularShift(term.pole);
    return {
      method: METHOD,
      stop: 'converged',
      value: diagonal.narrowed(),
      error:
        Math.sqrt(matrix.rows) * (enclosure.isHermitian ? 1 : CROUZEIX) * error + rounding.norm,
      errorKind: 'estimate',
      work: { products: 0, ...resolvents.pencil.work },
      numbers: {
        poles: fractions.terms.length,
        scalarError: error,
        inversionResidual: resolvents.checks.residual,
      },
      poles: fractions.terms.flatMap(({ pole }) =>
        fractions.isRealPart && pole.im !== 0 ? [pole, pole.conj()] : [pole],
      ),
    };
  } catch (fault) {
    if (!(fault instanceof SingularShift)) throw fault;
    if (resolventOf(f)) throw f.failureAt(fault.shift);
    throw misfit(
      METHOD,
      `a pole of the fit, near ${formatNumber(fault.shift.re)}, is an eigenvalue to working precision`,
      'Loosen the tolerance, or use auto.',
    );
  }
}

export function* rationalDiagonal(
  problem: TraceProblem,
  resolvents: Resolvents,
  sizeOf: Measure = (diagonal) => diagonal.norm(),
): Task<Diagonal> {
  const { matrix, enclosure, f } = problem;
  const term = resolventOf(f);
  resolvents.requireRoom('use the method auto', term?.pole);
  if (term) {
    const fractions = { polynomial: [], terms: [term], isRealPart: false };
    const distance = (pole: Complex): number => distanceToRectangle(enclosure, pole);
    return yield* applied(problem, resolvents, { fractions, error: 0 }, distance);
  }
  const { domain, entrySize, products } = enclosure.isHermitian
    ? yield* hermitianSetting(problem, resolvents)
    : generalSetting(problem);
  const root = Math.sqrt(matrix.rows);
  let size = root * entrySize;
  for (let isLast = false; ; isLast = true) {
    const target = (FIT_SHARE * allowedError(problem, size)) / root;
    const fit = yield* fitFractions((z) => f.value(z), domain, target, {
      method: METHOD,
      products,
    });
    const found = yield* applied(problem, resolvents, fit, (pole) => domain.distance(pole));
    const wasTooLoose = fit.error <= target && sizeOf(found.value) < size;
    size = sizeOf(found.value);
    if (isLast || !wasTooLoose || found.error <= allowedError(problem, size)) {
      const remedy = `The best fit of ${f.label} has the error ${formatNumber(fit.error, 2)}. Loosen the tolerance, or try another method.`;
      return {
        ...found,
        work: { ...found.work, products },
        remedy: fit.error > target ? remedy : undefined,
      };
    }
  }
}
