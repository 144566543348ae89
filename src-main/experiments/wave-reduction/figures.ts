/** The response, its errors and the traces. */
import type { Complex } from '../../numerics/complex.js';
import type { Vector } from '../../numerics/linalg/vector.js';
import { smallest } from '../../numerics/rounding.js';
import type { ModelKind } from '../../numerics/waves/reduction/models.js';
import type { Trial } from '../../numerics/waves/reduction/trial.js';
import { curveAlong, guide, onLogAxis } from '../figures/approximation.js';
import type { Axis, Curve, CurvesFigure, Figure } from '../figures/figure.js';
import {
  receiverPeaks,
  shotGather,
  traceFigures,
  type Seismograms,
} from '../figures/seismograms.js';
import { spread } from '../figures/vectors.js';
import { costTable } from './costs.js';
import { receiversOf, type Domain } from './domain.js';
import { MAX_SOURCES_DRAWN, mediumFigures } from './medium-figures.js';
import { accuracyOf } from './plan.js';
import type { ReductionExperiment } from './schema.js';
import type { Anatomy, Study, Traces } from './study.js';

const NAMES: Readonly<Record<ModelKind, string>> = { phase: 'Phase model', plain: 'Plain model' };
const MAX_RECEIVERS_DRAWN = 6;
/** A gather of fewer receivers shows less than their traces do. */
const LEAST_GATHERED = 8;

interface Aspect {
  readonly title: string;
  readonly y: Axis;
  readonly of: (value: Complex) => number;
}

const ASPECTS: readonly Aspect[] = [
  { title: 'Response: real part', y: { label: 'Re u' }, of: ({ re }) => re },
  { title: 'Response: modulus', y: { label: '|u|', log: true }, of: (value) => value.abs() || NaN },
];

function responseFigure(
  experiment: ReductionExperiment,
  { trial, frequencies, responses, truths, rival }: Study,
  { title, y, of }: Aspect,
): CurvesFigure {
  const order = [...frequencies.keys()].sort((i, j) => frequencies[i] - frequencies[j]);
  const places = order.map((k) => frequencies[k]);
  const sources = experiment.sources.length;
  const curvesAt = (pair: number): Curve[] => {
    const curve = (name: string, all: readonly Vector[], dashed = false): Curve =>
      curveAlong(
        name,
        places,
        order.map((k) => of(all[k].at(pair))),
        { dashed },
      );
    const foot = y.log ? smallest(responses.map((response) => of(response.at(pair)))) / 2 : 0;
    return [
      curve(NAMES[trial.model.kind], responses),
      ...(rival ? [curve(NAMES[rival.trial.model.kind], rival.responses)] : []),
      ...(truths ? [curve('Direct', truths, true)] : []),
      curveAlong(
        'Shifts',
        trial.model.shifts,
        trial.model.shifts.map(() => foot),
        { marker: 'diamond' },
      ),
    ];
  };
  const receivers = spread(receiversOf(experiment).length, MAX_RECEIVERS_DRAWN);
  const frames = spread(sources, MAX_SOURCES_DRAWN).flatMap((s) =>
    receivers.map((r) => ({
      label: `Source ${s + 1} to receiver ${r + 1}`,
      curves: curvesAt(r * sources + s),
    })),
  );
  return {
    type: 'curves',
    title,
    x: { label: 'ω' },
    y,
    curves: [],
    frames,
    initial: receivers.length - 1,
  };
}

function errorFigure({ trial, rival, targets }: Study, goal?: number): CurvesFigure {
  const curveOf = ({ model, checks }: Trial): Curve =>
    curveAlong(
      NAMES[model.kind],
      checks.map(({ frequency }) => frequency),
      checks.map(({ error, weight }) => onLogAxis(error * weight)),
      checks.length < targets.length ? { marker: 'dot' } : {},
    );
  const isWeighted = targets.some(({ weight }) => weight < 1);
  return {
    type: 'curves',
    title: 'Error against frequency',
    x: { label: 'ω' },
    y: {
      label: isWeighted ? 'Relative error × share in the wavelet' : 'Relative error',
      log: true,
    },
    curves: [
      ...[trial, ...(rival ? [rival.trial] : [])].map(curveOf),
      ...(goal
        ? [
            guide(
              'Tolerance',
              targets.map(({ frequency }) => frequency),
              goal,
            ),
          ]
        : []),
    ],
  };
}

