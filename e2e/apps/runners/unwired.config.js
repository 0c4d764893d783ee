export default { test: { include: ['unit/unwired.test.js'] } };
