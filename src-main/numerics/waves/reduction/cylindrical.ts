/** Splits fields in the plane into waves K₀(±sT), on the fine grid or on a coarse one. */
import { Complex } from '../../complex.js';
import { picked } from '../../linalg/entrywise.js';
import { Vector } from '../../linalg/vector.js';
import type { Task } from '../../task.js';
import { SIDES } from '../endings.js';
import type { Place } from '../lattice.js';
import { travelTimes } from './eikonal.js';
import { cylindricalWave } from './hankel.js';
import { PlaneSystem, type PlaneMedium } from './plane.js';
import { splineRefined } from './spline.js';
import type { Amplitudes, CoarseGrid, Splitting } from './system.js';

/** At its source, the five-point Green's function has the value that K₀ has so many steps away. */
const SOURCE_RADIUS = 0.1985;
/** A gradient of the travel time counts as at least this share of the slowness. */
const LEAST_GRADIENT = 0.25;

export interface Coarsening {
  /** The coarse step over the fine one. It divides the numbers of cells. */
  readonly ratio: number;
  /** Whether the coarse speeds are changed to undo the grid's dispersion along the rays. */
  readonly isCorrected: boolean;
}

export interface PointSource {
  readonly place: Place;
  readonly speed: number;
}

/** One step beyond a node, coming from its neighbour, for waves that turn by this angle in a step. */
function continued(field: Vector, node: number, neighbour: number, turn: number): Complex {
  return field
    .at(node)
    .scale(2 * Math.cos(turn))
    .sub(field.at(neighbour));
}

/** The first arrivals from one source, on one grid. */
class Rays {
  private readonly width: number;
  private readonly times: Float64Array;
  /** For each axis, how much later a wave arrives one step further on. */
  private readonly delays: readonly Float64Array[];

  constructor(
    private readonly medium: PlaneMedium,
    private readonly source: PointSource,
    arrivals: Float64Array,
  ) {
    this.width = medium.cells[0] + 1;
    const least = (SOURCE_RADIUS * medium.step) / source.speed;
    this.times = arrivals.map((time) => Math.max(time, least));
    this.delays = this.gradient();
  }

  phase(frequency: number): Vector {
    const phase = Vector.zeros(this.times.length, true);
    this.times.forEach((time, node) => {
      phase.set(node, cylindricalWave(0, frequency * time));
    });
    return phase;
  }

  /** (ω/c)² such that the grid's waves have the true length along each ray. */
  correctedSquares(frequency: number): Float64Array {
    const { speeds } = this.medium;
    const [x, y] = this.delays;
    const squareOf = (delay: number): number => (2 * Math.sin((frequency * delay) / 2)) ** 2;
    return speeds.map(
      (speed, node) =>
        (squareOf(x[node]) + squareOf(y[node])) / (speed ** 2 * (x[node] ** 2 + y[node] ** 2)),
    );
  }

  split(shift: number, field: Vector): Amplitudes {
    const phase = this.phase(shift);
    const [outgoing, incoming] = [0, 1].map(() => Vector.zeros(field.length, true));
    this.times.forEach((time, node) => {
      const x = shift * time;
      const slope = phase.at(node).mul(this.slopeAt(node, shift, field));
      const wronskian = cylindricalWave(1, x).mul(field.at(node)).add(slope);
      incoming.set(node, wronskian.scale(x / Math.PI));
    });
    this.smoothAtSource(incoming);
    // Taking the rest keeps the split exact, whatever the error of the slope.
    for (let node = 0; node < field.length; node++) {
      const rest = field.at(node).sub(phase.at(node).conj().mul(incoming.at(node)));
      outgoing.set(node, rest.div(phase.at(node)));
    }
    return { outgoing, incoming };
  }

  /** The node before (−1) or after (1) one along an axis. A wall without flux mirrors; other sides give −1. */
  private neighbour(node: number, axis: number, way: number): number {
    const { cells, sides } = this.medium;
    const stride = way * (axis === 0 ? 1 : this.width);
    const at = way + (axis === 0 ? node % this.width : Math.floor(node / this.width));
    if (at >= 0 && at <= cells[axis]) return node + stride;
    return sides[SIDES[2 * axis + Number(way > 0)]] === 'neumann' ? node - stride : -1;
  }

  private differenceAt(node: number, axis: number): number {
    const { times } = this;
    const [before, after] = [this.neighbour(node, axis, -1), this.neighbour(node, axis, 1)];
    if (before >= 0 && after >= 0) return (times[after] - times[before]) / 2;
    return before < 0 ? times[after] - times[node] : times[node] - times[before];
  }

