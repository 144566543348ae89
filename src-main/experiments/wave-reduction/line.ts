/** The medium and the stations of an experiment in 1D. */
import { Complex } from '../../numerics/complex.js';
import { atField, InputError } from '../../numerics/errors.js';
import { formatComplex, formatNumber } from '../../numerics/format.js';
import { bind, compile } from '../../numerics/formula/compile.js';
import { parseFormula } from '../../numerics/formula/parse.js';
import { checkBudget } from '../../numerics/krylov/problem.js';
import { largest } from '../../numerics/rounding.js';
import type { Task } from '../../numerics/task.js';
import { loadsOf } from '../../numerics/waves/reduction/blocks.js';
import { crossingTimes, LineSystem, type LineMedium } from '../../numerics/waves/reduction/line.js';
import type { Splitting, Stencil, Survey } from '../../numerics/waves/reduction/system.js';
import type { Inputs } from '../inputs.js';
import { coincidences, loneReceivers, receiversOf, silentSource, type Domain } from './domain.js';
import type { ReductionExperiment } from './schema.js';

type Given = NonNullable<ReductionExperiment['medium']>;
type Profile = (x: number) => number;

/** Points within this share of the line's length are one node. */
const SAME_NODE = 1e-9;
/** A cell's matrix is singular at two cells to a wave. */
const LEAST_POINTS = 2.2;
/** Unless the user counts them, there are at least so many cells, and so many to the shortest wave. */
const DEFAULT_CELLS = { least: 1000, perWave: 20 };
const BYTES_PER_CELL = 1000;
/** A few layers are met exactly by one shift more than there are of them. */
const FIRST_SIZE = { smooth: 4, most: 12 };

function edgesOf(medium: Given): readonly number[] {
  return 'edges' in medium ? medium.edges : [0, medium.length];
}

function formulaOf(speed: number | string): (x: number) => Complex {
  const parsed = atField(['medium', 'speed'], () => parseFormula(String(speed), ['x']));
  const at = compile(bind(parsed), ['x']);
  return (x) => at([new Complex(x)]);
}

export function checkLine(experiment: ReductionExperiment, medium: Given): void {
  const edges = edgesOf(medium);
  const [start, end] = [edges[0], edges[edges.length - 1]];
  const fall = edges.findIndex((edge, k) => k > 0 && edge <= edges[k - 1]);
  if (fall > 0)
    throw new InputError(
      'medium/edges',
      `The edge ${formatNumber(edges[fall])} does not lie beyond the one before it. Give the edges in ascending order.`,
      ['medium', 'edges', fall],
    );
  if ('speeds' in medium && medium.speeds.length !== edges.length - 1)
    throw new InputError(
      'medium/speeds',
      `There are ${edges.length} edges and ${medium.speeds.length} speeds. Give one speed for each layer, which is one fewer than the edges.`,
      ['medium', 'speeds'],
    );
  if ('speed' in medium) formulaOf(medium.speed);
  for (const name of ['sources', 'receivers'] as const) {
    const outside = experiment[name]?.findIndex(([x]) => x < start || x > end) ?? -1;
    if (outside < 0) continue;
    throw new InputError(
      'medium/outside',
      `This is outside the line, which runs from ${formatNumber(start)} to ${formatNumber(end)}. Move it inside.`,
      [name, outside],
    );
  }
}

/** The last index whose entry is at most x, or 0. The entries ascend. */
function indexBelow(entries: ArrayLike<number>, x: number): number {
  let [low, high] = [0, entries.length];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (entries[middle] <= x) low = middle;
    else high = middle;
  }
  return low;
}

function tabulated(
  medium: Extract<Given, { speedTable: unknown }>,
  inputs: Inputs,
): (x: number) => Complex {
  const { rows, columns, entries } = inputs.table(['medium', 'speedTable'], medium.speedTable);
  if (Math.min(rows, columns) > 1)
    throw new InputError(
      'medium/table-shape',
      `The table has ${rows} rows and ${columns} columns. Give one row or one column of speeds.`,
      ['medium', 'speedTable'],
    );
  return (x) => {
    const place = (x / medium.length) * (entries.length - 1);
    const [before, after] = [Math.floor(place), Math.ceil(place)].map((k) => entries.at(k));
    return before.add(after.sub(before).scale(place % 1));
  };
}

