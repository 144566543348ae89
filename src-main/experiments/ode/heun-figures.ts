/** What the scaling of scaled Heun did in a run, and what it does to y′ = λy. */
import { Complex } from '../../numerics/complex.js';
import { formatNumber } from '../../numerics/format.js';
import { amplification, damping } from '../../numerics/ode/scaled-heun.js';
import type { Curve, CurvesFigure } from '../figures/figure.js';
import { timeFigure, type Trace } from '../figures/time.js';
import { shown } from '../figures/vectors.js';
import { isLogTime, type Scene } from './figures.js';

const BOUNDARY_POINTS = 200;
const REGIONS = { steps: [0.01, 0.1, 0.5, 1], scalings: [1, 2, 5, 10] };
/** As in Figure 5 of the paper. */
const LOCAL = { rate: -1000, scalings: [1, 100], decades: [-5, -1], points: 400 };

/** |1 + w + w²/2| = 1 where (1 + w)² = 2·exp(iθ) − 1, and w = φ·hλ. */
function boundary(size: number, scaling: number): Curve {
  const half = Array.from({ length: BOUNDARY_POINTS + 1 }, (_, k) =>
    Complex.polar(2, Math.PI * ((2 * k) / BOUNDARY_POINTS - 1))
      .shift(-1)
      .sqrt(),
  );
  const points = [...half, ...half.map((root) => root.neg())].map((root) => {
    const { re, im } = root.shift(-1).scale(1 / damping(size, scaling));
    return [shown(re), shown(im)] as const;
  });
  return { name: `M = ${scaling}`, points };
}

function stabilityRegions(): CurvesFigure {
  return {
    type: 'curves',
    title: 'Regions of stability',
    x: { label: 'Re hλ' },
    y: { label: 'Im hλ' },
    equalAxes: true,
    curves: [],
    frames: REGIONS.steps.map((size) => ({
      label: `h = ${formatNumber(size)}`,
      curves: REGIONS.scalings.map((scaling) => boundary(size, scaling)),
    })),
    initial: 2,
  };
}

function localErrors(): CurvesFigure {
  const { rate, scalings, decades, points } = LOCAL;
  const sizes = Array.from(
    { length: points },
    (_, k) => 10 ** (decades[0] + (k * (decades[1] - decades[0])) / (points - 1)),
  );
  const curve = (name: string, errorAt: (size: number) => number): Curve => ({
    name,
    points: sizes
      .map((size) => [shown(size), shown(Math.abs(errorAt(size)))] as const)
      .filter(([, error]) => error > 0),
  });
  const curvesFor = (scaling: number): Curve[] => {
    const halves = (size: number): number => amplification(rate, size / 2, scaling) ** 2;
    const gap = (size: number): number => amplification(rate, size, scaling) - halves(size);
    return [
      curve('exact', (size) => halves(size) - Math.exp(rate * size)),
      curve('estimated', (size) => gap(size) / (3 * damping(size, scaling))),
    ];
  };
  return {
    type: 'curves',
    title: `Error of one step on y′ = ${rate}y`,
    x: { label: 'Step', log: true },
    y: { label: 'Error', log: true },
    curves: [],
    frames: scalings.map((scaling) => ({ label: `M = ${scaling}`, curves: curvesFor(scaling) })),
  };
}

export function heunFigures(scene: Scene): CurvesFigure[] {
  const { probes, recording } = scene;
  const overTime = (title: string, label: string, traces: readonly Trace[]): CurvesFigure => {
    const curves = probes.map(({ name }, k) => traces[k].curve(name));
    return timeFigure(title, { label, log: true }, curves, isLogTime(scene));
  };
  return [
    overTime('Scaling', 'M', recording.scalings),
    overTime('Speed of the clock', 'φ', recording.dampings),
    stabilityRegions(),
    localErrors(),
  ];
}
