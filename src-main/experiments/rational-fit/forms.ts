/** The other forms of a fit, each checked against the fit itself. */
import type { Complex } from '../../numerics/complex.js';
import { formatNumber } from '../../numerics/format.js';
import { maximumNorm, moduli, picked } from '../../numerics/linalg/entrywise.js';
import { Vector } from '../../numerics/linalg/vector.js';
import { withEnoughDigits } from '../../numerics/rational/arithmetic.js';
import { evaluateContinued } from '../../numerics/rational/continued-fraction.js';
import { evaluateFractions, type Fractions } from '../../numerics/rational/fractions.js';
import type { RationalFunction } from '../../numerics/rational/function.js';
import { largest } from '../../numerics/rounding.js';
import { spread } from '../figures/vectors.js';
import { UNBOUNDED } from '../outcome.js';

/** The forms are compared at so many of the points. */
const PROBES = 300;
/** A form that departs from the fit by less than this share of its size is as good as the fit. */
const FAITHFUL = 1e-11;
/** The user is warned of partial fractions that are so many times worse, and this bad. */
const [MISLEADING, NOTICEABLE] = [100, 1e-6];

export interface Forms {
  readonly poles: readonly Complex[];
  readonly zeros: readonly (readonly Complex[])[];
  readonly fractions: readonly Fractions[];
  readonly continued?: readonly Complex[];
  readonly numbers: Readonly<Record<string, number>>;
  readonly warnings: readonly string[];
}

function gapOf(fit: RationalFunction, probes: Vector, other: (z: Complex) => Complex): number {
  const values = fit.valuesAt(probes);
  const gap = maximumNorm(Vector.of(probes.toArray().map(other)).minus(values));
  return gap < Infinity ? gap / (maximumNorm(values) || 1) : UNBOUNDED;
}

function continuedOf(
  fit: RationalFunction,
  probes: Vector,
  allowed: number,
): { terms?: Complex[]; error: number } {
  const sizes = moduli(fit.valuesAt(probes));
  const anchor = probes.at(sizes.indexOf(largest(sizes)));
  return withEnoughDigits((arithmetic) => {
    const terms = fit.continuedFraction(anchor, arithmetic);
    if (!terms?.every(({ isFinite }) => isFinite)) return { error: UNBOUNDED };
    return { terms, error: gapOf(fit, probes, (z) => evaluateContinued(terms, z)) };
  }, allowed);
}

/** `error` is that of the fit, relative to its size. */
export function formsOf(
  functions: readonly RationalFunction[],
  points: Vector,
  { error, wantsContinued }: { readonly error: number; readonly wantsContinued: boolean },
): Forms {
  const probes = picked(points, spread(points.length, PROBES));
  const allowed = Math.max(FAITHFUL, error);
  const fractions = functions.map((fit) => fit.fractions(probes));
  const gaps = functions.map((fit, j) =>
    gapOf(fit, probes, (z) => evaluateFractions(fractions[j], z)),
  );
  const fractionsError = largest(gaps);
  const continued = wantsContinued ? continuedOf(functions[0], probes, allowed) : undefined;
  const cancelling = `The partial fractions depart from the fit by ${formatNumber(fractionsError, 2)}, since poles nearly coincide or lie far out. Use the exported function in their place.`;
  const lacking =
    'The fit has no accurate continued fraction. That needs degrees that differ by at most 1, and a function that is neither even nor odd.';
  const isContinued = continued !== undefined && continued.error <= allowed;
  return {
    poles: functions[0].poles(),
    zeros: functions.map((fit) => fit.zeros()),
    fractions,
    continued: isContinued ? continued.terms : undefined,
    numbers: { fractionsError, ...(isContinued && { continuedFractionError: continued.error }) },
    warnings: [
      ...(fractionsError > Math.max(NOTICEABLE, MISLEADING * error) ? [cancelling] : []),
      ...(continued && !isContinued ? [lacking] : []),
    ],
  };
}
