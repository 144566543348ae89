/** What the designs `band` and `half-line` share: the choice of a size, and figures of it. */
import { InputError } from '../../numerics/errors.js';
import { formatCount } from '../../numerics/format.js';
import { complete, type Task } from '../../numerics/task.js';
import { checkGridSize, type PadeChebyshev } from '../../numerics/waves/pade-chebyshev.js';
import type { RealSteps } from '../../numerics/waves/steps.js';
import { curveAlong, onLogAxis } from '../figures/approximation.js';
import type { CurvesFigure } from '../figures/figure.js';
import { spread } from '../figures/vectors.js';
import type { GridExperiment } from './schema.js';

const SIZES_DRAWN = 16;

export type ErrorAt = (size: number) => Task<number>;

export function needed<Name extends keyof GridExperiment>(
  experiment: GridExperiment,
  name: Name,
): NonNullable<GridExperiment[Name]> {
  const value = experiment[name];
  if (value !== undefined) return value;
  throw new InputError(
    'experiment/missing-field',
    `This field is missing. The design ${experiment.design} needs it.`,
    [name],
  );
}

/** The field has a default, so it is there even if the user did not give it. */
export function checkNoStep({ design, step }: GridExperiment): void {
  if (step === 0) return;
  throw new InputError(
    'experiment/unused-field',
    `The design ${design} does not use "step". Remove it, or choose another design.`,
    ['step'],
  );
}

export function* sizeOf(
  design: PadeChebyshev,
  errorAt: ErrorAt,
  size: number | undefined,
  tolerance: number,
): Task<number> {
  const [least, most] = design.sizes;
  checkGridSize(least, 'Narrow the band, or shorten the length.');
  if (size === undefined) return yield* design.leastSize(errorAt, tolerance);
  if (size >= least && size <= most) return size;
  throw new InputError(
    'grid/size-range',
    `The band holds ${formatCount(design.kept)} resonances, and each takes a point. Give a size from ${formatCount(least)} to ${formatCount(most)}, or leave it out.`,
    ['size'],
  );
}

export function sizeFigure(
  design: PadeChebyshev,
  size: number,
  errors: readonly (readonly [string, ErrorAt])[],
): CurvesFigure {
  const sizes = spread(size - design.kept, SIZES_DRAWN).map((k) => design.kept + 1 + k);
  return {
    type: 'curves',
    title: 'Error against size',
    x: { label: 'Points' },
    y: { label: 'Largest relative error', log: true },
    curves: errors.map(([name, errorAt]) =>
      curveAlong(
        name,
        sizes,
        sizes.map((n) => onLogAxis(complete(errorAt(n)))),
      ),
    ),
  };
}

export function stepLengthFigure({ primary, dual }: RealSteps): CurvesFigure {
  const indices = dual.map((_, j) => j);
  return {
    type: 'curves',
    title: 'Lengths of the steps',
    x: { label: 'j' },
    y: { label: 'Step', log: true },
    curves: [
      curveAlong('Primary', indices, primary, { marker: 'dot' }),
      curveAlong('Dual', indices, dual, { marker: 'diamond' }),
    ],
  };
}
