import { MatrixFile } from '../io/matrix-file.js';
import { Ambiguity, type ReadOptions } from '../io/reading.js';
import { writeMatrix } from '../io/writing.js';
import { InputError } from '../numerics/errors.js';
import { formatCount } from '../numerics/format.js';
import { formatShape } from '../numerics/linalg/shapes.js';
import { print, printError } from './terminal.js';

export async function convertCommand(
  input: string,
  output: string,
  options: ReadOptions,
): Promise<void> {
  try {
    const matrix = (await MatrixFile.open(input)).read({
      ...options,
      role: 'any',
      note: printError,
    });
    await writeMatrix(output, matrix);
    print(`Wrote ${output}: ${formatShape(matrix)}, ${formatCount(matrix.entries)} entries`);
  } catch (error) {
    if (!(error instanceof Ambiguity)) throw error;
    const flag = error.option === 'header' ? '--header or --no-header' : `--${error.option}`;
    throw new InputError(error.code, `${error.message} For this command, use ${flag}.`);
  }
}
