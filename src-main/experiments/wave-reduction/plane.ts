/** The medium and the stations of an experiment in 2D. */
import { InputError } from '../../numerics/errors.js';
import { formatNumber } from '../../numerics/format.js';
import { checkBudget } from '../../numerics/krylov/problem.js';
import { smallest } from '../../numerics/rounding.js';
import { BYTES_PER_UNKNOWN } from '../../numerics/waves/helmholtz.js';
import type { Place } from '../../numerics/waves/lattice.js';
import { cylindricalSplitting } from '../../numerics/waves/reduction/cylindrical.js';
import { PlaneSystem, type PlaneMedium } from '../../numerics/waves/reduction/plane.js';
import type { Survey } from '../../numerics/waves/reduction/system.js';
import { checkMedium, loadMedium, meshOf, placeOf, type Mesh } from '../fields/medium.js';
import type { Inputs } from '../inputs.js';
import { coincidences, loneReceivers, receiversOf, silentSource, type Domain } from './domain.js';
import { FEW_RECEIVERS, type ReductionExperiment } from './schema.js';

const LEAST_POINTS = 4;
const FIRST_SIZE = 4;
/** The correction aims at the continuum, so it pays only where the fine grid is much nearer to that. */
const CORRECTED_FROM = 4;

function placesOf(
  experiment: ReductionExperiment,
  mesh: Mesh,
): [sources: Place[], receivers: Place[]] {
  return [
    experiment.sources.map((position, k) => placeOf(position, mesh, ['sources', k])),
    receiversOf(experiment).map((position, k) => placeOf(position, mesh, ['receivers', k])),
  ];
}

/** Returns the fine grid. */
export function checkPlane(experiment: ReductionExperiment): Mesh {
  const { extent, step, coarsening = 1 } = experiment;
  if (!extent || step === undefined)
    throw new InputError(
      'reduction/no-domain',
      'Give a "medium" for a problem in 1D, or an "extent" and a "step" for one in 2D.',
      [extent ? 'step' : 'extent'],
    );
  const mesh = meshOf({ extent, step });
  if (mesh.cells.some((count) => count % coarsening !== 0 || count < 2 * coarsening))
    throw new InputError(
      'reduction/coarsening',
      `The grid has ${mesh.cells.map((count) => formatNumber(count, 9)).join(' by ')} cells. Take a coarsening that divides both numbers, at least twice.`,
      ['coarsening'],
    );
  checkMedium(experiment);
  placesOf(experiment, mesh);
  return mesh;
}

function surveyOf(experiment: ReductionExperiment, medium: PlaneMedium, memory: number): Survey {
  const { coarsening: ratio = 1, dispersionCorrection: isCorrected = ratio >= CORRECTED_FROM } =
    experiment;
  const system = new PlaneSystem(medium, memory);
  const [sources, receivers] = placesOf(experiment, medium);
  const held = new Set(system.held);
  const isSilent = (place: Place): boolean =>
    system.stencilAt(place).every(({ index }) => held.has(index));
  if (sources.some(isSilent)) throw silentSource(sources.findIndex(isSilent));
  const coincide = coincidences(experiment, medium.step);
  const lone = loneReceivers(coincide, sources.length).map((r) => receivers[r]);
  const { receiverSnapshots = lone.length <= FEW_RECEIVERS } = experiment;
  const places = [
    ...sources,
    ...(receiverSnapshots ? lone.filter((place) => !isSilent(place)) : []),
  ];
  const origins = places.map((place) => ({ place, speed: system.speedAt(place) }));
  checkBudget('direct', 3 * 16 * system.nodes * places.length, memory, 'or take fewer sources');
  return {
    system,
    loads: system.loadsAt(
      places,
      origins.map(({ speed }) => speed ** -2),
    ),
    sources: sources.length,
    receivers: receivers.map((place) => system.stencilAt(place)),
    coincide,
    splitting: () => cylindricalSplitting(medium, origins, { ratio, isCorrected }, memory),
  };
}

/** Reads what must be read at once. */
export function loadPlane(
  experiment: ReductionExperiment,
  inputs: Inputs,
  memory: number,
): () => Domain {
  const mesh = checkPlane(experiment);
  checkBudget(
    'direct',
    BYTES_PER_UNKNOWN * mesh.cells[0] * mesh.cells[1],
    memory,
    'or take a longer step',
  );
  const speedsOf = loadMedium(experiment, inputs, mesh);
  const {
    left = 'absorbing',
    right = 'absorbing',
    bottom = 'absorbing',
    top = 'absorbing',
  } = experiment;
  const { absorption = 'optimal' } = experiment;
  return () => {
    const speeds = speedsOf();
    const medium = { ...mesh, speeds, sides: { left, right, bottom, top }, absorption };
    const slowness = speeds.reduce((sum, speed) => sum + 1 / speed, 0) / speeds.length;
    return {
      layout: { mesh, speeds },
      stepTime: mesh.step / smallest(speeds),
      leastPoints: LEAST_POINTS,
      crossingTime: mesh.step * Math.hypot(...mesh.cells) * slowness,
      firstSize: FIRST_SIZE,
      survey: (room) => surveyOf(experiment, medium, room),
    };
  };
}
