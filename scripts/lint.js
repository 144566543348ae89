/** Formatting, linters and type checkers. */
import { executeCargo, installDependencies } from './prepare.js';
import { executeTool } from './steps.js';

await installDependencies();
executeTool('prettier/bin/prettier.cjs', ['--check', '.']);
executeTool('eslint/bin/eslint.js', ['--max-warnings', '0', '.']);
executeTool('typescript/bin/tsc', []);
executeTool('svelte-check/bin/svelte-check', ['--tsconfig', 'tsconfig.json', '--fail-on-warnings']);
executeCargo('fmt', '--check');
executeCargo('clippy', '--release', '--locked', '--all-targets', '--', '--deny', 'warnings');
