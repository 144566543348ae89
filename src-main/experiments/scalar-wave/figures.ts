import { formatCount, formatNumber } from '../../numerics/format.js';
import { largest, smallest } from '../../numerics/rounding.js';
import type { Layout } from '../../numerics/waves/scalar/isotropic.js';
import type { Block, Line } from '../../numerics/waves/scalar/line.js';
import { isAnisotropic } from '../../numerics/waves/scalar/medium.js';
import type { Recording, Simulation } from '../../numerics/waves/scalar/simulation.js';
import { nodeCount } from '../../numerics/waves/segment.js';
import { curveAlong } from '../figures/approximation.js';
import type { CurvesFigure, FieldFigure, Figure, Patch, TableFigure } from '../figures/figure.js';
import { receiverPeaks, shotGather, traceFigures } from '../figures/seismograms.js';
import { shown, spread } from '../figures/vectors.js';
import { cellMiddles, signedFrame, wavefieldFigure, type Picture } from '../figures/wavefield.js';
import type { Setup } from './plan.js';
import { SIDES } from './schema.js';

const LINE_FRAMES = 40;
const DIFFERENCE_FRAMES = 6;
/** A gather of fewer receivers says no more than their traces. */
const LEAST_GATHER = 3;
/** The lines of a fine region with more cells would show only under the strongest zoom. */
const MAX_LINES = 600;

type Film = Recording['film'];

function picturesOf({ film, timeStep }: Setup, frames: Film): Picture[] {
  return frames.map((values, k) => ({ time: film.steps[k] * timeStep, values }));
}

function difference(own: Film, reference: Film): Film {
  return own.map((frame, k) => frame.map((value, i) => value - reference[k][i]));
}

/** The lines of the nodes within a range, which frames them. */
function linesWithin(line: Line, [low, high]: readonly number[]): number[] {
  const inner = line.positions().filter((position) => position > low && position < high);
  return [low, ...(inner.length <= MAX_LINES ? inner : []), high].map(shown);
}

function patchesOf({ model, axes }: Setup, { x, y, joint }: Layout): Patch[] {
  const { cells, step } = model;
  const spans = (axis: number, cuts: number[]): number[][] => {
    const edges = [axes[axis].range[0], ...cuts.map((place) => place * step), axes[axis].range[1]];
    return edges
      .slice(1)
      .map((end, k) => [edges[k], end])
      .filter(([low, high]) => high > low);
  };
  const isOutside = ([low, high]: number[], axis: number): boolean =>
    high <= 0 || low >= cells[axis] * step;
  return spans(0, [0, ...(joint ? [joint.place] : []), cells[0]]).flatMap((across) => {
    const coarse = joint && across[0] >= joint.place * step ? joint.line : undefined;
    return spans(1, coarse ? [] : [0, cells[1]]).map((up) => ({
      x: linesWithin(x, across),
      y: linesWithin(coarse ?? y, up),
      isShaded: isAnisotropic(model.medium) && [across, up].some(isOutside),
    }));
  });
}

function planeFigures(setup: Setup, { own, reference }: Simulation, name: string): Figure[] {
  const { shot, model, axes } = setup;
  const lengths = (place: readonly number[]): number[] => place.map((steps) => steps * model.step);
  const scene = {
    x: axes[0],
    y: axes[1],
    grid: patchesOf(setup, own.layout),
    sources: shot.sources.map(({ place }) => lengths(place)),
    receivers: shot.receivers.map(lengths),
  };
  const wavefield = wavefieldFigure('Wavefield', scene, picturesOf(setup, own.film));
  if (!reference) return [wavefield];
  const gaps = picturesOf(setup, difference(own.film, reference.film));
  const few = spread(gaps.length, DIFFERENCE_FRAMES).map((k) => gaps[k]);
  const gap = wavefieldFigure(`Difference in the field: ${name}`, scene, few);
  return [wavefield, { ...gap, initial: few.length - 1 }];
}

function spaceAndTime(setup: Setup, films: readonly (readonly [string, Film])[]): FieldFigure {
  const frames = films.map(([label, film]) => {
    const values = film.flatMap((frame) => [...frame]);
    return signedFrame(label, values, largest(values.map(Math.abs)));
  });
  const [count, end] = [setup.film.steps.length, setup.shot.signal.length * setup.timeStep];
  return {
    type: 'field',
    title: 'The wave in x and t',
    x: setup.axes[0],
    y: { label: 'Time', range: [end / (2 * count), end + end / (2 * count)], cells: count },
    isWide: true,
    initial: 0,
    frames,
  };
}

