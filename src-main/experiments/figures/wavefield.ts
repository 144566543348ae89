/** The frames of a wave in the plane, under its grid. */
import { formatNumber } from '../../numerics/format.js';
import { largest } from '../../numerics/rounding.js';
import type { FieldAxis, FieldFigure, Frame, Mark, Patch } from './figure.js';
import { clippingLevel } from './seismograms.js';

/** A picture has at most so many cells along its longer side. */
const MAX_CELLS = 180;
const MAX_MARKS = 200;
/** A source would take the whole colour scale, so this share of the cells is clipped. */
const CLIPPED = 0.002;
/** No frame's scale is finer than this share of the coarsest, so that remnants look small. */
const QUIETEST = 0.1;
/** Four digits are more than the colours show, and keep the many frames small. */
const DIGITS = 4;
const LEAST_EXPONENT = -300;

export interface Picture {
  readonly time: number;
  /** At the middles of the cells, x first. */
  readonly values: ArrayLike<number>;
}

export interface Scene {
  readonly x: FieldAxis;
  readonly y: FieldAxis;
  readonly grid?: readonly Patch[];
  readonly sources?: readonly (readonly number[])[];
  readonly receivers?: readonly (readonly number[])[];
  /** y is a depth. */
  readonly isDownward?: boolean;
}

/** Axes over these ranges, with cells that are about square and no shorter than the step. */
export function pictureAxes(
  ranges: readonly FieldAxis['range'][],
  step: number,
): Pick<Scene, 'x' | 'y'> {
  const lengths = ranges.map(([low, high]) => high - low);
  const side = Math.max(step, largest(lengths) / MAX_CELLS);
  const [x, y] = ranges.map((range, axis) => ({
    label: axis === 0 ? 'x' : 'y',
    range,
    cells: Math.max(1, Math.round(lengths[axis] / side)),
  }));
  return { x, y };
}

export function cellMiddles({ range: [low, high], cells }: FieldAxis): number[] {
  return Array.from({ length: cells }, (_, k) => low + ((k + 0.5) * (high - low)) / cells);
}

function marksOf(positions: Scene['sources'] = [], marker: Mark['marker']): Mark[] {
  return positions.slice(0, MAX_MARKS).map(([x, y]) => ({ x, y, marker }));
}

/** Its colours run from −limit to limit, and its values are rounded to what those can show. */
export function signedFrame(label: string, values: ArrayLike<number>, limit: number): Frame {
  const exponent = Math.max(LEAST_EXPONENT, Math.floor(Math.log10(limit)) + 1 - DIGITS);
  const unit = 10 ** exponent;
  const rounded = (value: number): number => {
    const units = Math.round(value / unit);
    if (!Number.isSafeInteger(units)) return value;
    return units === 0 ? 0 : Number(`${units}e${exponent}`);
  };
  return { label, values: Array.from(values, rounded), limit };
}

/** Sources are drawn as diamonds, and receivers as dots. */
export function wavefieldFigure(
  title: string,
  { x, y, grid, sources, receivers, isDownward }: Scene,
  pictures: readonly Picture[],
): FieldFigure {
  const levels = pictures.map(({ values }) => clippingLevel(values, CLIPPED));
  const least = QUIETEST * largest(levels);
  const frames = pictures.map(({ time, values }, k) =>
    signedFrame(`t = ${formatNumber(time)}`, values, Math.max(least, levels[k])),
  );
  return {
    type: 'field',
    title,
    x,
    y,
    toScale: true,
    isDownward,
    grid,
    marks: [...marksOf(sources, 'diamond'), ...marksOf(receivers, 'dot')],
    frames,
    initial: Math.floor((frames.length - 1) / 2),
  };
}
