/** Curves of functions and of their errors, on axes that may span many decades on both sides of 0. */
import { Complex } from '../../numerics/complex.js';
import { largest, smallest } from '../../numerics/rounding.js';
import type { Axis, Curve, CurvesFigure, FieldFigure } from './figure.js';
import { planeCurve, planeFigure } from './poles.js';
import { envelope, shown } from './vectors.js';

/** Errors are drawn within this range. */
const [LOWEST, HIGHEST] = [1e-17, 1e17];
/** An axis is logarithmic if its middle point is this much nearer to 0 than its end. */
const LOPSIDED = 20;
const PLANE_CELLS = { across: 120, up: 60 };

/** An axis, with the place on it of each value. */
export interface Scale {
  readonly axis: Axis;
  readonly place: (value: number) => number;
}

/** Linear within `unit` of 0, and one step for each decade beyond. */
export function signedLogScale(label: string, unit: number): Scale {
  const power = Math.floor(Math.log10(unit));
  return {
    axis: { label: `sign(${label}) · log₁₀(1 + |${label}|${power === 0 ? '' : `/1e${power}`})` },
    place: (value) => Math.sign(value) * Math.log10(1 + Math.abs(value) / 10 ** power),
  };
}

/** The scale on which these values are spread out. */
export function scaleFor(label: string, values: ArrayLike<number>): Scale {
  const all = Float64Array.from(values);
  const sizes = all
    .map(Math.abs)
    .filter((size) => size > 0)
    .sort();
  const isLopsided = LOPSIDED * sizes[sizes.length >> 1] < largest(sizes);
  if (!isLopsided) return { axis: { label }, place: (value) => value };
  if (smallest(all) > 0) return { axis: { label, log: true }, place: (value) => value };
  return signedLogScale(label, sizes[0]);
}

export function onLogAxis(size: number): number {
  return size < HIGHEST ? Math.max(LOWEST, size) : HIGHEST;
}

/** The places are ascending. What is not finite is left out. */
export function curveAlong(
  name: string,
  places: ArrayLike<number>,
  heights: ArrayLike<number>,
  style: Pick<Curve, 'dashed' | 'marker'> = {},
): Curve {
  const points = envelope(places.length, (k) => heights[k])
    .map((k) => [Number(places[k].toPrecision(10)), shown(heights[k])] as const)
    .filter((point) => point.every(Number.isFinite));
  return { name, points, ...style };
}

/** A level across these places. */
export function guide(name: string, places: ArrayLike<number>, level: number): Curve {
  return curveAlong(name, [places[0], places[places.length - 1]], [level, level], { dashed: true });
}

/** The logarithm of a size over the plane, with one scale on both axes. */
export function planeField(
  title: string,
  [unit, reach]: readonly number[],
  sizeAt: (re: number, im: number) => number,
): FieldFigure {
  const [real, imaginary] = ['Re z', 'Im z'].map((label) => signedLogScale(label, unit));
  const end = real.place(10 * reach);
  const base = 10 ** Math.floor(Math.log10(unit));
  const valueOf = (cell: number, cells: number): number => {
    const place = end * ((2 * cell + 1) / cells - 1);
    return Math.sign(place) * base * (10 ** Math.abs(place) - 1);
  };
  const { across, up } = PLANE_CELLS;
  const values = Array.from({ length: across * up }, (_, k) => {
    const size = sizeAt(valueOf(k % across, across), valueOf(Math.floor(k / across), up));
    return shown(Math.log10(onLogAxis(Math.min(1, size))));
  });
  return {
    type: 'field',
    title,
    x: { label: real.axis.label, range: [-end, end], cells: across },
    y: { label: imaginary.axis.label, range: [-end, end], cells: up },
    frames: [{ label: '', values }],
    toScale: true,
  };
}

/** Roots that span many decades, on the same sort of axes. */
function rootScales(roots: readonly Complex[]): Scale[] | undefined {
  const sizes = roots.map((root) => root.abs()).filter((size) => size > 0);
  if (!(largest(sizes) > LOPSIDED ** 2 * smallest(sizes))) return undefined;
  return ['Re z', 'Im z'].map((label) => signedLogScale(label, smallest(sizes)));
}

export interface RootSet {
  readonly name: string;
  readonly roots: readonly Complex[];
  readonly marker: Curve['marker'];
}

/** Points of the plane. The sets of a frame are shown one frame at a time. */
export function rootFigure(
  title: string,
  sets: readonly RootSet[],
  frames: readonly (RootSet & { readonly label: string })[] = [],
): CurvesFigure {
  const finite = ({ roots }: RootSet): Complex[] => roots.filter(({ isFinite }) => isFinite);
  const scales = rootScales([...sets, ...frames].flatMap(finite));
  const curveOf = (set: RootSet): Curve =>
    planeCurve(
      set.name,
      finite(set).map((z) =>
        scales ? new Complex(scales[0].place(z.re), scales[1].place(z.im)) : z,
      ),
      set.marker,
    );
  return {
    ...planeFigure(title, sets.map(curveOf)),
    ...(scales && { x: scales[0].axis, y: scales[1].axis }),
    ...(frames.length > 0 && {
      frames: frames.map((frame) => ({ label: frame.label, curves: [curveOf(frame)] })),
      initial: frames.length - 1,
    }),
  };
}

/** What one approximation for all times allows the error to be at each. */
export function errorOverTime(times: readonly number[], errors: readonly number[]): CurvesFigure {
  const order = [...times.keys()].filter((k) => times[k] > 0).sort((i, j) => times[i] - times[j]);
  const [places, heights] = [order.map((k) => times[k]), order.map((k) => onLogAxis(errors[k]))];
  return {
    type: 'curves',
    title: 'Error against time',
    x: { label: 't', log: true },
    y: { label: 'Absolute error, at most', log: true },
    curves: [curveAlong('From the scalar fit', places, heights)],
  };
}
