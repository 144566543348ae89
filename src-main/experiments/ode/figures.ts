import { Complex } from '../../numerics/complex.js';
import { formatComplex, formatNumber } from '../../numerics/format.js';
import { compile } from '../../numerics/formula/compile.js';
import { TIME } from '../../numerics/formula/vectorised.js';
import type { Vector } from '../../numerics/linalg/vector.js';
import { signalsOf, type Landmark } from '../../numerics/formula/landmarks.js';
import type { Run } from '../../numerics/ode/march.js';
import { largest } from '../../numerics/rounding.js';
import type { Curve, CurvesFigure, Figure, TableFigure } from '../figures/figure.js';
import { signalCurve, snapshotsOf, stepFigure, timeFigure } from '../figures/time.js';
import { shown, spread, vectorFigures, type Labelled } from '../figures/vectors.js';
import type { Problem } from './problem.js';
import type { Probe, Recording } from './recording.js';
import { MAX_PROBES } from './schema.js';

const MAX_FIELDS = 4;
const MAX_SIGNALS = 4;
const MAX_ROWS = 21;
/** A trace this far below the largest would be a flat line beside it. */
const FAINT = 1e-2;
/** Time is drawn by its logarithm if the middle one of the times is below this share of the last. */
const LOG_TIME = 1 / 20;
const PLANES = [
  [0, 1],
  [0, 2],
  [1, 2],
];

export interface Scene extends Problem {
  readonly times: readonly number[];
  readonly landmarks: readonly Landmark[];
  readonly run: Run;
  readonly probes: readonly Probe[];
  readonly recording: Recording;
  /** Of scaled Heun: its verification, and Dormand-Prince at the same step tolerance. */
  readonly verification?: Recording;
  readonly rival?: Recording;
}

export function isLogTime({ times }: Scene): boolean {
  const sorted = times.filter((time) => time > 0).sort((s, t) => s - t);
  return sorted.length > 2 && sorted[Math.floor(sorted.length / 2)] < LOG_TIME * largest(sorted);
}

/** The times that were reached, with the part of the unknowns that `pick` takes. */
function snapshots({ system, run, times }: Scene, pick: (all: Vector) => Vector): Labelled[] {
  const reached = run.states.flatMap((state) => (state ? [pick(system.unknowns(state))] : []));
  return snapshotsOf(
    times.filter((_, j) => run.states[j]),
    reached,
  );
}

/** The first frame is often only the initial value. */
function fromMiddle(figure: Figure): Figure {
  if (figure.type !== 'field' || figure.slices) return figure;
  return { ...figure, initial: Math.floor((figure.frames.length - 1) / 2) };
}

function fields(scene: Scene): Figure[] {
  const { variables, points } = scene.system.layout;
  return variables.slice(0, MAX_FIELDS).flatMap((name, j) => {
    const frames = snapshots(scene, (all) => all.view(j * points, (j + 1) * points));
    return frames.length > 0 ? vectorFigures(name, frames, scene.grid).map(fromMiddle) : [];
  });
}

function table(scene: Scene): TableFigure {
  const names = scene.system.layout.variables.slice(0, MAX_PROBES);
  const rows = snapshots(scene, (all) => all);
  return {
    type: 'table',
    title: rows.length > MAX_ROWS ? 'Values at some of the times' : 'Values',
    columns: ['Time', ...names],
    rows: spread(rows.length, MAX_ROWS).map((j) => [
      rows[j].label,
      ...names.map((_, k) => formatComplex(rows[j].vector.at(k), 8)),
    ]),
  };
}

/** On a linear axis, a blow-up would flatten all that came before it. */
function byModulus(figure: CurvesFigure): CurvesFigure {
  const curves = figure.curves.map((curve) => ({
    ...curve,
    points: curve.points.map(([time, value]) => [time, Math.abs(value)] as const),
  }));
  return timeFigure(
    figure.title,
    { label: `|${figure.y.label}|`, log: true },
    curves,
    figure.x.log,
  );
}

