/**
 * The hybrid Arnoldi-Faber iteration (Myers, 1994). Arnoldi finds Ritz values, an annular sector
 * encloses them, and each cycle multiplies the residual by F_m(A)/F_m(0), with no inner products.
 */
import { Complex } from '../complex.js';
import { outlineOf } from '../conformal/boundary.js';
import { faberZeros } from '../conformal/faber.js';
import { truncated, type ExteriorMap } from '../conformal/map.js';
import { exteriorMap, type Mapped } from '../conformal/mapping.js';
import { encloses } from '../conformal/outline.js';
import { circlePoints } from '../conformal/periodic.js';
import type { Region, Sector } from '../conformal/region.js';
import { enclosingSector } from '../conformal/sector.js';
import { InputError } from '../errors.js';
import { ArnoldiProcess } from '../krylov/arnoldi-process.js';
import { MAP_TOLERANCE } from '../krylov/faber-region.js';
import { checkBudget, type Stop } from '../krylov/problem.js';
import { eigen } from '../linalg/decompositions.js';
import { native } from '../linalg/native.js';
import type { SparseMatrix } from '../linalg/sparse.js';
import { Vector } from '../linalg/vector.js';
import { EPSILON, largest } from '../rounding.js';
import { enclose } from '../spectral/enclosure.js';
import type { Task } from '../task.js';
import { LeastSquares, type Solution } from './gmres.js';

export const DEFAULT_ARNOLDI_STEPS = 16;
/** A sector that is thinner than this, in angle or in radius, is the rounding of a flat one. */
const THIN = 1e-8;
/** The iteration has stagnated after so many Arnoldi stages, or cycles without a new best. */
const [MAX_STAGES, PATIENCE] = [60, 25];
/** A cycle that takes off less than this share of the residual has failed. */
const LEAST_GAIN = 1e-3;
const DIVERGED = 1e12;
/** A residual within so many rounding errors of A·x can fall no further. */
const FLOOR = 8;

export interface HybridSettings {
  readonly tolerance: number;
  readonly maxProducts: number;
  readonly memory: number;
  /** With it, no Ritz values are needed unless a cycle fails. */
  readonly region?: Region;
  readonly arnoldiSteps?: number;
  readonly degree?: number;
  /** The polynomial is one in this power of A, and the region is for its spectrum. */
  readonly power?: number;
  readonly gmresStart?: boolean;
  readonly safeguard?: boolean;
}

/** A residual polynomial. */
export interface Fit {
  readonly map: Mapped<ExteriorMap>;
  readonly sector?: Sector;
  /** In the order of use. */
  readonly zeros: readonly Complex[];
  /** By what the residual is predicted to fall with each product. */
  readonly factor: number;
}

export interface HybridTrace {
  readonly fit?: Fit;
  /** Raised to the power. */
  readonly ritzValues: readonly Complex[];
  readonly history: readonly { products: number; residual: number; isStage: boolean }[];
}

interface Iterate {
  readonly x: Vector;
  readonly rest: Vector;
  readonly residual: number;
}

/** Each point is the farthest from 0 and those before it, so that no partial product is large. */
function lejaOrder(points: readonly Complex[]): Complex[] {
  const left = points.map((z) => ({ z, score: Math.log(z.abs()) }));
  return points.map(() => {
    const scores = left.map(({ score }) => score);
    const [{ z }] = left.splice(scores.indexOf(largest(scores)), 1);
    for (const other of left) other.score += Math.log(other.z.distance(z));
    return z;
  });
}

/** Nothing if the region holds 0. */
function* fitOn(region: Region, settings: HybridSettings): Task<Fit | undefined> {
  const { power = 1, memory, degree = settings.arnoldiSteps ?? DEFAULT_ARNOLDI_STEPS } = settings;
  const map = yield* exteriorMap(region, { tolerance: MAP_TOLERANCE, memory });
  const distance = map.toDisc([Complex.ZERO])[0].abs();
  const isInside = !map.boundary.isFlat && encloses(outlineOf(map.boundary), Complex.ZERO);
  if (isInside || !(distance > 1 + THIN)) return undefined;
  // 1 − Aᵖ/ζ is the product over the p-th roots of ζ.
  const zeros = lejaOrder(faberZeros(truncated(map, degree), degree)).flatMap((zero) =>
    circlePoints(power).map((unit) => unit.mul(zero.pow(new Complex(1 / power)))),
  );
  return {
    map,
    zeros,
    factor: distance ** (-1 / power),
    sector: 'sector' in region ? region.sector : undefined,
  };
}

function sectorAround(points: readonly Complex[]): Sector {
  const { radii, halfAngle, direction: found } = enclosingSector(points);
  // The Ritz values of a real matrix are symmetric but for rounding.
  const axis = Math.PI * Math.round(found / Math.PI) + 0;
  const direction = Math.abs(found - axis) < THIN ? axis : found;
  if (halfAngle >= THIN) return { radii, halfAngle, direction };
  return { radii: [Math.min(radii[0], (1 - THIN) * radii[1]), radii[1]], halfAngle: 0, direction };
}

class Hybrid {
  readonly trace = {
    fit: undefined as Fit | undefined,
    ritzValues: [] as Complex[],
    history: [] as HybridTrace['history'][number][],
  };
  products = 0;
  best: Iterate;
  current: Iterate;

  constructor(
    private readonly matrix: SparseMatrix,
    private readonly b: Vector,
    private readonly settings: HybridSettings,
  ) {
    this.best = this.current = {
      x: Vector.zeros(b.length),
      rest: b,
      residual: b.norm() === 0 ? 0 : 1,
    };
  }

