/** What can spoil a run without showing in its error, and why a tolerance was missed. */
import { formatNumber } from '../../numerics/format.js';
import { optimalBlocks } from '../../numerics/waves/scalar/layout.js';
import type { Simulation } from '../../numerics/waves/scalar/simulation.js';
import type { Spectrum } from '../../numerics/waves/wavelet.js';
import { describeLeak } from '../fields/wavelet.js';
import type { Setup } from './plan.js';
import { SIDES } from './schema.js';

/** The fine grid's band ends at waves of so many steps. */
const LEAST_POINTS_PER_WAVE = 4;
/** The near field of a source decays, so it is outside every band. It fades within so many steps. */
const NEAR = 8;
/** The user is told of a grid that shifts the phase by more radians than this. */
const LARGE_PHASE_ERROR = 1;
/** The main frequencies of a wavelet are those above this share of the peak. */
const MAIN = 0.5;
/** The kernels round values far below this to 0. */
const SILENT = 1e-200;

export const UNCHECKED =
  'The tolerance has guided the blocks, but was not checked. Choose a reference run for that.';

/** How well the fine grid carries the slowest wave. */
export function resolutionOf(
  { model, speeds, shot, timeStep }: Setup,
  spectrum: Spectrum,
): { pointsPerWavelength: number; phaseError: number } {
  const omega = 2 * Math.PI * spectrum.band(MAIN)[1];
  // The errors in space and in time have opposite signs.
  const lag = ((model.step / speeds.slowest) ** 2 - timeStep ** 2) / 24;
  return {
    pointsPerWavelength: speeds.slowest / (spectrum.band()[1] * model.step),
    phaseError: omega ** 3 * Math.abs(lag) * timeStep * shot.signal.length,
  };
}

function describeBand(
  { model, speeds }: Setup,
  { own, strength }: Simulation,
  spectrum: Spectrum,
): string[] {
  const fine = speeds.slowest / (LEAST_POINTS_PER_WAVE * model.step);
  return strength.frequency < fine && optimalBlocks(own.layout).length > 0
    ? describeLeak(spectrum, [0, strength.frequency], 'Raise "bandLimit", or leave it out.')
    : describeLeak(spectrum, [0, fine], 'Take a shorter step, or a smoother wavelet.');
}

function describeNearSources(
  { model: { cells }, shot }: Setup,
  { own: { layout } }: Simulation,
): string[] {
  if (cells.length === 1) return [];
  const borders = [...layout.x.sides, ...layout.y.sides].flatMap((side, k) =>
    typeof side !== 'string' && side.isOptimal
      ? [{ name: `the ${SIDES[k]} block`, axis: k >> 1, place: (k % 2) * cells[k >> 1] }]
      : [],
  );
  if (layout.joint)
    borders.push({ name: 'the nonmatching block', axis: 0, place: layout.joint.place });
  return borders.flatMap(({ name, axis, place }) => {
    const near = shot.sources.findIndex((source) => Math.abs(source.place[axis] - place) < NEAR);
    if (near < 0) return [];
    return `Source ${near + 1} is within ${NEAR} steps of ${name}, which is not made for its near field. Leave more of the fine grid between them.`;
  });
}

function describeStationsOnWalls({ model: { cells, sides }, shot }: Setup): string[] {
  const isOnWall = (place: readonly number[]): boolean =>
    sides.some(
      ({ end, halves }, k) =>
        end === 'dirichlet' && halves === 0 && place[k >> 1] === (k % 2) * cells[k >> 1],
    );
  const stations = { Source: shot.sources.map(({ place }) => place), Receiver: shot.receivers };
  return Object.entries(stations).flatMap(([name, places]) => {
    const index = places.findIndex(isOnWall);
    return index < 0
      ? []
      : `${name} ${index + 1} lies on a wall where u = 0, so it is silent. Move it inside, or make the wall neumann.`;
  });
}

function describeSilence({ own }: Simulation): string[] {
  if (own.film.some((frame) => frame.some((value) => Math.abs(value) > SILENT))) return [];
  return [
    `The field is 0 throughout, or below ${SILENT} and lost to underflow. Check the amplitudes.`,
  ];
}

function describeDispersion(phaseError: number): string[] {
  if (phaseError <= LARGE_PHASE_ERROR) return [];
  return [
    `The fine grid itself shifts the phase by up to ${formatNumber(phaseError, 2)} radians during the run, which is no part of the error. Halving the step quarters that.`,
  ];
}

export function warningsOf(setup: Setup, simulation: Simulation, spectrum: Spectrum): string[] {
  return [
    ...describeBand(setup, simulation, spectrum),
    ...describeNearSources(setup, simulation),
    ...describeStationsOnWalls(setup),
    ...describeSilence(simulation),
    ...describeDispersion(resolutionOf(setup, spectrum).phaseError),
  ];
}

export function explainMiss(tolerance: number, isFixed: boolean): string {
  const missed = `The tolerance ${formatNumber(tolerance)} was not reached`;
  return isFixed
    ? `${missed} with these blocks. Raise "bandLimit" or "extraNodes", or leave them out.`
    : `${missed}: stronger blocks did not bring it. Loosen it, smooth the wavelet, or move the sources away from the blocks.`;
}
