/** The diagonal of the Fermi-Dirac function of a Hamiltonian, by any method. */
import { InputError } from '../errors.js';
import { formatCount, formatNumber } from '../format.js';
import { checkSquare, formatShape } from '../linalg/shapes.js';
import type { SparseMatrix } from '../linalg/sparse.js';
import type { FermiScheme } from '../rational/fermi.js';
import { encloseHermitian } from '../spectral/enclosure.js';
import { Resolvents } from '../spectral/resolvents.js';
import type { Task } from '../task.js';
import { densityByLanczos } from './lanczos.js';
import { densityByPoles } from './poles.js';
import type { Density, DensitySettings } from './problem.js';

/** About so many inversions are made at one chemical potential, and so many potentials are tried. */
const USUAL_POLES = 16;
const USUAL_TRIALS = 10;

function checkInputs(matrix: SparseMatrix, { overlap, electrons, spin }: DensitySettings): void {
  checkSquare(matrix, 'matrix');
  if (overlap && formatShape(overlap) !== formatShape(matrix)) {
    throw new InputError(
      'overlap/wrong-size',
      `The overlap matrix is ${formatShape(overlap)}, but the matrix has order ${formatCount(matrix.rows)}. Give one of the same size.`,
      ['overlap'],
    );
  }
  if (overlap) encloseHermitian(overlap, 'overlap');
  if (electrons !== undefined && electrons >= spin * matrix.rows) {
    throw new InputError(
      'density/too-many-electrons',
      `${formatCount(matrix.rows)} states with spin ${formatNumber(spin)} hold fewer than ${formatNumber(spin * matrix.rows, 10)} electrons at any finite μ. Give fewer, or raise "spin".`,
      ['electrons'],
    );
  }
}

export function* computeDensity(
  matrix: SparseMatrix,
  method: 'auto' | 'lanczos' | FermiScheme,
  settings: DensitySettings,
): Task<Density> {
  checkInputs(matrix, settings);
  const problem = { ...settings, matrix, enclosure: encloseHermitian(matrix, 'matrix') };
  if (method === 'lanczos') return yield* densityByLanczos(problem);
  const poles = USUAL_POLES * (settings.mu === undefined ? USUAL_TRIALS : 1);
  const resolvents = new Resolvents(matrix, problem.enclosure, {
    mass: settings.overlap,
    memory: settings.memory,
    poles,
  });
  try {
    if (method !== 'auto') return yield* densityByPoles(problem, resolvents, method);
    if (settings.overlap || resolvents.timeFor(1) < Infinity) {
      const reason =
        'Chose compressed: the factors fit in memory, and this scheme needs the fewest.';
      return { ...(yield* densityByPoles(problem, resolvents, 'compressed')), reason };
    }
  } finally {
    resolvents.free();
  }
  const reason = 'Chose lanczos: a factor of the matrix would not fit in memory.';
  return { ...(yield* densityByLanczos({ ...problem, degree: undefined })), reason };
}
