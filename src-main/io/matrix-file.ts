/** Opens any file that holds matrices, recognising the format by its content. */
import { posix } from 'node:path';
import { InputError } from '../numerics/errors.js';
import type { SparseMatrix } from '../numerics/linalg/sparse.js';
import { nearestName } from '../numerics/spelling.js';
import { isHarwellBoeing, readHarwellBoeing } from './harwell-boeing.js';
import { matVersionOf, openMat5 } from './mat5.js';
import { isMatrixMarket, readMatrixMarket, streamMatrixMarket } from './matrix-market.js';
import { isNpy, isNpyScalar, readNpy } from './npy.js';
import { checkLength, lengthOf, peekAtLongFile, readPieces, type Pieces } from './pieces.js';
import { Ambiguity, asDamage, refusing, type Reading, type Variable } from './reading.js';
import { narrowPieces } from './text.js';
import { readTable } from './table/table.js';

/** Enough for a gzipped member of a gzipped archive. */
const MAX_WRAPPINGS = 4;
const PLAIN_BANNER = '%%MatrixMarket';
const SNIFFED_BYTES = 4096;
/** What archives carry beside their data. */
const NOT_DATA = /(^|\/)(__MACOSX\/|\.[^/.]|readme|license)|\.(md|pdf|png|html|m|py)$/i;

