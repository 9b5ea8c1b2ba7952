import { defineConfig } from 'vitest/config';

// Tests import the built package by its name, and Node loads it as it would for a user.
const common = {
  setupFiles: ['test/support/setup.js'],
  server: { deps: { external: [/\/dist\//] } },
  testTimeout: 300_000,
  hookTimeout: 300_000,
};

// These need a browser, the npm registry and Redis, so `npm test` leaves them to their own commands.
const apart = {
  browser: 'test/browser/*.test.js',
  install: 'test/package/install.test.js',
  cluster: 'test/cluster/*.test.js',
};

export default defineConfig({
  test: {
    projects: [
      {
        test: {
          ...common,
          name: 'main',
          include: ['test/**/*.test.js'],
          exclude: Object.values(apart),
        },
      },
      ...Object.entries(apart).map(([name, files]) => ({
        test: { ...common, name, include: [files] },
      })),
    ],
  },
});
