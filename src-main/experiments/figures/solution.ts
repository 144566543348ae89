/** Figures of a forced linear equation's solution: its field over time, and probes beside the signals. */
import type { Term } from '../../numerics/evolution/problem.js';
import { formatNumber } from '../../numerics/format.js';
import type { Vector } from '../../numerics/linalg/vector.js';
import { largest } from '../../numerics/rounding.js';
import { coordinate, type Grid } from '../fields/grid.js';
import type { Curve, Figure } from './figure.js';
import { signalCurve, snapshotsOf, timeFigure, Trace } from './time.js';
import { largestAt, shown, spread, vectorFigures } from './vectors.js';

const DEFAULT_PROBES = 3;
const MAX_SIGNALS = 3;

export interface Solution {
  readonly times: readonly number[];
  readonly values: readonly Vector[];
  readonly forcing: readonly Term[];
  readonly period?: number;
  readonly grid?: Grid;
  /** Counted from 1. */
  readonly probes?: readonly number[];
}

function probeName(index: number, grid?: Grid): string {
  if (!grid) return `y[${index + 1}]`;
  const place = grid.size.map((size, axis) => {
    const stride = grid.size.slice(0, axis).reduce((product, count) => product * count, 1);
    return formatNumber(coordinate(grid, axis, Math.floor(index / stride) % size), 3);
  });
  return `y(${place.join(', ')})`;
}

function probeCurves({ times, values, grid, probes }: Solution): Curve[] {
  const order = [...times.keys()].sort((j, k) => times[j] - times[k]);
  // The start is left out, since it is often flat.
  const peaks = spread(order.length - 1, DEFAULT_PROBES).map((k) => values[order[k + 1]]);
  const indices =
    probes?.map((probe) => probe - 1) ?? peaks.filter((y) => y.norm() > 0).map(largestAt);
  const prefix = values.some(({ complex }) => complex) ? 'Re ' : '';
  return [...new Set(indices)].map((index) => {
    const trace = new Trace();
    for (const j of order) trace.add(times[j], values[j].at(index).re);
    return trace.curve(prefix + probeName(index, grid));
  });
}

/** The signals have units of their own, so they are scaled to the height of the probes. */
function probeFigure(solution: Solution): Figure {
  const { forcing, times, period } = solution;
  const heightOf = ({ points }: Curve): number => largest(points.map(([, y]) => Math.abs(y)));
  const probes = probeCurves(solution);
  const height = largest([0, ...probes.map(heightOf)]) || 1;
  const signals = forcing.slice(0, MAX_SIGNALS).map(({ signal }, k) => {
    const valueAt = (time: number): number => signal.at(period ? time % period : time).re;
    const curve = signalCurve(
      `Signal${forcing.length > 1 ? ` ${k + 1}` : ''}, scaled`,
      valueAt,
      largest(times),
    );
    const factor = height / (heightOf(curve) || height);
    return { ...curve, points: curve.points.map(([t, y]) => [t, shown(factor * y)] as const) };
  });
  return timeFigure('Probes', { label: 'y' }, [...probes, ...signals]);
}

/** The first frame shows only the initial value. */
function openedMidway(figure: Figure): Figure {
  if (figure.type !== 'field') return figure;
  const { frames, slices = 1, initial = 0 } = figure;
  return { ...figure, initial: initial + slices * Math.floor(frames.length / slices / 2) };
}

export function solutionFigures(solution: Solution): Figure[] {
  const { times, values, grid } = solution;
  return [
    ...vectorFigures('y', snapshotsOf(times, values), grid).map(openedMidway),
    ...(new Set(times).size > 1 ? [probeFigure(solution)] : []),
  ];
}
