/** Runs a model on optimal grids, and measures what they change against a second run. */
import { InputError } from '../../errors.js';
import { formatCount } from '../../format.js';
import { checkBudget } from '../../krylov/problem.js';
import { Vector } from '../../linalg/vector.js';
import { relayed, type Task } from '../../task.js';
import { BAND_LEVEL, type Spectrum } from '../wavelet.js';
import { isotropicScheme, type Layout } from './isotropic.js';
import { layoutOf, nodesOf, optimalBlocks, type Model, type Strength } from './layout.js';
import { leapfrog, type Observer, type Shot } from './leapfrog.js';
import { lebedevScheme } from './lebedev.js';
import { isAnisotropic } from './medium.js';
import { sampler, type Part } from './scheme.js';

/** Two fields and the gains, or two pairs of fields and the tensors. */
const BYTES_PER_NODE = { isotropic: 24, anisotropic: 80 };
/** Electron allows no array of more than 2 GiB. */
const MAX_NODES = { isotropic: 2e8, anisotropic: 4e7 };
/** The impedance is matched to this share of the tolerance, within these limits. */
const MATCHING = { share: 1e-3, loosest: 1e-7, tightest: 1e-12 };
/** A pulse that starts at time 0 has noise below this level at all frequencies. */
const LOWEST_LEVEL = 1e-7;
/** Each stronger set of blocks has a band that is wider by this factor, and so many more points. */
const STRONGER = { band: 1.2, points: 4 };
const MAX_REFINEMENTS = 2;

/** The field is read at the crossings of these places, after these numbers of steps. */
export interface View {
  readonly places: readonly (readonly number[])[];
  readonly steps: readonly number[];
}

export interface Plan {
  readonly model: Model;
  readonly shot: Shot;
  readonly timeStep: number;
  readonly snapshots: View;
  /** Evenly spread over the run. */
  readonly film: View;
  readonly memory: number;
}

export interface Recording {
  readonly layout: Layout;
  readonly traces: readonly Float64Array[];
  readonly snapshots: readonly Float64Array[];
  readonly film: readonly Float64Array[];
  /** In one dimension, the film with the values at the nodes joined by straight lines. */
  readonly rawFilm?: readonly Float64Array[];
}

export interface Accuracy {
  readonly spectrum: Spectrum;
  readonly tolerance: number;
  readonly reference: 'stronger' | 'all-fine' | 'none';
  /** Where the user has fixed one of these, the blocks are not refined. */
  readonly frequency?: number;
  readonly added?: number;
}

export interface Simulation {
  readonly own: Recording;
  readonly strength: Strength;
  /** There is none where it is not wanted, or where no block is optimal. */
  readonly reference?: Recording;
  readonly error?: number;
  readonly steps: number;
}

/** On a Lebedev grid nothing beyond the fine region is the solution. */
function confined(part: Part, cells: readonly number[]): Part {
  const [across, up] = [part.across, part.up].map(
    (tapsAt, axis) => (place: number) => (place >= 0 && place <= cells[axis] ? tapsAt(place) : []),
  );
  return { ...part, across, up };
}

function interpolating(part: Part, { x }: Layout): Part {
  const places = x.positions().map((position) => position / x.step);
  const across: Part['across'] = (place) => {
    const next = places.findIndex((own) => own > place);
    if (next <= 0) return [[next === 0 ? 0 : places.length - 1, 1]];
    const share = (places[next] - place) / (places[next] - places[next - 1]);
    return [
      [next - 1, share],
      [next, 1 - share],
    ];
  };
  return { ...part, across };
}

function recorder(
  parts: readonly Part[],
  { places, steps }: View,
): Observer & { frames: () => Float64Array[] } {
  const [read, seen] = [sampler(parts, places), new Map<number, Float64Array>()];
  return {
    steps: new Set(steps),
    see: (field, step) => seen.set(step, read(field)),
    frames: () => steps.flatMap((step) => seen.get(step) ?? []),
  };
}

export function checkRoom(nodes: number, hasTensor: boolean, memory: number): void {
  const sort = hasTensor ? 'anisotropic' : 'isotropic';
  if (nodes > MAX_NODES[sort])
    throw new InputError(
      'grid/too-large',
      `The grid would have ${formatCount(nodes)} nodes, and the limit is ${formatCount(MAX_NODES[sort])}. Take a longer step or a shorter run.`,
      ['step'],
    );
  checkBudget(
    'leapfrog',
    nodes * BYTES_PER_NODE[sort],
    memory,
    'or take a longer step or a shorter run',
  );
}