/** An edge belongs to the layer beyond it. */
function profileOf(medium: Given, inputs: Inputs): Profile {
  if ('edges' in medium)
    return (x) => medium.speeds[Math.min(indexBelow(medium.edges, x), medium.speeds.length - 1)];
  const valueAt = 'speed' in medium ? formulaOf(medium.speed) : tabulated(medium, inputs);
  return (x) => {
    const value = valueAt(x);
    if (value.im === 0 && value.re > 0 && value.isFinite) return value.re;
    throw new InputError(
      'medium/bad-speed',
      `The speed is ${formatComplex(value)} at x = ${formatNumber(x)}. Make it real and positive everywhere.`,
      ['medium', 'speed' in medium ? 'speed' : 'speedTable'],
    );
  };
}

/** Every fixed point is a node, and the gaps between them are divided evenly. */
function nodesThrough(fixed: readonly number[], cells: number): Float64Array {
  const points = fixed.toSorted((a, b) => a - b);
  const length = points[points.length - 1] - points[0];
  const nodes = [points[0]];
  for (const point of points) {
    const from = nodes[nodes.length - 1];
    const count = Math.ceil(((point - from) / length - SAME_NODE) * cells);
    for (let k = 1; k < count; k++) nodes.push(from + ((point - from) * k) / count);
    if (count > 0) nodes.push(point);
  }
  return Float64Array.from(nodes);
}

function discretised(
  experiment: ReductionExperiment,
  medium: Given,
  profile: Profile,
  cells: number,
): LineMedium {
  const { sources, left = 'absorbing', right = 'absorbing' } = experiment;
  const stations = [...sources, ...receiversOf(experiment)].map(([x]) => x);
  const positions = nodesThrough([...edgesOf(medium), ...stations], cells);
  const speeds = positions.subarray(1).map((x, k) => profile((positions[k] + x) / 2));
  return { positions, speeds, ends: [left, right] };
}

function surveyOf(
  experiment: ReductionExperiment,
  line: LineMedium,
  profile: Profile,
  memory: number,
): Survey {
  const { positions } = line;
  const length = positions[positions.length - 1] - positions[0];
  const system = new LineSystem(line, memory);
  const nodeAt = (x: number): number => indexBelow(positions, x + SAME_NODE * length);
  const stencilAt = (x: number): Stencil => [{ index: nodeAt(x), weight: 1 }];
  const [sources, receivers] = [experiment.sources, receiversOf(experiment)].map((list) =>
    list.map(([x]) => x),
  );
  const silent = sources.findIndex((x) => system.held.includes(nodeAt(x)));
  if (silent >= 0) throw silentSource(silent);
  const coincide = coincidences(experiment, length / line.speeds.length);
  const further = experiment.receiverSnapshots ? loneReceivers(coincide, sources.length) : [];
  const origins = [...sources, ...further.map((r) => receivers[r])].filter(
    (x) => !system.held.includes(nodeAt(x)),
  );
  return {
    system,
    loads: loadsOf(
      system.nodes,
      origins.map(stencilAt),
      origins.map((x) => profile(x) ** -2),
    ),
    sources: sources.length,
    receivers: receivers.map(stencilAt),
    coincide,
    *splitting(): Task<Splitting> {
      yield { method: 'phase', products: 0 };
      return system.splitting(origins.map(nodeAt));
    },
  };
}

/** Reads what must be read at once. The result lays out the line for waves up to this ω. */
export function loadLine(
  experiment: ReductionExperiment,
  medium: Given,
  inputs: Inputs,
  memory: number,
): (top: number) => Domain {
  const profile = profileOf(medium, inputs);
  const withCells = (cells: number): LineMedium => {
    checkBudget(
      'direct',
      BYTES_PER_CELL * cells,
      memory,
      'or take fewer cells or lower frequencies',
    );
    return discretised(experiment, medium, profile, cells);
  };
  return (top) => {
    let line = withCells(experiment.cells ?? DEFAULT_CELLS.least);
    const shortfall = (DEFAULT_CELLS.perWave * top * largest(crossingTimes(line))) / (2 * Math.PI);
    if (experiment.cells === undefined && shortfall > 1)
      line = withCells(DEFAULT_CELLS.least * Math.ceil(shortfall));
    const times = crossingTimes(line);
    return {
      layout: line,
      stepTime: largest(times),
      leastPoints: LEAST_POINTS,
      crossingTime: times.reduce((sum, time) => sum + time),
      firstSize:
        'edges' in medium ? Math.min(medium.edges.length, FIRST_SIZE.most) : FIRST_SIZE.smooth,
      survey: (room) => surveyOf(experiment, line, profile, room),
    };
  };
}
