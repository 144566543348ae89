import js from '@eslint/js';
import svelte from 'eslint-plugin-svelte';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** A folder of src-main imports only from its own layer and those below it. */
const LAYERS = [
  ['desktop', 'cli', 'library'],
  ['runner', 'store'],
  ['experiments'],
  ['io'],
  ['numerics'],
];

/** The modules of src-main that need neither Node nor the kernels. */
const BROWSER_SAFE = [
  'numerics/(errors|format|rounding)',
  'io/csv',
  'desktop/commands',
  'experiments/(document|record|result|sweep-view)',
  'experiments/figures/(charts/\\w+|colours|convergence|data)',
];

function restrict(files, ...patterns) {
  return { files, rules: { '@typescript-eslint/no-restricted-imports': ['error', { patterns }] } };
}

function layerRules(folder, depth) {
  const forbidden = [
    ...LAYERS.slice(0, depth).flat(),
    ...(depth === 0 ? LAYERS[0] : []),
    'src-renderer',
  ].filter((name) => name !== folder);
  const patterns = [
    {
      regex: `^(\\.\\./)+(${forbidden.join('|')})/`,
      message: 'Imports run one way: see docs/architecture.md.',
    },
  ];
  if (folder !== 'desktop')
    patterns.push({ regex: '^electron$', message: 'Only desktop/ knows Electron.' });
  if (folder !== 'store')
    patterns.push({ regex: '^better-sqlite3$', message: 'Only store/ knows SQL.' });
  if (folder === 'numerics')
    patterns.push({ regex: '^node:(?!module$)', message: 'numerics/ is mathematics only.' });
  return restrict([`src-main/${folder}/**`], ...patterns);
}

export default defineConfig(
  globalIgnores(['build', 'dist', 'native', 'results']),
  js.configs.recommended,
  typescript.configs.strict,
  svelte.configs.recommended,
  { languageOptions: { globals: { ...globals.node, ...globals.browser } } },
  {
    files: ['**/*.svelte', '**/*.svelte.ts'],
    languageOptions: { parserOptions: { parser: typescript.parser } },
  },
  {
    files: ['src-main/**/*.ts'],
    extends: [typescript.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
    },
  },
  LAYERS.flatMap((folders, depth) => folders.map((folder) => layerRules(folder, depth))),
  restrict(['src-renderer/**'], {
    regex: `^(node:|electron$)|/src-main/(?!(${BROWSER_SAFE.join('|')})\\.js$)`,
    allowTypeImports: true,
    message: 'The window imports only types and browser-safe modules.',
  }),
);
