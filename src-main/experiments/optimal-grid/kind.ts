import { encodeCsv } from '../../io/csv.js';
import { InputError } from '../../numerics/errors.js';
import { formatComplex, formatNumber } from '../../numerics/format.js';
import { Vector } from '../../numerics/linalg/vector.js';
import type { Task } from '../../numerics/task.js';
import { positionsOf, stencilOf, type Steps } from '../../numerics/waves/steps.js';
import { MAX_LAYER_SIZE } from '../../numerics/waves/zolotarev-layer.js';
import { checkAccuracy, goalOf } from '../fields/accuracy.js';
import type { Variants } from '../fields/building.js';
import type { Figure } from '../figures/figure.js';
import { planeCurve, planeFigure } from '../figures/poles.js';
import type { Inputs } from '../inputs.js';
import { defineKind, type Limits, type Outcome } from '../kind.js';
import { arrayOf, UNBOUNDED } from '../outcome.js';
import { band } from './band.js';
import type { Design } from './design.js';
import { elastic } from './elastic.js';
import { halfLine } from './half-line.js';
import { layered } from './layered.js';
import { gridSchema, type GridExperiment } from './schema.js';
import { zolotarev } from './zolotarev.js';

const DESIGNS: Record<GridExperiment['design'], Design> = {
  zolotarev,
  layered,
  band,
  'half-line': halfLine,
  elastic,
};
const SHARED = ['kind', 'design', 'size', 'tolerance', 'title', 'description'];

function check(experiment: GridExperiment): void {
  const design = DESIGNS[experiment.design];
  const known = new Set<string>([...SHARED, ...design.fields]);
  const stray = Object.entries<unknown>(experiment).find(
    ([name, value]) => value !== undefined && !known.has(name),
  );
  if (stray) {
    throw new InputError(
      'experiment/unused-field',
      `The design ${experiment.design} does not use "${stray[0]}". Remove it, or choose another design.`,
      [stray[0]],
    );
  }
  const { maxSize = MAX_LAYER_SIZE } = design;
  if (experiment.size !== undefined && experiment.size > maxSize)
    throw new InputError(
      'experiment/invalid-field',
      `The design ${experiment.design} has at most ${maxSize} points. Lower the size, or leave it out.`,
      ['size'],
    );
  checkAccuracy(experiment);
  design.check(experiment);
}

function stepFigures({ primary, dual }: Steps): Figure[] {
  const numbers = dual.map((step, j) => [j, step.re, step.im, primary[j].re, primary[j].im]);
  const text = encodeCsv([['j', 'dual_re', 'dual_im', 'primary_re', 'primary_im'], ...numbers]);
  return [
    planeFigure('Points of the grid', [
      planeCurve('Primary', positionsOf(primary), 'dot'),
      planeCurve('Dual', positionsOf(dual), 'diamond'),
    ]),
    {
      type: 'table',
      title: 'Steps',
      columns: ['j', 'Dual step at point j', 'Primary step to point j + 1'],
      rows: dual.map((step, j) => [
        String(j),
        formatComplex(step, 10),
        formatComplex(primary[j], 10),
      ]),
      attachments: [{ name: 'steps', format: 'csv', text }],
    },
  ];
}

function start(experiment: GridExperiment, inputs: Inputs, { memory }: Limits): Task<Outcome> {
  const design = DESIGNS[experiment.design];
  const { tolerance, goal } = goalOf({ ...experiment, degree: experiment.size }, design.tolerance);
  const task = design.start(experiment, inputs, { tolerance, memory });

  function* compute(): Task<Outcome> {
    const { steps, error, values, arrays, figures, warnings, work } = yield* task;
    const size = steps.dual.length;
    const isFixed = experiment.size !== undefined;
    const isMet = goal !== undefined && error <= goal;
    const isGood = isMet || (goal === undefined && error < Infinity);
    const miss = `The tolerance ${formatNumber(tolerance)} was not reached: the grid’s error is ${formatNumber(error, 2)}. ${isFixed ? 'Raise the size, or leave it out.' : design.remedy}`;
    return {
      status: isGood ? 'ok' : 'not-converged',
      method: experiment.design,
      stop: isMet ? 'converged' : isFixed ? 'fixed-degree' : 'stagnated',
      error: { size: Math.min(error, UNBOUNDED), kind: 'estimate' },
      values: { size, ...values },
      work: work ?? { products: 0, solves: 0, factorizations: 0 },
      warnings: [...(isGood ? [] : [miss]), ...warnings],
      tolerance: goal,
      arrays: {
        primary: arrayOf(Vector.of(steps.primary)),
        dual: arrayOf(Vector.of(steps.dual)),
        stencil: arrayOf(Vector.of(stencilOf(steps, experiment.step).flat()), [size, 3]),
        ...arrays,
      },
      figures: () => [...figures(), ...stepFigures(steps)],
    };
  }
  return compute();
}

const variants: Variants = {
  by: 'design',
  fields: Object.fromEntries(Object.entries(DESIGNS).map(([name, { fields }]) => [name, fields])),
};

export const optimalGrid = defineKind({
  name: 'optimal-grid',
  title: 'Optimal grid',
  description:
    'A few steps that end a grid: an absorbing layer, a layered exterior, or a long uniform segment.',
  schema: gridSchema.meta({ ...gridSchema.meta(), variants }),
  check,
  start,
});