  /** h·∇T. Differences lose its length where two fronts meet, so it is kept from vanishing. */
  private gradient(): readonly Float64Array[] {
    const { step, speeds } = this.medium;
    const [x, y] = [0, 1].map((axis) => this.times.map((_, node) => this.differenceAt(node, axis)));
    speeds.forEach((speed, node) => {
      const [length, least] = [Math.hypot(x[node], y[node]), (LEAST_GRADIENT * step) / speed];
      if (length >= least) return;
      x[node] = length > 0 ? (least * x[node]) / length : step / speed;
      y[node] *= least / (length || 1);
    });
    return [x, y];
  }

  /** du/d(sT) along the ray, by differences that are exact for plane waves in both directions. */
  private slopeAt(node: number, shift: number, field: Vector): Complex {
    let sum = Complex.ZERO;
    let scale = 0;
    for (let axis = 0; axis < 2; axis++) {
      const turn = shift * this.delays[axis][node];
      const before = this.neighbour(node, axis, -1);
      const after = this.neighbour(node, axis, 1);
      const next = after < 0 ? continued(field, node, before, turn) : field.at(after);
      const last = before < 0 ? continued(field, node, after, turn) : field.at(before);
      sum = sum.add(next.sub(last).scale(turn));
      scale += 2 * turn * Math.sin(turn);
    }
    return new Complex(sum.im / scale, -sum.re / scale);
  }

  /** The corners of the source's cell have no ray, and take the mean of the nodes around them. */
  private smoothAtSource(incoming: Vector): void {
    const [columns, rows] = this.source.place.map((steps) => [Math.floor(steps), Math.ceil(steps)]);
    const corners = rows.flatMap((j) => columns.map((i) => j * this.width + i));
    const around = corners
      .flatMap((node) =>
        [0, 1].flatMap((axis) => [-1, 1].map((way) => this.neighbour(node, axis, way))),
      )
      .filter((node) => node >= 0 && !corners.includes(node));
    const mean = picked(incoming, around)
      .sum()
      .scale(1 / around.length);
    for (const node of corners) incoming.set(node, mean);
  }
}

/** Every so-manieth value of each so-manieth row. */
function thinned(values: Float64Array, { cells }: PlaneMedium, ratio: number): Float64Array {
  const [width, height] = cells.map((count) => count / ratio + 1);
  return new Float64Array(width * height).map(
    (_, k) => values[ratio * (Math.floor(k / width) * (cells[0] + 1) + (k % width))],
  );
}

function coarsened(
  fine: PlaneMedium,
  sources: readonly PointSource[],
  times: readonly Float64Array[],
  { ratio, isCorrected, memory }: Coarsening & { readonly memory: number },
): { rays: Rays[]; coarse: CoarseGrid } {
  const medium: PlaneMedium = {
    ...fine,
    cells: [fine.cells[0] / ratio, fine.cells[1] / ratio],
    step: fine.step * ratio,
    speeds: thinned(fine.speeds, fine, ratio),
  };
  const places = sources.map(({ place: [x, y] }): Place => [x / ratio, y / ratio]);
  const rays = sources.map(
    ({ speed }, k) => new Rays(medium, { place: places[k], speed }, thinned(times[k], fine, ratio)),
  );
  const [system, all] = [new PlaneSystem(medium, memory), sources.map((_, k) => k)];
  const coarse: CoarseGrid = {
    groups: isCorrected ? all.map((k) => [k]) : [all],
    solve(shift, group) {
      const loads = system.loadsAt(
        group.map((k) => places[k]),
        group.map((k) => sources[k].speed ** -2),
      );
      const squares = isCorrected ? rays[group[0]].correctedSquares(shift) : undefined;
      return system.solve(shift, loads, squares);
    },
    refined: (amplitude) => splineRefined(amplitude, medium.cells[0] + 1, ratio),
    free: () => {
      system.free();
    },
  };
  return { rays, coarse };
}

export function* cylindricalSplitting(
  medium: PlaneMedium,
  sources: readonly PointSource[],
  coarsening: Coarsening,
  memory: number,
): Task<Splitting> {
  const times: Float64Array[] = [];
  for (const { place } of sources) {
    yield { method: 'phase', products: 0 };
    times.push(travelTimes(medium, place));
  }
  const fine = sources.map((source, k) => new Rays(medium, source, times[k]));
  const { rays, coarse } =
    coarsening.ratio > 1
      ? coarsened(medium, sources, times, { ...coarsening, memory })
      : { rays: fine, coarse: undefined };
  return {
    travelTimes: times,
    coarse,
    split: (source, shift, field) => rays[source].split(shift, field),
    phase: (source, frequency) => fine[source].phase(frequency),
  };
}
