export default { test: { include: ['unit/*.test.js'], setupFiles: ['holdfast/vitest'] } };
