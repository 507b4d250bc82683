export default {
  resolve: { alias: { '@': import.meta.dirname } },
  test: { include: ['lib/**/*.test.ts'], testTimeout: 30_000 },
};