function lineFigures(setup: Setup, { own, reference }: Simulation, name: string): Figure[] {
  const [places, [low, high]] = [cellMiddles(setup.axes[0]), setup.axes[0].range];
  const { film, rawFilm = film } = own;
  const nodes = own.layout.x.positions().filter((position) => position >= low && position <= high);
  const [least, greatest] = [smallest(film.map(smallest)), largest(film.map(largest))];
  const frames = spread(film.length, LINE_FRAMES).map((k) => ({
    label: `t = ${formatNumber(setup.film.steps[k] * setup.timeStep)}`,
    curves: [
      curveAlong('u', places, film[k]),
      ...(reference
        ? [
            curveAlong('Before expansion', places, rawFilm[k]),
            curveAlong(name, places, reference.film[k], { dashed: true }),
          ]
        : []),
    ],
  }));
  const wavefield: CurvesFigure = {
    type: 'curves',
    title: 'Wavefield',
    x: { label: 'x' },
    y: { label: 'u' },
    curves: [
      curveAlong(
        'Nodes',
        nodes,
        nodes.map(() => least - (greatest - least) / 10),
        { marker: 'dot' },
      ),
    ],
    frames,
    initial: frames.length >> 2,
  };
  const others =
    reference &&
    ([
      ['Before expansion', rawFilm],
      [`Difference: ${name}`, difference(film, reference.film)],
    ] as const);
  return [spaceAndTime(setup, [[others ? 'Expanded' : '', film], ...(others ?? [])]), wavefield];
}

/** The speed, or the entries of the tensor, unless they are constant. */
function mediumFigures({ model: { medium, cells, step } }: Setup): Figure[] {
  if (medium.every(({ values }) => values.every((value) => value === values[0]))) return [];
  const [across, up = [-1]] = cells.map((count) => spread(count, MAX_LINES / 3));
  const [x, y] = cells.map((count, axis) => ({
    label: 'xy'[axis],
    range: [0, count * step] as const,
    cells: [across, up][axis].length,
  }));
  const frames = medium.map(({ columns, values }, k) => ({
    label: isAnisotropic(medium) ? ['a₁₁', 'a₁₂', 'a₂₂'][k] : '',
    values: up.flatMap((j) => across.map((i) => shown(values[(j + 1) * columns + i + 1]))),
  }));
  const title = isAnisotropic(medium) ? 'Tensor' : 'Wave speed';
  if (cells.length > 1) return [{ type: 'field', title, x, y, frames, toScale: true }];
  const curves = [curveAlong('Speed', cellMiddles(x), frames[0].values)];
  return [{ type: 'curves', title, x: { label: 'x' }, y: { label: 'Speed' }, curves }];
}

function blockTables({ x, y, joint }: Layout, dimensions: number): TableFigure[] {
  const names = [...SIDES, 'nonmatching, downward', 'nonmatching, upward'];
  const rowOf = ({ segment, steps }: Block, k: number): string[] => [
    names[k],
    formatNumber((segment.halves * segment.step) / 2),
    formatCount(nodeCount(segment)),
    formatCount(steps.dual.length),
  ];
  const sides = [...x.sides, ...(dimensions > 1 ? y.sides : []), ...(joint?.line.sides ?? [])];
  const rows = sides.flatMap((side, k) => (typeof side === 'string' ? [] : [rowOf(side, k)]));
  const columns = ['Block', 'Length', 'Fine nodes', 'Its own nodes'];
  return rows.length > 0 ? [{ type: 'table', title: 'Blocks', columns, rows }] : [];
}

/** The name is that of the reference run. */
export function waveFigures(setup: Setup, simulation: Simulation, name: string): Figure[] {
  const [{ own, reference }, { model, shot, timeStep }] = [simulation, setup];
  const record = { name: 'u', timeStep, traces: own.traces };
  const positions = shot.receivers.map((place) =>
    model.cells.map((_, axis) => place[axis] * model.step),
  );
  return [
    ...(model.cells.length > 1 ? planeFigures : lineFigures)(setup, simulation, name),
    ...(positions.length >= LEAST_GATHER ? [shotGather(record)] : []),
    ...(positions.length > 0
      ? [
          ...traceFigures(record, reference && { name, traces: reference.traces }),
          receiverPeaks(positions, [record]),
        ]
      : []),
    ...mediumFigures(setup),
    ...blockTables(own.layout, model.cells.length),
  ];
}
