/** The medium, the travel times, and a snapshot beside its amplitudes. */
import { formatNumber } from '../../numerics/format.js';
import type { Vector } from '../../numerics/linalg/vector.js';
import { largest } from '../../numerics/rounding.js';
import type { Mesh } from '../fields/medium.js';
import { curveAlong } from '../figures/approximation.js';
import type { Curve, CurvesFigure, FieldFigure, Figure, Frame, Mark } from '../figures/figure.js';
import { clippingLevel } from '../figures/seismograms.js';
import { shown, spread } from '../figures/vectors.js';
import { cellMiddles, pictureAxes, wavefieldFigure, type Scene } from '../figures/wavefield.js';
import type { Layout } from './domain.js';
import type { ReductionExperiment } from './schema.js';
import type { Study } from './study.js';

export const MAX_SOURCES_DRAWN = 6;
/** A source would take the whole colour scale, so this share of the cells is clipped. */
const CLIPPED = 0.005;
/** About so many contours are dotted, where they cross so many lines along the longer side. */
const CONTOURS = { levels: 8, lines: 70 };

function lineFigures(
  { sources }: ReductionExperiment,
  { anatomy: { shift, snapshots, travelTimes }, field }: Study,
  { positions, speeds }: Extract<Layout, { positions: unknown }>,
): Figure[] {
  const along = (name: string, values: Vector): Curve =>
    curveAlong(name, positions, values.realPart().data);
  const figure = (
    title: string,
    label: string,
    curvesOf: (source: number) => Curve[],
  ): CurvesFigure => ({
    type: 'curves',
    title,
    x: { label: 'x' },
    y: { label },
    curves: [],
    frames: spread(sources.length, MAX_SOURCES_DRAWN).map((s) => ({
      label: `Source ${s + 1}`,
      curves: curvesOf(s),
    })),
  });
  const middles = speeds.map((_, k) => (positions[k] + positions[k + 1]) / 2);
  return [
    ...(field
      ? [figure('Field of the model', 'Re u', (s) => [along('Re u', field.values.column(s))])]
      : []),
    figure('Snapshot and amplitudes', `Real part at ω = ${formatNumber(shift)}`, (s) => [
      along('Snapshot', snapshots[s].field),
      along('Outgoing', snapshots[s].outgoing),
      along('Incoming', snapshots[s].incoming),
    ]),
    figure('Travel time', 'Time', (s) => [curveAlong('Travel time', positions, travelTimes[s])]),
    {
      type: 'curves',
      title: 'Wave speed',
      x: { label: 'x' },
      y: { label: 'Speed' },
      curves: [
        curveAlong('Speed', middles, speeds),
        { name: 'Sources', marker: 'diamond', points: sources.map(([x]) => [x, 0]) },
      ],
    },
  ];
}

/** Dots where whole multiples of the interval fall on some of the grid's lines. */
function contourMarks(times: Float64Array, { cells, step }: Mesh, interval: number): Mark[] {
  const [width, gap] = [cells[0] + 1, Math.ceil(Math.max(...cells) / CONTOURS.lines)];
  const marks: Mark[] = [];
  for (let j = 0; j < cells[1]; j++) {
    for (let i = 0; i < cells[0]; i++) {
      const [here, right, up] = [0, 1, width].map(
        (offset) => times[j * width + i + offset] / interval,
      );
      // Crossing only the lines that are more nearly normal to a contour spaces its dots evenly.
      const isSteep = Math.abs(right - here) >= Math.abs(up - here);
      const next = isSteep ? right : up;
      if ((isSteep ? j : i) % gap !== 0 || Math.floor(here) === Math.floor(next)) continue;
      const share = (Math.floor(Math.max(here, next)) - here) / (next - here);
      const [x, y] = isSteep ? [i + share, j] : [i, j + share];
      marks.push({ x: shown(x * step), y: shown(y * step), marker: 'dot' });
    }
  }
  return marks;
}

function planeFigures(
  experiment: ReductionExperiment,
  { anatomy, field }: Study,
  { mesh, speeds }: Extract<Layout, { mesh: unknown }>,
): Figure[] {
  const { cells, step } = mesh;
  const { sources } = experiment;
  const axes = pictureAxes(
    cells.map((count) => [-step / 2, (count + 0.5) * step]),
    step,
  );
  const [across, up] = [axes.x, axes.y].map((axis) =>
    cellMiddles(axis).map((x) => Math.round(x / step)),
  );
  const nodes = up.flatMap((j) => across.map((i) => j * (cells[0] + 1) + i));
  const picture = (title: string, frames: Frame[], scene: Partial<Scene> = {}): FieldFigure => ({
    ...wavefieldFigure(title, { ...axes, sources, ...scene }, []),
    frames,
    initial: 0,
  });
  const waves = (title: string, vectorOf: (source: number) => Vector): FieldFigure => {
    const frames = spread(sources.length, MAX_SOURCES_DRAWN).map((s) => {
      const { data } = vectorOf(s).realPart();
      const values = nodes.map((node) => shown(data[node]));
      return { label: `Source ${s + 1}`, values, limit: clippingLevel(values, CLIPPED) };
    });
    return picture(title, frames, { receivers: experiment.receivers });
  };
  const [times] = anatomy.travelTimes;
  const interval = Number((largest(times) / CONTOURS.levels).toPrecision(1));
  const label = `Dotted: travel times from source 1, ${formatNumber(interval)} apart`;
  const medium = picture('Wave speed and travel times', [
    { label, values: nodes.map((node) => shown(speeds[node])) },
  ]);
  return [
    ...(field ? [waves('Field of the model: Re u', (s) => field.values.column(s))] : []),
    waves('Re u at the top shift', (s) => anatomy.snapshots[s].field),
    waves('Its outgoing amplitude, real part', (s) => anatomy.snapshots[s].outgoing),
    waves('Its incoming amplitude, real part', (s) => anatomy.snapshots[s].incoming),
    { ...medium, marks: [...contourMarks(times, mesh, interval), ...(medium.marks ?? [])] },
  ];
}

export function mediumFigures(
  experiment: ReductionExperiment,
  study: Study,
  layout: Layout,
): Figure[] {
  return 'mesh' in layout
    ? planeFigures(experiment, study, layout)
    : lineFigures(experiment, study, layout);
}
