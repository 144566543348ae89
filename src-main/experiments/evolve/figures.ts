import { Complex } from '../../numerics/complex.js';
import { amplification, approachOf, ruleOf } from '../../numerics/evolution/krylov-steps.js';
import type { JudgedEvolution } from '../../numerics/evolution/verdict.js';
import type { WorkPoint } from '../../numerics/evolution/work-precision.js';
import type { Rule } from '../../numerics/quadrature.js';
import { EPSILON, largest } from '../../numerics/rounding.js';
import type { CurvesFigure } from '../figures/figure.js';
import { planeCurve, planeFigure } from '../figures/poles.js';
import { shown } from '../figures/vectors.js';
import type { EvolveExperiment } from './schema.js';

/** The paper's picture is this wide, and as high. */
const LEAST_REACH = 50;
const COLUMNS = 200;
const ROWS = 100;
const HALVINGS = 10;

/** The edge of the stable region around the real axis, as far as it lies within the picture. */
export function stableEdge(rule: Rule, reach: number): Complex[] {
  const isStable = (x: number, y: number): boolean =>
    amplification(rule, new Complex(x, y)).abs() <= 1;
  const upper = Array.from({ length: COLUMNS + 1 }, (_, k) => {
    const x = reach * (k / COLUMNS) ** 2;
    let [height, rise] = [0, reach / 2 / ROWS];
    while (height < reach / 2 && isStable(x, height) && isStable(x, height + rise)) height += rise;
    for (let round = 0; round < HALVINGS && height < reach / 2 && isStable(x, height); round++) {
      rise /= 2;
      if (isStable(x, height + rise)) height += rise;
    }
    return new Complex(x, height);
  });
  const isDrawn = ({ im }: Complex): boolean => im > 0 && im < reach / 2;
  const last = upper.findLastIndex(isDrawn);
  const edge = upper.filter(({ im }, k) => k <= last + 1 && im < reach / 2);
  return [...edge.toReversed().map((z) => z.conj()), ...edge];
}

/** Only the approach with one basis can be unstable. */
export function stabilityFigures(
  experiment: EvolveExperiment,
  { numbers = {}, ritzValues = [] }: JudgedEvolution,
): CurvesFigure[] {
  const { method, forcing = [] } = experiment;
  if (
    method !== 'krylov' ||
    approachOf(experiment) === 'two-bases' ||
    forcing.length === 0 ||
    ritzValues.length === 0
  )
    return [];
  const rule = ruleOf(experiment);
  const modes = ritzValues.map((z) => z.scale(numbers.step));
  const isStable = (u: Complex): boolean => amplification(rule, u).abs() <= 1;
  const reach = Math.max(LEAST_REACH, 1.1 * largest(modes.map((u) => u.abs())));
  const curves = [
    planeCurve('Edge of the stable region', stableEdge(rule, reach)),
    planeCurve('δ × Ritz values, stable', modes.filter(isStable), 'dot'),
    planeCurve(
      'δ × Ritz values, unstable',
      modes.filter((u) => !isStable(u)),
      'diamond',
    ),
  ];
  return [
    planeFigure(
      'Stability of the rule',
      curves.filter(({ points }) => points.length > 0),
    ),
  ];
}

export function workFigures(points: readonly WorkPoint[]): CurvesFigure[] {
  if (points.length === 0) return [];
  const curves = [...new Set(points.map(({ method }) => method))].map((name) => {
    const own = points.filter(({ method }) => method === name);
    return {
      name,
      dashed: name === 'crank-nicolson',
      marker: own.length === 1 ? ('dot' as const) : undefined,
      points: own.map(({ work, error }) => [work, shown(Math.max(EPSILON, error))] as const),
    };
  });
  const x = { label: 'Products and solves', log: true };
  return [
    {
      type: 'curves',
      title: 'Work and precision',
      x,
      y: { label: 'Relative error', log: true },
      curves,
    },
  ];
}