/* eslint-disable no-control-regex -- These are the signatures of binary files. */
const OTHER_FORMATS = [
  {
    start: /^\x80[\x02-\x05]/,
    advice:
      'is a Python pickle, which is never loaded. Save the matrix with numpy.save or scipy.sparse.save_npz',
  },
  {
    start: /^\x89HDF/,
    advice: 'is an HDF5 file, but not one of MATLAB’s. Save the matrix as .npz or .mat',
  },
  {
    start: /^(BZh\d|\xfd7zXZ|\x28\xb5\x2f\xfd|7z\xbc|Rar!)/,
    advice: 'is compressed, but not with gzip or ZIP. Unpack it first',
  },
  {
    start: /^MATLAB \d/,
    advice: 'is a MAT file whose header is damaged or cut short. Save it again',
  },
  { start: /^\xd0\xcf\x11\xe0/, advice: 'is a workbook. Save the sheet as CSV' },
  {
    start: /^\s*[{<]/,
    advice: 'is JSON or XML. Save the matrix as CSV, or write it into the experiment as "rows"',
  },
  {
    start: /[\0-\x08\x0e-\x19]/,
    advice:
      'is in no format that Resolvent reads. Save it as Matrix Market, .mat (-v7), .npz or CSV',
  },
];
/* eslint-enable no-control-regex */

function archiveTypeOf([bytes]: Pieces): 'gzip' | 'zip' | 'tar' | undefined {
  const opening = bytes.toString('latin1', 0, 4);
  if (opening.startsWith('\x1f\x8b')) return 'gzip';
  if (opening === 'PK\x03\x04' || opening === 'PK\x05\x06') return 'zip';
  return /^ustar[\0 ]/.test(bytes.toString('latin1', 257, 263)) ? 'tar' : undefined;
}

function readText(pieces: Pieces, name: string, reading: Reading): SparseMatrix {
  const text = narrowPieces(pieces);
  if (isMatrixMarket(text[0])) return readMatrixMarket(text, name);
  if (isHarwellBoeing(text)) return readHarwellBoeing(text, name);
  const opening = text[0].toString('latin1', 0, SNIFFED_BYTES);
  const other = OTHER_FORMATS.find(({ start }) => start.test(opening));
  if (other) throw new InputError('file/unknown-format', `${name} ${other.advice}.`);
  return readTable(text, name, reading);
}

function whole(pieces: Pieces, name: string): Buffer {
  if (pieces.length === 1) return pieces[0];
  throw refusing('file', name)(
    'too-large',
    'a file of this format has at most 2 GiB. Save the matrix as Matrix Market.',
  );
}

/** A file with everything unpacked. Its matrices are parsed only when they are read. */
export class MatrixFile {
  private variables: readonly Variable[] = [];
  private unpacked = 0;

  private constructor(readonly path: string) {}

  static async open(path: string): Promise<MatrixFile> {
    const file = new MatrixFile(path);
    const long = peekAtLongFile(path);
    if (long?.head.toString('latin1', 0, PLAIN_BANNER.length) === PLAIN_BANNER) {
      const read: Variable['read'] = (reading) =>
        streamMatrixMarket(path, long.head, long.size) ?? readText(readPieces(path), path, reading);
      file.variables = [{ name: '', read }];
    } else {
      file.variables = await file.variablesIn(readPieces(path), path, 0);
    }
    return file;
  }

  /** Throws an `Ambiguity` if the options leave a choice. */
  read(reading: Reading): SparseMatrix {
    return this.choose(reading).read(reading);
  }

  private choose({ variable: wanted, role, note }: Reading): Variable {
    const { variables, path } = this;
    const names = variables.map(({ name }) => name);
    if (variables.length === 0)
      throw refusing('file', path)(
        'no-matrix',
        'it holds no numeric array. Check that it is the right file.',
      );
    if (wanted !== undefined) {
      const found =
        variables.find(({ name }) => name === wanted) ??
        variables.find(({ name }) => posix.basename(name) === wanted);
      if (found) return found;
      if (names[0] === '')
        throw new InputError(
          'file/no-variables',
          `${path} holds one array, which has no name. Leave out "variable".`,
          ['variable'],
        );
      throw new InputError(
        'file/no-such-variable',
        `${path} has no numeric variable "${wanted}". The nearest is "${nearestName(wanted, names)}".`,
        ['variable'],
      );
    }
    const arrays = variables.filter(({ isScalar }) => !isScalar);
    const mains = variables.filter(({ isMain }) => isMain && role !== 'vector');
    const candidates = [mains, arrays, variables].find(({ length }) => length > 0) ?? [];
    if (candidates.length > 1)
      throw new Ambiguity(
        `${path} holds several variables.`,
        'variable',
        candidates.map(({ name }) => ({ value: name, label: '' })),
      );
    if (arrays.length > 1)
      note(
        `Of the variables in ${path}, ${candidates[0].name} was taken. Set "variable" for another.`,
      );
    return candidates[0];
  }

  private async variablesIn(pieces: Pieces, name: string, depth: number): Promise<Variable[]> {
    const [[bytes], archive] = [pieces, archiveTypeOf(pieces)];
    if (archive) {
      const refuse = refusing('archive', name);
      if (depth === MAX_WRAPPINGS)
        throw refuse(
          'too-deep',
          `it is packed more than ${MAX_WRAPPINGS} times over. Unpack it first.`,
        );
      return this.unpack(archive, pieces, name, depth + 1).catch((error: unknown) => {
        throw asDamage(error, refuse);
      });
    }
    if (isNpy(bytes))
      return [
        {
          name: '',
          isScalar: isNpyScalar(bytes),
          read: ({ keepsUndefined }) => readNpy(whole(pieces, name), name, keepsUndefined),
        },
      ];
    const version = matVersionOf(bytes);
    if (version === 5) return openMat5(whole(pieces, name), name);
    if (version && depth > 0)
      throw refusing('mat', name)(
        'packed',
        'a MAT file of version 7.3 cannot be read inside an archive. Unpack it first.',
      );
    if (version) return (await import('./mat73.js')).openMat73(name);
    return [{ name: '', read: (reading) => readText(pieces, name, reading) }];
  }

  private async unpack(
    archive: 'gzip' | 'zip' | 'tar',
    pieces: Pieces,
    name: string,
    depth: number,
  ): Promise<Variable[]> {
    const { gunzip, untar, unzip } = await import('./archives.js');
    if (archive === 'gzip')
      return this.variablesIn(this.counted(await gunzip(pieces, name)), name, depth);
    const members = await (archive === 'tar'
      ? untar(pieces, name)
      : unzip(whole(pieces, name), name));
    if (members.has('[Content_Types].xml') || members.has('mimetype'))
      throw new InputError(
        'file/unknown-format',
        `${name} is a workbook or a document. Save the sheet as CSV.`,
      );
    const { readSparseNpz, sparseFormatOf } = await import('./npz.js');
    const arrays = new Map([...members].map(([member, [bytes]]) => [member, bytes]));
    if (sparseFormatOf(arrays)) return [{ name: '', read: () => readSparseNpz(arrays, name) }];
    const variables: Variable[] = [];
    for (const [member, contents] of [...members].filter(([path]) => !NOT_DATA.test(path))) {
      const { dir, name: stem } = posix.parse(member);
      const prefix = member.replace(/^\.\/|\.npy$/g, '');
      for (const inner of await this.variablesIn(
        archive === 'zip' ? this.counted(contents) : contents,
        `${name}, ${member}`,
        depth,
      )) {
        // The SuiteSparse collection keeps the matrix NAME in NAME/NAME.mtx, beside right sides and the like.
        const isMain = posix.basename(dir) === stem && (inner.name === '' || inner.isMain);
        variables.push({
          ...inner,
          isMain,
          name: inner.name === '' ? prefix : `${prefix}:${inner.name}`,
        });
      }
    }
    return variables;
  }

  private counted(pieces: Pieces): Pieces {
    checkLength((this.unpacked += lengthOf(pieces)), this.path);
    return pieces;
  }
}