  /** Adds Ritz values and fits a sector to all so far. It may also take the step of GMRES. */
  *stage(isStepping: boolean): Task<void> {
    const { matrix, settings, trace } = this;
    const { arnoldiSteps = DEFAULT_ARNOLDI_STEPS, power = 1 } = settings;
    const process = new ArnoldiProcess(matrix, matrix.complex || this.b.complex);
    try {
      const small = new LeastSquares(process.start(this.current.rest));
      let isRegular = true;
      do {
        process.expand();
        isRegular &&= small.add(process.lastColumn.toArray());
        yield { method: 'faber', products: ++this.products };
      } while (
        process.size < arnoldiSteps &&
        !process.isInvariant() &&
        this.products < settings.maxProducts
      );
      trace.ritzValues.push(
        ...eigen(process.hessenberg()).values.map((z) => z.pow(new Complex(power))),
      );
      if (isStepping || process.isInvariant()) this.move(process.combine(small.solve()));
    } finally {
      process.free();
    }
    trace.history.push({ products: this.products, residual: this.current.residual, isStage: true });
    if (this.best.residual <= settings.tolerance) return;
    const sector = sectorAround(trace.ritzValues);
    trace.fit = sector.radii[0] > 0 ? yield* fitOn({ sector }, settings) : undefined;
  }

  /** For each zero ζ, x += r/ζ and r −= A·r/ζ. The last product gives the true residual instead. */
  cycle(zeros: readonly Complex[]): void {
    const { matrix, b } = this;
    const isReal = !matrix.complex && !b.complex;
    const weights = Vector.of(zeros.map((zero) => zero.inverse())).widened(!isReal);
    const { complex, data } = this.current.rest.widened(weights.complex);
    const rows = weights
      .toArray()
      .slice(0, -1)
      .flatMap((weight) => [weight.neg(), Complex.ONE, Complex.ZERO]);
    const handle = native.startBanded(matrix.handle, complex, data, 2, 1);
    const change = Vector.zeros(b.length, complex);
    try {
      handle.add(weights.view(0, 1).data);
      handle.advance(Vector.of(rows).widened(complex).data, weights.view(1).data);
      handle.readSum(0, change.data, 1, 0);
    } finally {
      handle.free();
    }
    this.products += zeros.length - 1;
    this.move(isReal ? change.realPart() : change);
    this.trace.history.push({
      products: this.products,
      residual: this.current.residual,
      isStage: false,
    });
  }

  private move(change: Vector): void {
    const x = this.current.x.plus(change);
    const rest = this.b.minus(this.matrix.apply(x));
    this.products++;
    this.current = { x, rest, residual: rest.norm() / this.b.norm() };
    if (this.current.residual < this.best.residual) this.best = this.current;
  }
}

function* iterate(hybrid: Hybrid, settings: HybridSettings, floor: () => number): Task<Stop> {
  const { tolerance, maxProducts, safeguard = true } = settings;
  for (let [stages, idle] = [1, 0]; hybrid.best.residual > tolerance;) {
    const { fit } = hybrid.trace;
    const before = hybrid.best.residual;
    if (hybrid.products + (fit?.zeros.length ?? 1) > maxProducts) return 'step-limit';
    if (fit) hybrid.cycle(fit.zeros);
    const { residual } = hybrid.current;
    yield { method: 'faber', products: hybrid.products, error: residual };
    idle = residual < (1 - LEAST_GAIN) * before ? 0 : idle + 1;
    if (idle === 0 || residual <= tolerance) continue;
    if (hybrid.best.residual <= floor() && (safeguard || idle >= PATIENCE)) return 'rounding-floor';
    if (!safeguard && !(residual < DIVERGED)) return 'breakdown';
    if (safeguard ? stages++ >= MAX_STAGES : idle >= PATIENCE) return 'stagnated';
    if (!safeguard) continue;
    hybrid.current = hybrid.best;
    yield* hybrid.stage(true);
    yield { method: 'faber', products: hybrid.products, error: hybrid.current.residual };
  }
  return 'converged';
}

export function* faberSolve(
  matrix: SparseMatrix,
  b: Vector,
  settings: HybridSettings,
): Task<Solution & { readonly trace: HybridTrace }> {
  const { region, arnoldiSteps = DEFAULT_ARNOLDI_STEPS, gmresStart = true } = settings;
  const WORK_VECTORS = 14;
  const bytes = (arnoldiSteps + WORK_VECTORS) * b.widened(matrix.complex).data.byteLength;
  checkBudget('faber', bytes, settings.memory, 'or lower "arnoldiSteps"');
  const hybrid = new Hybrid(matrix, b, settings);
  if (region) hybrid.trace.fit = yield* fitOn(region, settings);
  else if (b.norm() > 0) yield* hybrid.stage(gmresStart);
  if (region && !hybrid.trace.fit) {
    throw new InputError(
      'region/holds-origin',
      'The region holds or touches 0, where the residual polynomial must be 1. Give one that leaves 0 out, or none.',
      ['region'],
    );
  }
  const { norm } = enclose(matrix);
  const floor = (): number => (FLOOR * EPSILON * norm * hybrid.best.x.norm()) / b.norm();
  const stop = yield* iterate(hybrid, settings, floor);
  const { x, residual } = hybrid.best;
  return { x, residual, products: hybrid.products, stop, trace: hybrid.trace };
}
