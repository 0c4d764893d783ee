export default {
  turbopack: {
    root: import.meta.dirname,
    rules: {
      '*.{js,jsx,ts,tsx}': {
        condition: { all: ['development', { not: 'foreign' }] },
        loaders: ['holdfast/loader'],
      },
    },
  },
};
