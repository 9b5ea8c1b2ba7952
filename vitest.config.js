import { defineConfig } from 'vitest/config';

// Tests import the built package by its name, and Node loads it as it would for a user.
export default defineConfig({
  test: {
    include: ['test/**/*.test.js'],
    exclude: ['test/browser/**'],
    setupFiles: ['test/support/setup.js'],
    server: { deps: { external: [/\/dist\//] } },
    testTimeout: 120_000,
  },
});
