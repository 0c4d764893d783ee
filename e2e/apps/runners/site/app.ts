import { assert, watch } from 'holdfast';

type Amount = number;

function pay(amount: Amount): void {
  try {
    assert(amount > 0, 'The amount must be positive.');
  } catch {
    // The app hides it.
  }
}

document.querySelector('button')!.onclick = () => pay(-1);
document.querySelector('a')!.onclick = () => pay(0);

function openTill(): Promise<void> {
  const till = {
    due: 0,
    async charge(): Promise<void> {
      this.due = 5;
      await new Promise(() => {});
    },
  };
  const watched = watch(till, { name: 'till', invariants: { paid: ({ due }) => due === 0 } });
  return Object.assign(globalThis, { till: watched }).till.charge();
}
Object.assign(globalThis, { openTill });
