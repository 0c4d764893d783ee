// Builds page.js into out/NAME, with the devtool NAME.
const { mkdirSync, writeFileSync } = require('node:fs');
const webpack = require('webpack');

const [name] = process.argv.slice(2);
const path = `${__dirname}/out/${name}`;
mkdirSync(path, { recursive: true });
writeFileSync(
  `${path}/index.html`,
  '<!doctype html><link rel="icon" href="data:,"><script defer src="main.js"></script>',
);
webpack(
  {
    ...(name === 'production' ? { mode: 'production' } : { mode: 'development', devtool: name }),
    entry: './page.js',
    output: { path },
    module: { rules: [{ test: /\.[cm]?[jt]sx?$/, enforce: 'post', loader: 'holdfast/loader' }] },
  },
  (error, stats) => {
    console.log(error ?? stats.toString('errors-warnings'));
    process.exitCode = error || stats.hasErrors() ? 1 : 0;
  },
);
