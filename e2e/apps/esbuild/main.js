import { assert, contract, each, ObjectDiagnostics, track, watch } from 'holdfast';
import { mountPanel } from 'holdfast/panel';

const entries = track([10]);
const account = watch(
  {
    withdraw: contract({ requires: (amount) => amount > 0 }, (amount) => entries.push(-amount)),
    entries: () => entries,
  },
  {
    name: 'account',
    invariants: { small: each(entries, (entry) => assert(entry > -100, 'No entry is that large.')) },
    graph: () => ({ nodes: entries.map((title, id) => ({ id, title })), edges: [] }),
  },
);
new ObjectDiagnostics().addTo({});

const inline = location.search === '?inline';
globalThis.panel = mountPanel({
  nonce: 'abc',
  target: inline ? document.querySelector('#inline') : undefined,
});

document.querySelector('#overdraw').onclick = () => {
  try {
    account.withdraw(500);
    document.querySelector('output').append('paid');
  } catch {
    document.querySelector('output').append('refused');
  }
};
