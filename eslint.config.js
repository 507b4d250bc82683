import js from '@eslint/js';
import hooks from 'eslint-plugin-react-hooks';
import globals from 'globals';
import ts from 'typescript-eslint';

const SERVER = ['lib/http', 'lib/services', 'lib/infra', 'lib/domain', 'cli', 'worker'];
const BROWSER = ['app', 'components', 'lib/queries'];

/** What each folder may not import, so that imports run one way. */
const FORBIDDEN = {
  'lib/contracts': [...SERVER, ...BROWSER],
  'lib/domain': ['lib/http', 'lib/services', 'lib/infra', 'cli', 'worker', ...BROWSER],
  'lib/infra': ['lib/http', 'lib/services', 'cli', 'worker', ...BROWSER],
  'lib/services': ['lib/http', 'cli', 'worker', ...BROWSER],
  'lib/sdk': ['lib/http', 'lib/services', 'lib/infra', 'cli', 'worker', ...BROWSER],
  'lib/http': ['cli', 'worker', ...BROWSER],
  worker: ['lib/http', 'cli', ...BROWSER],
  cli: BROWSER,
  'lib/queries': [...SERVER, 'app', 'components'],
  components: [...SERVER, 'app'],
  app: SERVER,
};
const WITHOUT_NEXT = ['lib/sdk', 'lib/contracts', 'lib/domain', 'lib/infra', 'lib/services', 'worker'];

const layers = Object.entries(FORBIDDEN).map(([folder, others]) => {
  const patterns = others.map((other) => ({
    regex: `^(@/${other}|(\\.\\./)+(lib/)?${other.replace('lib/', '')})/`,
    message: `${folder} may not import ${other}.`,
  }));
  if (WITHOUT_NEXT.includes(folder)) patterns.push({ regex: '^next', message: `${folder} may not import Next.js.` });
  return { files: [`${folder}/**`], rules: { 'no-restricted-imports': ['error', { patterns }] } };
});

export default [
  { ignores: ['**/.next', 'dist', 'lib/infra/generated', 'next-env.d.ts', '.carehook*', 'test-results'] },
  js.configs.recommended,
  ...ts.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ['**/*.{ts,tsx}'],
    ignores: ['e2e/**', '**/*.test.ts'],
    rules: { '@typescript-eslint/explicit-module-boundary-types': 'error' },
  },
  { files: ['app/**', 'components/**', 'lib/queries/**'], ...hooks.configs.flat.recommended },
  // Playwright reads a fixture's needs from its first parameter, so one with none must write {}.
  { files: ['e2e/**'], rules: { 'no-empty-pattern': 'off' } },
  ...layers,
];
