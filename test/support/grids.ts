/** A symmetric and a nonsymmetric problem on the same small grid. */
import { convectionEntries, range, seeded } from './plain.js';

export const size = [37, 29];
export const b = range(37 * 29).map(seeded(1));
export const laplacian = { matrix: { generator: 'laplacian', size }, vector: b };
export const convection = {
  matrix: { generator: 'convection-diffusion', size, convection: [0.5, 0.2] },
  vector: b,
};
export const flow = convectionEntries(size, [0.5, 0.2]);
