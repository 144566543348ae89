import { largest } from '../../numerics/rounding.js';
import type { ElasticGrid, GridAxis } from '../../numerics/waves/elastic/grid.js';
import type { ElasticMedium } from '../../numerics/waves/elastic/medium.js';
import type { Camera, Simulation, Snapshot } from '../../numerics/waves/elastic/simulation.js';
import { curveAlong } from '../figures/approximation.js';
import type { CurvesFigure, FieldAxis, FieldFigure, Figure, Patch } from '../figures/figure.js';
import {
  receiverPeaks,
  shotGather,
  traceFigures,
  type Seismograms,
} from '../figures/seismograms.js';
import { shown } from '../figures/vectors.js';
import { cellMiddles, pictureAxes, wavefieldFigure, type Scene } from '../figures/wavefield.js';
import type { ElasticExperiment } from './schema.js';

export const COMPONENTS = ['vx', 'vy'] as const;
/** The energy is drawn from when it first reaches one share of its peak, and down to the other. */
const ENERGY_DRAWN = { onset: 1e-4, depth: 1e-20 };
/** Fewer receivers make no gather. */
const LEAST_GATHER = 4;

/** The cells of the layers are drawn one step wide. */
function lengthAt({ origin }: GridAxis, place: number, step: number): number {
  return ((place - origin) * step) / 2;
}

function axesOf({ axes, model }: ElasticGrid): Pick<Scene, 'x' | 'y'> {
  const { step } = model.medium;
  const ranges = axes.map(
    (axis) => [lengthAt(axis, 0, step), lengthAt(axis, axis.last, step)] as const,
  );
  return pictureAxes(ranges, step);
}

/** The cell that holds the middle of each pixel. */
function cellsUnder(axis: FieldAxis, step: number): number[] {
  return cellMiddles(axis).map((middle) => Math.floor((middle - axis.range[0]) / step));
}

export function filmCamera(grid: ElasticGrid, steps: number, frames: number): Camera {
  const { x, y } = axesOf(grid);
  return {
    steps: Array.from({ length: frames }, (_, k) => Math.ceil(((k + 1) * steps) / frames)),
    lines: [x, y].map((axis) => cellsUnder(axis, grid.model.medium.step).map((k) => 2 * k + 1)),
  };
}

/** A shaded strip for each layer, with the lines between its cells. */
function layerPatches({ axes, model }: ElasticGrid): Patch[] {
  const lines = (axis: GridAxis, from: number, to: number): number[] =>
    Array.from({ length: (to - from) / 2 + 1 }, (_, k) =>
      lengthAt(axis, from + 2 * k, model.medium.step),
    );
  const [x, y] = axes.map((axis) => ({
    strips: [lines(axis, 0, axis.low), lines(axis, axis.high, axis.last)].filter(
      ({ length }) => length > 1,
    ),
    whole: [0, axis.last].map((place) => lengthAt(axis, place, model.medium.step)),
  }));
  return [
    ...x.strips.map((strip) => ({ x: strip, y: y.whole, isShaded: true })),
    ...y.strips.map((strip) => ({ x: x.whole, y: strip, isShaded: true })),
  ];
}

export function filmFigures(
  { sources, receivers }: ElasticExperiment,
  grid: ElasticGrid,
  film: readonly Snapshot[],
): FieldFigure[] {
  if (film.length === 0) return [];
  const scene = {
    ...axesOf(grid),
    grid: layerPatches(grid),
    sources: sources.map(({ position }) => position),
    receivers,
    isDownward: true,
  };
  return COMPONENTS.map((name, k) =>
    wavefieldFigure(
      `Wavefield ${name}`,
      scene,
      film.map(({ step, velocities }) => ({
        time: step * grid.model.timeStep,
        values: velocities[k],
      })),
    ),
  );
}

export function recordsOf({ traces }: Simulation, timeStep: number): Seismograms[] {
  return COMPONENTS.map((name, k) => ({ name, timeStep, traces: traces[k] }));
}

export function receiverFigures(
  { receivers = [] }: ElasticExperiment,
  records: readonly Seismograms[],
  reference?: Simulation,
): Figure[] {
  if (receivers.length === 0) return [];
  return [
    ...(receivers.length >= LEAST_GATHER ? records.map((record) => shotGather(record)) : []),
    ...records.flatMap((record, k) =>
      traceFigures(record, reference && { name: 'Larger domain', traces: reference.traces[k] }),
    ),
    receiverPeaks(receivers, records),
  ];
}

export function energyFigure({ energies }: Simulation, timeStep: number): CurvesFigure {
  const times = energies.map(({ step }) => step * timeStep);
  const peak = largest(energies.map(({ total }) => total));
  const onset = energies.findIndex(({ total }) => total >= ENERGY_DRAWN.onset * peak);
  const heights = (part: 'total' | 'kinetic'): number[] =>
    energies.map((sample, k) =>
      k >= onset && sample[part] > ENERGY_DRAWN.depth * peak ? sample[part] : NaN,
    );
  return {
    type: 'curves',
    title: 'Energy',
    x: { label: 'Time' },
    y: { label: 'Energy of the interior', log: true },
    curves: [
      curveAlong('Total', times, heights('total')),
      curveAlong('Kinetic', times, heights('kinetic')),
    ],
  };
}

/** A frame for each property that varies. */
export function mediumFigures(medium: ElasticMedium): FieldFigure[] {
  const { cells, step } = medium;
  const { x, y } = pictureAxes(
    cells.map((count) => [0, count * step] as const),
    step,
  );
  const [across, down] = [x, y].map((axis) => cellsUnder(axis, step));
  const properties = [
    ['P speed', medium.pressureSpeeds],
    ['S speed', medium.shearSpeeds],
    ['Density', medium.densities],
  ] as const;
  const frames = properties
    .filter(([, values]) => values.some((value) => value !== values[0]))
    .map(([label, values]) => ({
      label,
      values: down.flatMap((j) => across.map((i) => shown(values[j * cells[0] + i]))),
    }));
  if (frames.length === 0) return [];
  const title = frames.length === 1 ? `Medium: ${frames[0].label}` : 'Medium';
  return [{ type: 'field', title, x, y, toScale: true, isDownward: true, frames, initial: 0 }];
}
