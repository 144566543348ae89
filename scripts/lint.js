/** Formatting, linters and type checkers. */
import { executeCargo, installDependencies } from './prepare.js';
import { pythonWith } from './python.js';
import { execute, executeTool } from './steps.js';

await installDependencies();
executeTool('prettier/bin/prettier.cjs', ['--check', '.']);
executeTool('eslint/bin/eslint.js', ['--max-warnings', '0', '.']);
executeTool('typescript/bin/tsc', []);
executeTool('svelte-check/bin/svelte-check', ['--tsconfig', 'tsconfig.json', '--fail-on-warnings']);
executeCargo('fmt', '--check');
executeCargo('clippy', '--release', '--locked', '--all-targets', '--', '--deny', 'warnings');

const PYTHON = ['bench', 'test'];
const python = await pythonWith('lint', 'bench/requirements-lint.txt');
execute(python, ['-m', 'ruff', 'format', '--check', ...PYTHON]);
execute(python, ['-m', 'ruff', 'check', ...PYTHON]);
execute(python, ['-m', 'mypy', 'bench']);