function traces(scene: Scene): CurvesFigure[] {
  const { probes, recording, verification, hasMatrix } = scene;
  const curves = probes.map(({ name }, k) => recording.traces[k].curve(name));
  const peaks = curves.map(({ points }) => largest(points.map(([, value]) => Math.abs(value))));
  const isFaint = (k: number): boolean => peaks[k] > 0 && peaks[k] < FAINT * largest(peaks);
  const title = hasMatrix ? 'Probes' : 'Solution';
  return [false, true].flatMap((faint) => {
    const members = [...probes.keys()].filter((k) => isFaint(k) === faint);
    if (members.length === 0) return [];
    const checks = members.flatMap((k) =>
      verification ? [{ ...verification.traces[k].curve('verification'), dashed: true }] : [],
    );
    const figure = timeFigure(
      faint ? `${title}: the small values` : title,
      { label: members.length === 1 ? probes[members[0]].name : 'Value' },
      [...members.map((k) => curves[k]), ...checks],
      isLogTime(scene),
    );
    return scene.run.ending === 'blow-up' ? byModulus(figure) : figure;
  });
}

/** The parts of the equations that depend on time alone. */
function forcing(scene: Scene): CurvesFigure[] {
  const { system, run, landmarks } = scene;
  const curves = system.reactions.flatMap((reaction, j) => {
    const signals = signalsOf(reaction).filter(({ type }) => type !== 'variable');
    return signals.map((signal, k) => ({
      signal,
      name: `in ${system.layout.variables[j]}′${signals.length > 1 ? `, term ${k + 1}` : ''}`,
    }));
  });
  const drawn = curves.slice(0, MAX_SIGNALS).map(({ signal, name }): Curve => {
    const valueAt = compile(signal, [TIME]);
    const curve = signalCurve(
      name,
      (time) => valueAt([new Complex(time)]).re,
      run.time,
      landmarks.flat(),
    );
    return { ...curve, dashed: false };
  });
  if (drawn.length === 0) return [];
  return [timeFigure('Forcing', { label: 'Terms in t alone' }, drawn, isLogTime(scene))];
}

function phasePlanes({ probes, recording, verification, run }: Scene): CurvesFigure[] {
  const together = probes.filter(({ point }) => point === probes[0].point);
  return PLANES.filter(([, second]) => second < together.length).map(([first, second]) => {
    const pathOf = ({ orbit }: Recording): Curve['points'] =>
      orbit.map((values) => [shown(values[first]), shown(values[second])]);
    const points = pathOf(recording);
    const check = verification && { name: 'verification', points: pathOf(verification) };
    return {
      type: 'curves',
      title: `Phase plane of ${probes[first].name} and ${probes[second].name}`,
      x: { label: probes[first].name },
      y: { label: probes[second].name },
      curves: [
        { name: `up to t = ${formatNumber(run.time)}`, points },
        { name: 'start', points: points.slice(0, 1), marker: 'ring' },
        ...(check ? [{ ...check, dashed: true }] : []),
      ],
    };
  });
}

/** Where methods take turns, a line would join the stretches of one across those of the other. */
function steps(scene: Scene): CurvesFigure {
  const { recording, rival } = scene;
  const logs = [...recording.steps.values(), ...(rival?.steps.values() ?? [])];
  const figure = stepFigure(logs, isLogTime(scene));
  if (recording.steps.size === 1) return figure;
  return { ...figure, curves: figure.curves.map((curve) => ({ marker: 'dot', ...curve })) };
}

export function odeFigures(scene: Scene): Figure[] {
  const { hasMatrix, run } = scene;
  return [
    ...(hasMatrix ? fields(scene) : []),
    ...(run.steps > 0
      ? [...traces(scene), ...forcing(scene), ...phasePlanes(scene), steps(scene)]
      : []),
    ...(hasMatrix ? [] : [table(scene)]),
  ];
}
