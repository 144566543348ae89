import { periodic as solvePeriodic, type Orbit } from '../../numerics/evolution/periodic.js';
import { Vector } from '../../numerics/linalg/vector.js';
import type { Task } from '../../numerics/task.js';
import { checkAccuracy, goalOf } from '../fields/accuracy.js';
import { checkMethodOptions } from '../fields/checks.js';
import { EVOLUTION_TOLERANCE, loadEquation } from '../fields/equation.js';
import { checkForcing } from '../fields/forcing.js';
import { shapeOver } from '../fields/times.js';
import { solutionFigures } from '../figures/solution.js';
import type { Inputs } from '../inputs.js';
import { defineKind, type Limits, type Outcome } from '../kind.js';
import { arrayOf, evidenceOf } from '../outcome.js';
import { orbitFigures } from './figures.js';
import { periodicSchema, type PeriodicExperiment } from './schema.js';

function boundValues({ history }: Orbit): Record<string, number> {
  const bound = history?.bounds.at(-1) ?? Infinity;
  if (!history?.sector || !Number.isFinite(bound)) return {};
  return {
    paperBound: bound,
    sectorVertex: history.sector.vertex,
    sectorAngle: history.sector.angle,
  };
}

function start(experiment: PeriodicExperiment, inputs: Inputs, { memory }: Limits): Task<Outcome> {
  const times = [experiment.times].flat();
  const { order, grid, build } = loadEquation(experiment, inputs, experiment.period, memory);
  const { tolerance, goal } = goalOf(experiment, EVOLUTION_TOLERANCE);
  const sector = experiment.sector && { vertex: experiment.sector[0], angle: experiment.sector[1] };

  function* compute(): Task<Outcome> {
    const equation = build();
    const orbit = yield* solvePeriodic(equation, times, {
      ...experiment,
      tolerance,
      memory,
      sector,
    });
    const { values } = orbit;
    const evidence = evidenceOf(orbit, goal);
    return {
      ...evidence,
      values: { ...evidence.values, ...boundValues(orbit) },
      arrays: { y: arrayOf(Vector.join(values), shapeOver(experiment.times, order)) },
      figures: () => [
        ...solutionFigures({ ...experiment, ...equation, times, values, grid }),
        ...orbitFigures(orbit, experiment.period, sector !== undefined),
      ],
    };
  }
  return compute();
}

export const periodic = defineKind({
  name: 'periodic',
  title: 'Periodic steady state',
  description: 'My′ = −Ay + forcing with y(0) = y(T), with no run through the transient.',
  schema: periodicSchema,
  check(experiment) {
    checkForcing(experiment);
    checkMethodOptions(periodicSchema.shape, experiment);
    checkAccuracy(experiment);
  },
  start,
});
