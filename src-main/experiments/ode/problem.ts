/** Loads the data of an experiment, and makes the system that the methods integrate. */
import { InputError } from '../../numerics/errors.js';
import { formatCount } from '../../numerics/format.js';
import { variablesOf, type Expression } from '../../numerics/formula/expression.js';
import { TIME, VectorFormulas } from '../../numerics/formula/vectorised.js';
import { checkLength, checkSquare } from '../../numerics/linalg/shapes.js';
import { Vector } from '../../numerics/linalg/vector.js';
import { System } from '../../numerics/ode/system.js';
import { gridFor, tabulate, type Grid } from '../fields/grid.js';
import type { Inputs } from '../inputs.js';
import type { Variable } from './formulas.js';
import type { OdeExperiment } from './schema.js';

export interface Problem {
  readonly system: System;
  readonly grid: Grid | undefined;
  /** Whether the variables are vectors. */
  readonly hasMatrix: boolean;
}

interface Space {
  readonly points: number;
  readonly grid: Grid | undefined;
}

/** The indices and coordinates that the formulas name, apart from the names in `others`. */
function fixedVectors(
  formulas: readonly Expression[],
  others: readonly string[],
  { points, grid }: Space,
): Map<string, Vector> {
  const names = new Set(formulas.flatMap(variablesOf).filter((name) => !others.includes(name)));
  return new Map([...names].map((name) => [name, tabulate(name, points, grid)]));
}

function initialVector({ initial, places }: Variable, space: Space, inputs: Inputs): Vector {
  const { points, grid } = space;
  const place = places.initial.join('.');
  if ('vector' in initial) {
    const vector = inputs.vector(place, initial.vector, points, grid);
    checkLength(vector, points, place);
    return vector;
  }
  const fixed = fixedVectors([initial.expression], [], space);
  const formula = new VectorFormulas([initial.expression], {
    variables: [],
    fixed,
    points,
    complex: true,
  });
  const vector = Vector.zeros(points, true);
  formula.evaluate(0, new Float64Array(), vector.data);
  if (Number.isFinite(vector.norm())) return vector.narrowed();
  throw new InputError(
    'formula/not-finite',
    'The initial value is not finite. Check it for a division by zero or an overflow.',
    places.initial,
  );
}

function checkStart(system: System, variables: readonly Variable[]): void {
  const slope = system.slope(0, system.initial, system.blank());
  const index = slope.findIndex((entry) => !Number.isFinite(entry));
  if (index < 0) return;
  const { name, places } = variables[Math.floor((index * variables.length) / slope.length)];
  throw new InputError(
    'ode/not-finite',
    `${name}′ is not finite at t = 0. Check the formula and the initial values. To give a limit there, write t > 0 ? formula : limit.`,
    places.reaction,
  );
}

function checkProbes({ probes = [] }: OdeExperiment, count: number): void {
  const stray = probes.findIndex((probe) => probe > count);
  if (stray < 0) return;
  throw new InputError(
    'ode/probe-range',
    `Index ${probes[stray]} is outside 1..${formatCount(count)}. Choose one within it.`,
    ['probes', stray],
  );
}

export function loadProblem(
  experiment: OdeExperiment,
  variables: readonly Variable[],
  inputs: Inputs,
): Problem {
  const loaded = experiment.matrix && inputs.matrix('matrix', experiment.matrix);
  if (loaded) checkSquare(loaded.matrix, 'matrix');
  const points = loaded?.matrix.rows ?? 1;
  const space = { points, grid: gridFor(points, experiment.grid, loaded?.grid) };
  checkProbes(experiment, loaded ? points : variables.length);
  const fields = variables.map((variable) => ({
    ...variable,
    initial: initialVector(variable, space, inputs),
  }));
  const reactions = variables.map(({ reaction }) => reaction);
  const fixed = fixedVectors(reactions, [TIME, ...variables.map(({ name }) => name)], space);
  const system = inputs.hold(new System({ fields, matrix: loaded?.matrix, fixed }));
  checkStart(system, variables);
  return { system, grid: space.grid, hasMatrix: loaded !== undefined };
}
