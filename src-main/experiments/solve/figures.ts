import { Complex } from '../../numerics/complex.js';
import { outlineOf } from '../../numerics/conformal/boundary.js';
import type { Fit, HybridTrace } from '../../numerics/solvers/faber.js';
import { boundaryCurve, marks } from '../figures/faber.js';
import type { Curve, CurvesFigure, Figure } from '../figures/figure.js';
import { planeField } from '../figures/plane-field.js';
import { planeFigure } from '../figures/poles.js';
import { shown, spread } from '../figures/vectors.js';

const MAX_POINTS = 1000;

function cyclesFigure(history: HybridTrace['history'], { factor }: Fit): CurvesFigure {
  const curve = (name: string, entries: HybridTrace['history']): Curve => ({
    name,
    points: spread(entries.length, MAX_POINTS)
      .map((k) => [entries[k].products, shown(entries[k].residual)] as const)
      .filter(([, residual]) => residual > 0 && residual < Infinity),
  });
  const stages = history.filter(({ isStage }) => isStage);
  const from = stages.at(-1) ?? { products: 0, residual: 1, isStage: true };
  const end = history[history.length - 1];
  const predicted = from.residual * factor ** (end.products - from.products);
  return {
    type: 'curves',
    title: 'Cycles and Arnoldi stages',
    x: { label: 'Products with A' },
    y: { label: 'Relative residual', log: true },
    curves: [
      curve('Residual', history),
      { ...curve('Sector fitted', stages), marker: 'ring' },
      { ...curve('Predicted', [from, { ...end, residual: predicted }]), dashed: true },
    ],
  };
}

export function hybridFigures(trace: HybridTrace | undefined, power = 1): Figure[] {
  if (!trace?.fit || trace.history.length === 0) return [];
  const { fit, ritzValues, history } = trace;
  const zeros = fit.zeros
    .filter((_, k) => k % power === 0)
    .map((zero) => zero.pow(new Complex(power)));
  const logModulus = (z: Complex): number =>
    zeros.reduce((sum, zero) => sum + Math.log10(zero.distance(z) / zero.abs()), 0);
  const view = [...outlineOf(fit.map.boundary), Complex.ZERO];
  return [
    planeFigure(power === 1 ? 'The region' : `The region, for A to the power ${power}`, [
      boundaryCurve(fit.map.boundary, 'Region'),
      ...marks('Ritz values', ritzValues, 'diamond'),
      ...marks('Faber zeros', zeros, 'dot'),
      ...marks('Origin', [Complex.ZERO], 'ring'),
    ]),
    cyclesFigure(history, fit),
    planeField('log₁₀ of the residual polynomial', view, (points) => points.map(logModulus)),
  ];
}
