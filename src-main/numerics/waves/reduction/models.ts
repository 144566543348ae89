/** Plain and phase-preconditioned rational Krylov models, from snapshots that are solved for once. */
import { DenseMatrix } from '../../linalg/dense.js';
import { product } from '../../linalg/entrywise.js';
import type { Vector } from '../../linalg/vector.js';
import { abandon, type Task } from '../../task.js';
import { countAbove, directionsOf, galerkin, realBasis } from './galerkin.js';
import type { Ledger } from './ledger.js';
import type { Amplitudes, Splitting, Survey } from './system.js';

export type ModelKind = 'phase' | 'plain';

/** All sources share the leading singular vectors of the amplitudes: those above a cut, up to a number. */
export interface Compression {
  readonly cut?: number;
  readonly rank?: number;
}

export interface Model {
  readonly kind: ModelKind;
  readonly shifts: readonly number[];
  /** The real columns that span its space, before the dependent ones are dropped. */
  readonly columns: number;
  /** The number of amplitudes that the sources share, if they do. */
  readonly rank?: number;
  readonly loads: DenseMatrix;
  /** A column for each load. */
  fieldsAt(frequency: number): DenseMatrix;
}

/** The field of one source at one shift. */
export interface Snapshot extends Amplitudes {
  readonly field: Vector;
}

function normalised(field: Vector): Vector {
  return field.times(1 / field.norm());
}

/** The incoming amplitude is conjugated, so that both go with the outgoing phase. */
function balanced({ outgoing, incoming }: Amplitudes): Vector[] {
  const scale = 1 / Math.hypot(outgoing.norm(), incoming.norm());
  return [outgoing.times(scale), incoming.conjugate().times(scale)];
}

export class Models {
  /** The loads of the sources alone. */
  readonly loads: DenseMatrix;
  private readonly fields = new Map<number, Vector[]>();
  private readonly snapshots = new Map<number, Snapshot[]>();
  private phases?: Splitting;

  constructor(
    private readonly survey: Survey,
    private readonly ledger: Ledger,
    private readonly compression?: Compression,
  ) {
    const { loads, sources } = survey;
    this.loads = new DenseMatrix(loads.rows, loads.entries.view(0, loads.rows * sources));
  }

  *splitting(): Task<Splitting> {
    if (this.phases) return this.phases;
    const task = this.survey.splitting();
    try {
      for (;;) {
        const step = this.ledger.charge('space', () => task.next());
        if (step.done) return (this.phases = step.value);
        yield this.ledger.progress;
      }
    } finally {
      abandon(task);
    }
  }

  build(kind: ModelKind, shifts: readonly number[]): Task<Model> {
    return kind === 'plain' ? this.plain(shifts) : this.phased(shifts);
  }

  /** One for each load. They are on the coarse grid, if there is one. */
  *snapshotsAt(shift: number): Task<Snapshot[]> {
    const known = this.snapshots.get(shift);
    if (known) return known;
    const splitting = yield* this.splitting();
    const { coarse } = splitting;
    const fields = coarse ? [] : yield* this.fineFields(shift);
    for (const group of coarse?.groups ?? []) {
      yield this.ledger.progress;
      const solved = this.ledger.charge(
        'snapshots',
        () => coarse?.solve(shift, group),
        group.length,
      );
      fields.push(...(solved?.eachColumn() ?? []));
    }
    const snapshots: Snapshot[] = [];
    for (const [source, field] of fields.entries()) {
      yield this.ledger.progress;
      const amplitudes = this.ledger.charge('space', () => splitting.split(source, shift, field));
      snapshots.push({ field, ...amplitudes });
    }
    this.snapshots.set(shift, snapshots);
    return snapshots;
  }

  /** Of all amplitudes together and of all snapshots together, relative to the largest. */
  *singularValues(
    shifts: readonly number[],
  ): Task<Record<'amplitudes' | 'snapshots', Float64Array>> {
    const all = (yield* this.bySource(shifts)).flat();
    const valuesOf = (columns: Vector[]): Float64Array =>
      this.ledger.charge('space', () => directionsOf(DenseMatrix.fromColumns(columns)).values);
    const amplitudes = valuesOf(all.flatMap(balanced));
    yield this.ledger.progress;
    return { amplitudes, snapshots: valuesOf(all.map(({ field }) => normalised(field))) };
  }

  free(): void {
    this.phases?.coarse?.free();
  }

  private *fineFields(shift: number): Task<Vector[]> {
    const { system, loads } = this.survey;
    yield this.ledger.progress;
    const solve = (): Vector[] => system.solve(shift, loads).eachColumn();
    const fields = this.fields.get(shift) ?? this.ledger.charge('snapshots', solve, loads.columns);
    this.fields.set(shift, fields);
    return fields;
  }

  private *bySource(shifts: readonly number[]): Task<Snapshot[][]> {
    const byShift: Snapshot[][] = [];
    for (const shift of shifts) byShift.push(yield* this.snapshotsAt(shift));
    return byShift[0].map((_, source) => byShift.map((snapshots) => snapshots[source]));
  }

  private *plain(shifts: readonly number[]): Task<Model> {
    const { system } = this.survey;
    const fields: Vector[] = [];
    for (const shift of shifts) fields.push(...(yield* this.fineFields(shift)));
    yield this.ledger.progress;
    const fieldsAt = this.ledger.charge('space', () => {
      const basis = realBasis(system, fields.length, (j) => normalised(fields[j]));
      return galerkin(system, basis, this.loads);
    });
    return { kind: 'plain', shifts, columns: 2 * fields.length, loads: this.loads, fieldsAt };
  }

  /** Its space is made anew at each frequency, from the same amplitudes with that frequency's phases. */
  private *phased(shifts: readonly number[]): Task<Model> {
    const { system } = this.survey;
    const splitting = yield* this.splitting();
    const snapshots = yield* this.bySource(shifts);
    yield this.ledger.progress;
    const amplitudes = this.ledger.charge('space', () => this.amplitudesOf(snapshots, splitting));
    const each = amplitudes[0].length;
    const fieldsAt = (frequency: number): DenseMatrix => {
      const phases = amplitudes.map((_, source) => splitting.phase(source, frequency));
      const basis = realBasis(system, each * phases.length, (j) => {
        const source = Math.floor(j / each);
        return product(phases[source], amplitudes[source][j % each]);
      });
      return galerkin(system, basis, this.loads)(frequency);
    };
    const [columns, rank] = [2 * each * amplitudes.length, this.compression && each];
    return { kind: 'phase', shifts, columns, rank, loads: this.loads, fieldsAt };
  }

  /** For each source, on the fine grid. */
  private amplitudesOf(snapshots: readonly Snapshot[][], { coarse }: Splitting): Vector[][] {
    const { compression } = this;
    const refined = (amplitude: Vector): Vector => coarse?.refined(amplitude) ?? amplitude;
    const own = snapshots.map((ofSource) => ofSource.flatMap(balanced));
    if (!compression) return own.map((amplitudes) => amplitudes.map(refined));
    const directions = directionsOf(DenseMatrix.fromColumns(own.flat()));
    const { cut = this.survey.system.rankCut, rank: most = Infinity } = compression;
    const rank = Math.min(most, countAbove(directions.values, cut));
    const shared = directions.leading(rank).eachColumn().map(refined);
    return own.map(() => shared);
  }
}
