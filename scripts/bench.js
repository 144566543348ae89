/** Times the named workloads, or all of them, beside their peers. */
import { prepare } from './prepare.js';
import { pythonWith } from './python.js';
import { execute } from './steps.js';

await prepare();
const python = await pythonWith('peers', 'bench/requirements.txt');
// Either setting can force a slow kernel on NumPy.
const env = { ...process.env, OPENBLAS_CORETYPE: undefined, OPENBLAS_L2_SIZE: undefined };
execute(python, ['-u', 'bench/main.py', process.execPath, ...process.argv.slice(2)], {
  env,
  stdio: 'inherit',
});
