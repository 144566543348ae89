/** MAT files of version 7.3, which are HDF5 files with MATLAB's attributes. */
import h5wasm, { Dataset, Group, Reference } from 'h5wasm/node';
import { formatBytes } from '../numerics/format.js';
import type { SparseMatrix } from '../numerics/linalg/sparse.js';
import { Vector } from '../numerics/linalg/vector.js';
import { checkSize, fromCompressed, fromDense } from './assemble.js';
import { decodeNumbers } from './binary.js';
import { MAIN_VARIABLE, matrixShape, MAX_NESTING, MAX_VARIABLES } from './mat5.js';
import { MAX_PIECE_BYTES } from './pieces.js';
import { guarding, refusing, type Refuse, type Variable } from './reading.js';

const NUMERIC = /^(double|single|logical|u?int\d+)$/;
/** An array is read in slabs of about so many numbers, since HDF5 works in a small memory of its own. */
const SLAB = 1 << 22;

const module = await h5wasm.ready;
module.activate_throwing_error_handler();

function withFile<T>(path: string, refuse: Refuse, work: (file: Group) => T): T {
  return guarding(refuse, () => {
    const file = new h5wasm.File(path, 'r');
    try {
      return work(file);
    } finally {
      file.close();
    }
  });
}

function attribute(node: Dataset | Group, name: string): unknown {
  return name in node.attrs ? node.attrs[name].value : undefined;
}

/** A complex number is a compound of two floats. */
function valuesOf(dataset: unknown, refuse: Refuse): Vector {
  if (!(dataset instanceof Dataset)) return Vector.zeros(0);
  const { metadata, shape: sizes } = dataset;
  const [length = 1, ...rest] = sizes ?? [];
  const members = metadata.compound_type?.members;
  const { size, signed, type, littleEndian } = members?.[0] ?? metadata;
  const perLine = rest.reduce((product, count) => product * count, members ? 2 : 1);
  if (8 * length * perLine > MAX_PIECE_BYTES)
    throw refuse(
      'too-large',
      `an array has ${formatBytes(8 * length * perLine)}, and the limit is ${formatBytes(MAX_PIECE_BYTES)}. Write the matrix as Matrix Market.`,
    );
  const sort = `${type === module.H5T_class_t.H5T_FLOAT.value ? 'f' : signed ? 'i' : 'u'}${size}`;
  const data = new Float64Array(length * perLine);
  const lines = Math.ceil(SLAB / perLine);
  for (let start = 0; start < length; start += lines) {
    const count = Math.min(lines, length - start);
    const bytes = readSlab(dataset, start, [count, ...rest]);
    const numbers =
      metadata.size === (members ? 2 : 1) * size
        ? decodeNumbers(bytes, sort, littleEndian)
        : undefined;
    if (!numbers) throw new Error('an array has an unknown type');
    data.set(numbers, start * perLine);
  }
  return new Vector(data, members !== undefined);
}

/** As raw bytes. h5wasm's own reading would make an array of every complex number. */
function readSlab(dataset: Dataset, start: number, counts: readonly number[]): Uint8Array {
  const size = counts.reduce((product, count) => product * count, dataset.metadata.size);
  const pointer = module._malloc(size);
  if (pointer === 0) throw new Error('an array cannot be read');
  try {
    const [offsets, strides] = [
      counts.map((_, axis) => BigInt(axis === 0 ? start : 0)),
      counts.map(() => 1n),
    ];
    module.get_dataset_data(
      dataset.file_id,
      dataset.path,
      counts.map(BigInt),
      offsets,
      strides,
      BigInt(pointer),
    );
    return module.HEAPU8.slice(pointer, pointer + size);
  } finally {
    module._free(pointer);
  }
}

function readNode(node: unknown, refuse: Refuse, keepsUndefined?: boolean): SparseMatrix {
  if (node instanceof Dataset) {
    // MATLAB writes the axes in reverse, so the bytes are in its own order.
    const shape = matrixShape((node.shape ?? []).toReversed(), refuse);
    checkSize(shape, shape[0] * shape[1], refuse);
    return fromDense(shape, 'columns', valuesOf(node, refuse), refuse, keepsUndefined);
  }
  if (!(node instanceof Group)) throw new Error('a variable has vanished');
  const [pointers, indices, values] = ['jc', 'ir', 'data'].map((name) =>
    valuesOf(node.keys().includes(name) && node.get(name), refuse),
  );
  const shape = [Number(attribute(node, 'MATLAB_sparse')), pointers.length - 1] as const;
  return fromCompressed(
    shape,
    'columns',
    { pointers: pointers.data, indices: indices.data, values },
    refuse,
  );
}

/** Links to other files are not followed. */
export function openMat73(path: string): Variable[] {
  const variables: Variable[] = [];
  let visited = 0;
  const visit = (node: unknown, name: string, depth: number): void => {
    if (depth > MAX_NESTING || ++visited > MAX_VARIABLES)
      throw refusing('mat', path)(
        'too-deep',
        `it has more than ${MAX_NESTING} levels or ${MAX_VARIABLES} arrays. Save the matrix by itself.`,
      );
    if (!(node instanceof Group || node instanceof Dataset) || attribute(node, 'MATLAB_empty'))
      return;
    const sort = String(attribute(node, 'MATLAB_class'));
    if (node instanceof Group && attribute(node, 'MATLAB_sparse') === undefined) {
      for (const key of node.keys().filter((own) => !own.startsWith('#')))
        visit(node.get(key), name ? `${name}.${key}` : key, depth + 1);
    } else if (node instanceof Dataset && sort === 'cell') {
      const references = [node.value].flat().filter((entry) => entry instanceof Reference);
      references.forEach((reference, k) => {
        // eslint-disable-next-line @typescript-eslint/no-unsafe-class-instance-assignment -- h5wasm takes either reference, but TypeScript cannot tell its overloads apart.
        visit(node.parent.dereference(reference), `${name}{${k + 1}}`, depth + 1);
      });
    } else if (NUMERIC.test(sort)) {
      const [refuse, inner] = [refusing('mat', `${path}, variable ${name}`), node.path];
      const isScalar = node instanceof Dataset && node.shape?.every((size) => size === 1);
      variables.push({
        name,
        isScalar,
        isMain: name === MAIN_VARIABLE,
        read: ({ keepsUndefined }) =>
          withFile(path, refuse, (file) => readNode(file.get(inner), refuse, keepsUndefined)),
      });
    }
  };
  withFile(path, refusing('mat', path), (file) => {
    visit(file, '', 0);
  });
  return variables;
}
