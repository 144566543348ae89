import { InputError } from '../../numerics/errors.js';
import { evolve as evolveSystem } from '../../numerics/evolution/evolve.js';
import { checkLength } from '../../numerics/linalg/shapes.js';
import { Vector } from '../../numerics/linalg/vector.js';
import { largest } from '../../numerics/rounding.js';
import type { Task } from '../../numerics/task.js';
import { checkAccuracy, goalOf } from '../fields/accuracy.js';
import { checkMethodOptions, checkVectorFormula } from '../fields/checks.js';
import { EVOLUTION_TOLERANCE, loadEquation } from '../fields/equation.js';
import { checkForcing } from '../fields/forcing.js';
import { shapeOver } from '../fields/times.js';
import { checkRegion, regionOf } from '../fields/region.js';
import { faberFigures } from '../figures/faber.js';
import { errorOverTime } from '../figures/approximation.js';
import { solutionFigures } from '../figures/solution.js';
import { stepFigure, StepLog } from '../figures/time.js';
import type { Inputs } from '../inputs.js';
import { defineKind, type Limits, type Outcome } from '../kind.js';
import { arrayOf, evidenceOf } from '../outcome.js';
import { stabilityFigures, workFigures } from './figures.js';
import { evolveSchema, type EvolveExperiment } from './schema.js';

/** Longer closed rules have weights so large that they lose most digits. */
const MAX_CLOSED_NODES = 21;

function check(experiment: EvolveExperiment): void {
  const { quadrature, nodes = 2, padeDegree, smallExponential } = experiment;
  checkVectorFormula('initial', experiment.initial, experiment.matrix, experiment.grid);
  checkForcing(experiment);
  checkMethodOptions(evolveSchema.shape, experiment);
  checkAccuracy(experiment);
  checkRegion(experiment);
  if (quadrature === 'newton-cotes' && (nodes < 2 || nodes > MAX_CLOSED_NODES)) {
    throw new InputError(
      'experiment/invalid-field',
      `A closed rule has from 2 to ${MAX_CLOSED_NODES} nodes. For more, use several "panels".`,
      ['nodes'],
    );
  }
  if (padeDegree !== undefined && smallExponential !== 'pade') {
    throw new InputError(
      'experiment/unused-field',
      'This applies only when "smallExponential" is "pade". Set that, or remove it.',
      ['padeDegree'],
    );
  }
}

function start(experiment: EvolveExperiment, inputs: Inputs, { memory }: Limits): Task<Outcome> {
  const times = [experiment.times].flat();
  const end = largest(times);
  const { order, grid, build } = loadEquation(experiment, inputs, end, memory);
  const initial = inputs.vector('initial', experiment.initial, order, grid);
  checkLength(initial, order, 'initial');
  const poles = experiment.method === 'shared-poles' ? experiment.degree : undefined;
  const fixed = experiment.step ?? experiment.localTolerance ?? poles;
  const { tolerance, goal } = goalOf({ ...experiment, degree: fixed }, EVOLUTION_TOLERANCE);

  function* compute(): Task<Outcome> {
    const equation = build();
    const logs = new Map<string, StepLog>();
    const observe = (method: string): StepLog => {
      const log = new StepLog(method);
      logs.set(method, log);
      return log;
    };
    const region = experiment.region && regionOf(experiment.region);
    const settings = { ...experiment, region, tolerance, memory, observe };
    const evolution = yield* evolveSystem(equation, initial, times, settings);
    const { method, values, stop, relativeError } = evolution;
    const log = logs.get(method);
    // Steps that the user fixed may be inaccurate, but a run that lost every digit is not good.
    const isLost = stop === 'breakdown' || stop === 'step-limit' || !(relativeError < 1);
    return {
      ...evidenceOf(evolution, isLost ? tolerance : goal),
      arrays: { y: arrayOf(Vector.join(values), shapeOver(experiment.times, order)) },
      figures: () => [
        ...solutionFigures({ ...experiment, ...equation, times, values, grid }),
        ...(log && !evolution.numbers?.step ? [stepFigure([log])] : []),
        ...(method === 'shared-poles' ? [errorOverTime(times, evolution.errors)] : []),
        ...stabilityFigures(experiment, evolution),
        ...faberFigures(evolution.faber),
        ...workFigures(evolution.workPoints),
      ],
    };
  }
  return compute();
}

export const evolve = defineKind({
  name: 'evolve',
  title: 'Linear evolution',
  description:
    'My′ = −Ay + forcing from an initial value: heat, transport or Schrödinger’s equation.',
  schema: evolveSchema,
  check,
  start,
});
