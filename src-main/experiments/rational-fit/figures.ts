import type { Complex } from '../../numerics/complex.js';
import { formatComplex } from '../../numerics/format.js';
import { moduli, picked } from '../../numerics/linalg/entrywise.js';
import type { Vector } from '../../numerics/linalg/vector.js';
import type { Approximation } from '../../numerics/rational/approximate.js';
import { errorsAt } from '../../numerics/rational/measure.js';
import type { Family } from '../../numerics/rational/rkfit-degrees.js';
import { largest, smallest } from '../../numerics/rounding.js';
import {
  curveAlong,
  guide,
  onLogAxis,
  rootFigure,
  scaleFor,
  type Scale,
} from '../figures/approximation.js';
import type { Attachment, Curve, CurvesFigure, Figure, TableFigure } from '../figures/figure.js';
import { spread } from '../figures/vectors.js';
import type { Forms } from './forms.js';

const MAX_MEMBERS = 12;
const MAX_DOTS = 120;
const MAX_ITERATES = 30;
/** Moduli with a wider ratio are drawn on a logarithmic axis. */
const WIDE = 100;

/** The samples in the order in which they are drawn. */
interface Layout extends Scale {
  readonly order: readonly number[];
  readonly places: readonly number[];
  readonly isAxis: boolean;
}

function layoutOf(points: Vector): Layout {
  const isImaginary = points.complex && points.realPart().norm() === 0;
  const isAxis = isImaginary || !points.complex;
  const own = (isImaginary ? points.imaginaryPart() : points.realPart()).data;
  const along = isAxis ? own : own.map((_, k) => k + 1);
  const order = [...along.keys()].sort((i, j) => along[i] - along[j]);
  const scale = scaleFor(isImaginary ? 'ω' : isAxis ? 'z' : 'Sample', along);
  return { ...scale, order, places: order.map((k) => scale.place(along[k])), isAxis };
}

function dataFigures(
  { functions, problem }: Approximation,
  layout: Layout,
  labels?: readonly string[],
): CurvesFigure[] {
  const { points, values } = problem.samples;
  const { order, places } = layout;
  const dots = spread(order.length, MAX_DOTS);
  const [ordered, members] = [picked(points, order), spread(functions.length, MAX_MEMBERS)];
  const figure = (
    title: string,
    y: CurvesFigure['y'],
    of: (z: Complex) => number,
  ): CurvesFigure => {
    const curvesOf = (j: number): Curve[] => [
      curveAlong('Fit', places, functions[j].valuesAt(ordered).toArray().map(of)),
      curveAlong(
        'Data',
        dots.map((k) => places[k]),
        dots.map((k) => of(values[j].at(order[k]))),
        { marker: 'dot' },
      ),
    ];
    const frames = labels && members.map((j) => ({ label: labels[j], curves: curvesOf(j) }));
    return { type: 'curves', title, x: layout.axis, y, curves: frames ? [] : curvesOf(0), frames };
  };
  if (!values.some(({ complex }) => complex))
    return [figure('Data and fit', { label: 'Value' }, ({ re }) => re)];
  const sizes = moduli(values[0]);
  const log = smallest(sizes) > 0 && largest(sizes) > WIDE * smallest(sizes);
  return [
    figure('Data and fit: modulus', { label: 'Modulus', log }, (z) =>
      log ? z.abs() || NaN : z.abs(),
    ),
    figure('Data and fit: phase', { label: 'Phase in degrees' }, (z) => (180 * z.arg()) / Math.PI),
  ];
}

function errorFigure(found: Approximation, layout: Layout, tolerance?: number): CurvesFigure {
  const { functions, problem, profiles, yardstick } = found;
  const errors = errorsAt(functions, problem.samples, yardstick);
  const atSamples = curveAlong(
    'At the samples',
    layout.places,
    layout.order.map((k) => onLogAxis(errors[k])),
  );
  const between = profiles.map(({ arc, parameters, errors: own }) =>
    curveAlong('Error', arc.axis ? parameters.map(layout.place) : parameters, own.map(onLogAxis)),
  );
  const curves = between.length > 0 ? between : [atSamples];
  const places = curves.flatMap(({ points }) => points.map(([x]) => x));
  return {
    type: 'curves',
    title: 'Pointwise error',
    x: layout.isAxis || between.length === 0 ? layout.axis : { label: 'Along the curve' },
    y: { label: yardstick.relative ? 'Relative error' : 'Error ÷ largest value', log: true },
    curves: [...curves, ...(tolerance ? [guide('tolerance', places, tolerance)] : [])],
  };
}

export function sampleFigures(
  found: Approximation,
  labels?: readonly string[],
  tolerance?: number,
): Figure[] {
  const layout = layoutOf(found.problem.samples.points);
  return [...dataFigures(found, layout, labels), errorFigure(found, layout, tolerance)];
}

function sizesFigure(
  title: string,
  label: string,
  sizes: Float64Array,
  first: number,
  threshold?: number,
): CurvesFigure {
  const places = [...sizes.keys()].map((k) => k + first);
  const curve = curveAlong(title, places, sizes.map(onLogAxis), { marker: 'dot' });
  return {
    type: 'curves',
    title,
    x: { label },
    y: { label: 'Size', log: true },
    curves: [curve, ...(threshold ? [guide('threshold', places, threshold)] : [])],
  };
}

export function familyFigures({ best, unreduced, threshold, steps }: Family): Figure[] {
  const [{ basis, coefficients }] = unreduced.functions;
  const frames = spread(steps.length, MAX_ITERATES).map((k) => ({
    label: `Step ${k}`,
    name: 'Poles of the step',
    roots: steps[k].poles,
    marker: 'dot' as const,
  }));
  return [
    rootFigure(
      'Poles by iteration',
      [{ name: 'Final poles', roots: best.poles, marker: 'ring' }],
      frames,
    ),
    sizesFigure('Singular values', 'Number', unreduced.singularValues, 1, threshold),
    sizesFigure(
      'Coefficients of the numerator',
      'Degree',
      moduli(basis.graded(0).applyAdjoint(coefficients)),
      0,
    ),
  ];
}

export function formFigures(
  { poles, zeros, fractions }: Forms,
  flagged: readonly Complex[],
  attachments: readonly Attachment[],
): Figure[] {
  const table: TableFigure = {
    type: 'table',
    title: 'The fit: poles and residues',
    columns: ['Number', 'Pole', fractions.length > 1 ? 'Residue of the first function' : 'Residue'],
    rows: fractions[0].terms.map(({ pole, residue }, k) => [
      String(k + 1),
      formatComplex(pole, 10),
      formatComplex(residue, 8),
    ]),
    attachments,
  };
  const plane = rootFigure('Poles and zeros', [
    { name: 'Poles', roots: poles, marker: 'diamond' },
    { name: 'Zeros', roots: zeros[0], marker: 'dot' },
    ...(flagged.length > 0
      ? [{ name: 'On the domain', roots: flagged, marker: 'ring' as const }]
      : []),
  ]);
  return [plane, table];
}