function* record(plan: Plan, layout: Layout): Task<Recording> {
  const {
    model: { medium, cells },
    timeStep,
  } = plan;
  const hasTensor = isAnisotropic(medium);
  checkRoom(nodesOf(layout), hasTensor, plan.memory);
  const scheme = hasTensor
    ? lebedevScheme(layout.x, layout.y, medium, timeStep)
    : isotropicScheme(layout, medium[0], timeStep);
  const parts = hasTensor ? scheme.parts.map((part) => confined(part, cells)) : scheme.parts;
  const recorders = [recorder(parts, plan.snapshots), recorder(parts, plan.film)];
  if (cells.length === 1) recorders.push(recorder([interpolating(parts[0], layout)], plan.film));
  const traces = yield* leapfrog(scheme, plan.shot, recorders);
  const frames = recorders.map((each) => each.frames());
  return { layout, traces, snapshots: frames[0], film: frames[1], rawFilm: frames.at(2) };
}

function rootMeanSquare(lists: readonly Vector[]): number {
  const count = lists.reduce((sum, { length }) => sum + length, 0);
  return lists.reduce((norm, list) => Math.hypot(norm, list.norm()), 0) / Math.sqrt(count || 1);
}

/** In the 2-norm, relative to the reference, or to values of the size `floor` if that is more. */
export function gapOf(
  own: readonly Float64Array[],
  reference: readonly Float64Array[],
  floor = 0,
): number {
  const truths = reference.map((values) => new Vector(values));
  const gap = rootMeanSquare(truths.map((truth, k) => truth.minus(new Vector(own[k]))));
  return gap === 0 ? 0 : gap / Math.max(floor, rootMeanSquare(truths));
}

/** A receiver that the wave never reaches is judged by the size of the field, and not by its own. */
function errorOf(own: Recording, reference: Recording): number {
  const floor = rootMeanSquare(reference.film.map((frame) => new Vector(frame)));
  const parts = ['traces', 'snapshots', 'film'] as const;
  return Math.max(...parts.map((part) => gapOf(own[part], reference[part], floor)));
}

function strengthAt({ spectrum, tolerance, frequency, added }: Accuracy, level: number): Strength {
  const top = spectrum.band(Math.max(LOWEST_LEVEL, Math.min(BAND_LEVEL, tolerance)))[1];
  // A reference must cover the wavelet, even where the user's band does not.
  const base = level === 0 ? (frequency ?? top) : Math.max(frequency ?? top, top);
  return {
    frequency: base * STRONGER.band ** level,
    tolerance: Math.max(MATCHING.tightest, Math.min(MATCHING.loosest, MATCHING.share * tolerance)),
    added: level === 0 ? added : added && Math.max(added, 2 * STRONGER.points),
    spare: level * STRONGER.points,
  };
}

export function* simulate(plan: Plan, accuracy: Accuracy): Task<Simulation> {
  const { tolerance, frequency, added } = accuracy;
  let steps = 0;
  function* run(strength?: Strength): Task<Recording> {
    const designing = layoutOf(plan.model, strength);
    const layout = yield* relayed(designing, () => ({ method: 'leapfrog', products: steps }));
    const recording = yield* relayed(record(plan, layout), (progress) => ({
      ...progress,
      products: steps + progress.products,
    }));
    steps += plan.shot.signal.length;
    return recording;
  }
  const refinements = frequency === undefined && added === undefined ? MAX_REFINEMENTS : 0;
  let own = yield* run(strengthAt(accuracy, 0));
  let allFine: Recording | undefined;
  for (let level = 0; ; level++) {
    const strength = strengthAt(accuracy, level);
    if (accuracy.reference === 'none' || optimalBlocks(own.layout).length === 0)
      return { own, strength, steps };
    if (accuracy.reference === 'all-fine') allFine ??= yield* run();
    const reference = allFine ?? (yield* run(strengthAt(accuracy, level + 1)));
    const error = errorOf(own, reference);
    if (error <= tolerance || level === refinements)
      return { own, strength, reference, error, steps };
    own = allFine ? yield* run(strengthAt(accuracy, level + 1)) : reference;
  }
}
