/** From a runner's output: the tests whose outcome is not what their title says, and how many ran. */
export function outcomes(output) {
  const results = [...output.matchAll(/^\s*(✓|×|✘).* (passes|fails): /gm)];
  return {
    count: results.length,
    wrong: results.filter(([, mark, title]) => (mark === '✓') !== (title === 'passes')).map(([line]) => line),
  };
}