function sizeFigures({ reduction: { attempts }, trial }: Study): CurvesFigure[] {
  if (attempts.length < 2) return [];
  const curves = [...new Set([trial.model, ...attempts].map(({ kind }) => kind))].map((kind) => {
    const own = attempts
      .filter((attempt) => attempt.kind === kind)
      .sort((a, b) => a.shifts - b.shifts);
    return curveAlong(
      NAMES[kind],
      own.map(({ shifts }) => shifts),
      own.map(({ error }) => onLogAxis(error)),
    );
  });
  const y = { label: 'Largest error found', log: true };
  return [
    {
      type: 'curves',
      title: 'Error against the number of shifts',
      x: { label: 'Shifts' },
      y,
      curves,
    },
  ];
}

function singularFigures({ singularValues }: Anatomy): CurvesFigure[] {
  if (!singularValues) return [];
  const curveOf = (name: string, values: Float64Array): Curve =>
    curveAlong(
      name,
      values.map((_, k) => k + 1),
      values.map(onLogAxis),
    );
  return [
    {
      type: 'curves',
      title: 'Singular values',
      x: { label: 'Number' },
      y: { label: 'Share of the largest', log: true },
      curves: [
        curveOf('Amplitudes', singularValues.amplitudes),
        curveOf('Snapshots', singularValues.snapshots),
      ],
    },
  ];
}

/** With several sources, a figure has the frames of each in turn. */
function timeFigures(
  experiment: ReductionExperiment,
  { synthesis, traces, truths }: Traces,
): Figure[] {
  const { length: sources } = experiment.sources;
  const ofSource = (all: readonly Float64Array[], s: number): Float64Array[] =>
    all.filter((_, pair) => pair % sources === s);
  const recordOf = (s: number, name = 'u'): Seismograms => ({
    name,
    timeStep: synthesis.timeStep,
    traces: ofSource(traces, s),
  });
  const drawn = spread(sources, MAX_SOURCES_DRAWN);
  const bySource = drawn.map((s) =>
    traceFigures(recordOf(s), truths && { name: 'Direct', traces: ofSource(truths, s) }),
  );
  const curves = bySource[0].map((figure, k) => ({
    ...figure,
    initial: (figure.frames?.length ?? 1) - 1,
    frames: drawn.flatMap((s, j) =>
      (bySource[j][k].frames ?? []).map((frame) => ({
        ...frame,
        label: `Source ${s + 1} to ${frame.label.toLowerCase()}`,
      })),
    ),
  }));
  const gathers = drawn.map((s) => shotGather(recordOf(s)));
  const gather = {
    ...gathers[0],
    frames: drawn.map((s, j) => ({ ...gathers[j].frames[0], label: `Source ${s + 1}` })),
  };
  const receivers = receiversOf(experiment);
  const records = experiment.sources.map((_, s) => recordOf(s, sources > 1 ? `u${s + 1}_` : 'u'));
  return [
    ...curves,
    ...(receivers.length >= LEAST_GATHERED ? [gather] : []),
    receiverPeaks(receivers, records),
  ];
}

export function figuresOf(
  experiment: ReductionExperiment,
  study: Study,
  { layout }: Domain,
): Figure[] {
  const ofMedium = mediumFigures(experiment, study, layout);
  const ofResponse = [
    ...(study.traces ? timeFigures(experiment, study.traces) : []),
    ...ASPECTS.map((aspect) => responseFigure(experiment, study, aspect)),
    errorFigure(study, accuracyOf(experiment).goal),
    ...sizeFigures(study),
  ];
  return [
    ...('mesh' in layout ? [...ofMedium, ...ofResponse] : [...ofResponse, ...ofMedium]),
    ...singularFigures(study.anatomy),
    costTable(study),
  ];
}
