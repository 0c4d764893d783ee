const rule = { condition: { all: ['development', { not: 'foreign' }] }, loaders: ['holdfast/loader'] };

export default {
  // Next allows one dev server for each, and the tests run side by side.
  distDir: process.env.NO_LOADER ? 'unconfigured' : '.next',
  turbopack: {
    root: import.meta.dirname,
    rules: process.env.NO_LOADER ? {} : { '*.{js,jsx,ts,tsx}': rule },
  },
};
