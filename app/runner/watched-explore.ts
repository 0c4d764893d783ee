// `holdfast/explore` as a scenario gets it. A worker cannot stop its own endless loop, so it tells the page of each call.
import { explore as realExplore } from 'holdfast/explore';
import { print } from '../../packages/core/src/index.ts';
import { send } from './outbox.ts';

export { replay } from 'holdfast/explore';

export const explore: typeof realExplore = (create, options = {}) => {
  const { seed = Math.floor(Math.random() * 2 ** 31) } = options;
  return realExplore(create, {
    ...options,
    seed,
    onCall(call, index) {
      send({
        type: 'search',
        seed,
        index,
        call: `${call.method}(${call.args.map((arg) => print(arg).text).join(', ')})`,
      });
      options.onCall?.(call, index);
    },
  }).finally(() => send({ type: 'search', seed, index: 0 }));
};
